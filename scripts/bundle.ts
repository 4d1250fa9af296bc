// Builds everything in build/: the modules, the bundles and the type declarations.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { type BuildOptions, build } from "esbuild";
import { inlineWasm } from "./embed.js";

const { resolve } = createRequire(import.meta.url);

/** The loader is bundled, since resolving and importing it would be a third of the start-up. */
const WITH_LOADER: BuildOptions = {
  external: [],
  banner: {
    js: "/*! Includes @assemblyscript/loader, by the AssemblyScript Authors, under Apache-2.0. */",
  },
};

async function run(script: string, ...parameters: string[]): Promise<void> {
  const child = spawn(process.execPath, [resolve(script), ...parameters], { stdio: "inherit" });
  const [status] = await once(child, "exit");
  if (status !== 0) process.exit(1);
}

function compile(entry: string, target: string): Promise<void> {
  return run("assemblyscript/bin/asc.js", entry, "--target", target);
}

/** As bytes, the command's help takes half the room of an AssemblyScript string. */
async function embedHelp(): Promise<void> {
  const bytes = [...(await readFile("assembly/command/help.txt")), 0];
  await writeFile("build/help.ts", `export const HELP = memory.data<u8>([${bytes.join()}]);\n`);
}

async function declare(): Promise<void> {
  const project = ["--project", "bindings/tsconfig.json", "--outDir"];
  await run("typescript/bin/tsc", ...project, "build/types");
  // The same declarations again, where TypeScript reads them as CommonJS. Their maps differ.
  await run("typescript/bin/tsc", ...project, "build/cjs/types", "--noCheck");
  await writeFile("build/cjs/package.json", '{ "type": "commonjs" }\n');
}

function bundle(outfile: string, options: BuildOptions = {}): Promise<unknown> {
  return build({
    entryPoints: ["bindings/index.ts"],
    outfile,
    bundle: true,
    format: "esm",
    target: "es2022",
    // This folds constants, which would else be variables that hot loops must load.
    minifySyntax: true,
    sourcemap: true,
    plugins: [inlineWasm],
    external: ["@assemblyscript/loader"],
    logLevel: "warning",
    ...options,
  });
}

await rm("build", { recursive: true, force: true });
await mkdir("build");
await embedHelp();
await Promise.all([
  compile("assembly/exports.ts", "simd"),
  compile("assembly/exports.ts", "scalar"),
  compile("assembly/exports.ts", "standalone"),
  compile("assembly/command/index.ts", "wasi"),
  declare(),
]);
await Promise.all([
  // It is parsed sooner without its blanks and comments. Names stay for stack traces, and
  // lines stay short, since Node prints the line of an uncaught error.
  bundle("build/index.js", { ...WITH_LOADER, minifyWhitespace: true, lineLimit: 200 }),
  bundle("build/cjs/index.js", { format: "cjs" }),
  bundle("build/jemi.min.js", { ...WITH_LOADER, minify: true }),
  bundle("build/bin.cjs", {
    entryPoints: ["bindings/bin.ts"],
    format: "cjs",
    platform: "node",
    sourcemap: false,
  }),
  // workerd may not compile bytes, but compiles the .wasm files that are imported.
  bundle("build/workerd.js", { external: ["@assemblyscript/loader", "./build/jemi.wasm"] }),
]);
