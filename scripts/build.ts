// Builds everything in build/: the modules, the bundles and the type declarations.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { type BuildOptions, build } from "esbuild";
import { minify } from "terser";
import { bareLoader, inlineWasm } from "./embed.js";

const { resolve } = createRequire(import.meta.url);

async function run(script: string, ...parameters: string[]): Promise<void> {
  const child = spawn(process.execPath, [resolve(script), ...parameters], { stdio: "inherit" });
  const [status] = await once(child, "exit");
  if (status !== 0) process.exit(1);
}

function compile(entry: string, target: string): Promise<void> {
  return run("assemblyscript/bin/asc.js", entry, "--target", target);
}

async function declare(): Promise<void> {
  await run("typescript/bin/tsc", "--project", "bindings/tsconfig.json");
  // The same declarations again, where TypeScript reads them as CommonJS.
  await cp("build/types", "build/cjs/types", { recursive: true });
  await writeFile("build/cjs/package.json", '{ "type": "commonjs" }\n');
}

function bundle(outfile: string, options: BuildOptions = {}): Promise<unknown> {
  return build({
    entryPoints: ["bindings/index.ts"],
    outfile,
    bundle: true,
    format: "esm",
    target: "es2022",
    plugins: [inlineWasm],
    external: ["@assemblyscript/loader"],
    logLevel: "warning",
    ...options,
  });
}

/** The members of the classes and interfaces that these files of the binding declare. */
async function membersOf(...files: string[]): Promise<string[]> {
  const declarations = files.map((name) => readFile(`build/types/bindings/${name}.d.ts`, "utf8"));
  return (await Promise.all(declarations))
    .join()
    .match(/(?<=^ +(readonly |get )?)\w+(?=\??[(:])/gm)!;
}

async function bundleSingleFile(outfile: string): Promise<void> {
  await bundle(outfile, { external: [], minifySyntax: true, plugins: [inlineWasm, bareLoader] });
  // Only inner names are shortened. Terser also spares those that hosts use.
  const inner = await membersOf("core", "emission", "keys", "node", "plan", "tape", "walker");
  const reserved = await membersOf("types", "errors", "instance");
  const { code } = await minify(await readFile(outfile, "utf8"), {
    module: true,
    ecma: 2020,
    compress: { passes: 3, unsafe_arrows: true },
    mangle: { properties: { regex: new RegExp(`^(${inner.join("|")})$`), reserved } },
  });
  await writeFile(outfile, code!);
}

await rm("build", { recursive: true, force: true });
await Promise.all([
  compile("assembly/exports.ts", "simd"),
  compile("assembly/exports.ts", "scalar"),
  compile("assembly/command/index.ts", "wasi"),
  declare(),
]);
await Promise.all([
  bundle("build/index.js"),
  bundle("build/cjs/index.js", { format: "cjs" }),
  bundleSingleFile("build/jemi.min.js"),
  bundle("build/bin.cjs", { entryPoints: ["bindings/bin.ts"], format: "cjs", platform: "node" }),
  // workerd may not compile bytes, but compiles the .wasm files that are imported.
  bundle("build/workerd.js", { external: ["@assemblyscript/loader", "./build/jemi.wasm"] }),
]);
