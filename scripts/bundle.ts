// Builds the JavaScript in build/. package.json has the other steps, and what each depends on.

import { writeFile } from "node:fs/promises";
import { type BuildOptions, build } from "esbuild";
import { inlineWasm } from "./embed.js";

/** The loader is bundled, since resolving and importing it would be a third of the start-up. */
const WITH_LOADER: BuildOptions = {
  external: [],
  banner: {
    js: "/*! Includes @assemblyscript/loader, by the AssemblyScript Authors, under Apache-2.0. */",
  },
};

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
await writeFile("build/cjs/package.json", '{ "type": "commonjs" }\n');
