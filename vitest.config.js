import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const testTimeout = process.env.FUZZ ? 0 : 120_000;
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

// Files share their worker, so that the compiler is warm; and random cases make much garbage.
const WORKERS = { isolate: false, execArgv: ["--max-semi-space-size=64"] };

/** These are about the binding, so one build is enough. */
const BINDING_ONLY = [
  "test/limits/{at-most,batch-*}.test.js",
  "test/nodes/stack-overflow.test.js",
  "test/rows/arrow-{calls,edited}.test.js",
  "test/sources/*.test.js",
  "test/streams/{backpressure,event-loop,response*}.test.js",
  "test/values/{iterables,promises,raw-keys,replacer-this,sockets,sort-keys,unreadable-values}.test.js",
];

// One suite runs on both builds: SIMD in the file that users import, and scalar in
// the workerd bundle, whose import of its module can be pointed elsewhere.
const project = (name, wasm, alias) => ({
  resolve: { alias },
  test: {
    name,
    include: ["test/{emit,limits,nodes,rows,sources,streams,values,wasm}/*.test.js"],
    exclude: name === "scalar" ? BINDING_ONLY : [],
    ...WORKERS,
    provide: { wasm: path(wasm) },
    testTimeout,
  },
});

/** For `npm run watch`: tests that read a file, where vitest sees only what they import. */
const reruns = (pattern, ...folders) => ({
  pattern,
  testsToRun: () =>
    folders.flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => name.endsWith(".test.js"))
        .map((name) => path(`${folder}/${name}`)),
    ),
});

export default defineConfig({
  test: {
    // By default one core stays idle, which on two doubles the time.
    maxWorkers: availableParallelism(),
    watchTriggerPatterns: [
      reruns(/build\/jemi-wasi\.wasm$/, "test/command"),
      reruns(/assembly\/builder\/|(test|examples)\/assembly\/.*\.ts$/, "test/assembly"),
      { pattern: /\.md$/, testsToRun: () => path("test/package/docs.test.js") },
    ],
    projects: [
      project("simd", "build/jemi.wasm", { "jemi-wasm": path("build/index.js") }),
      project("scalar", "build/jemi-scalar.wasm", {
        "jemi-wasm": path("build/workerd.js"),
        "./jemi.wasm": path("test/support/scalar-module.js"),
      }),
      {
        test: {
          name: "programs",
          include: ["test/{assembly,command,package}/*.test.js"],
          ...WORKERS,
          typecheck: { enabled: true, tsconfig: "test/package/tsconfig.json" },
          testTimeout,
        },
      },
    ],
  },
});
