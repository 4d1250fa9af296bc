// Builds the JavaScript in build/. package.json has the other steps, and what each depends on.

import { rm, writeFile } from "node:fs/promises";
import { type BuildOptions, build } from "esbuild";
import { importWasm, inlineWasm, portableLoader } from "./embed.js";

/** What a program may use without the rest. A bundler drops whole files, whatever runs at their top level. */
const PARTS = [
  "index",
  "errors",
  "nodes/pool",
  "top-level",
  "streams/chunks",
  "streams/stream",
  "streams/response",
  "streams/node-response",
  "limits/at-most",
  "limits/batches",
  "sources/pages",
  "rows/rows",
  "values/write-as",
];

/** `require` gets the copy that `import` gets, wherever it can. No bundler follows the path in a variable. */
const REQUIRE = `try {
  module.exports = require("#imported");
} catch {
  const commonJs = "./cjs/index.js";
  module.exports = require(commonJs);
}
`;

/**
 * What a bundler for Node gets. One that bundles the package follows `#imported` to the parts. Nitro
 * copies the package instead, and traces the files to copy as Node would, which leads to index.js.
 */
const SERVER = 'export * from "#imported";\n';

/**
 * Only the two files that hosts run as they are, and that lose their layout, get a source map.
 * The maps name the sources in bindings/, which the package ships.
 */
const MAPPED = { sourcemap: true, sourcesContent: false };

/**
 * Drops blanks and comments, so that a file is smaller and is parsed sooner. Names stay for stack
 * traces, and lines stay short, since Node prints the line of an uncaught error.
 */
const COMPACT = { minifyWhitespace: true, lineLimit: 200 };

function bundle(options: BuildOptions): Promise<unknown> {
  return build({
    entryPoints: ["bindings/index.ts"],
    bundle: true,
    format: "esm",
    target: "es2022",
    // This folds constants, which would else be variables that hot loops must load.
    minifySyntax: true,
    plugins: [inlineWasm, portableLoader],
    logLevel: "warning",
    ...options,
  });
}

await rm("build/parts", { recursive: true, force: true });
await Promise.all([
  bundle({ outfile: "build/index.js", ...COMPACT, ...MAPPED }),
  bundle({
    entryPoints: PARTS.map((part) => `bindings/${part}.ts`),
    outdir: "build/parts",
    splitting: true,
  }),
  bundle({ outfile: "build/cjs/index.js", format: "cjs", ...COMPACT }),
  bundle({ outfile: "build/jemi.min.js", minify: true, ...MAPPED }),
  bundle({
    outfile: "build/bin.cjs",
    entryPoints: ["bindings/bin.ts"],
    format: "cjs",
    platform: "node",
  }),
  // workerd may not compile bytes, but compiles the .wasm files that are imported.
  bundle({
    outfile: "build/workerd.js",
    plugins: [importWasm("./jemi.wasm"), portableLoader],
    ...COMPACT,
  }),
  // Nitro's plugin for wasm, unwasm, would instantiate the import unless it is asked for the module.
  bundle({
    outfile: "build/unwasm.js",
    plugins: [importWasm("./jemi.wasm?module"), portableLoader],
    ...COMPACT,
  }),
]);
await writeFile("build/cjs/package.json", '{ "type": "commonjs" }\n');
await writeFile("build/require.cjs", REQUIRE);
await writeFile("build/server.js", SERVER);
