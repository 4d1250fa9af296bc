// Runs the examples in the README, the changelog and docs/. `// → text` is a line that one must print.

import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import asc from "assemblyscript/asc";
import { afterAll, expect, test } from "vitest";
import { examplesIn, promised } from "../support/blocks.js";
import { linksIn } from "../support/links.js";

const pages = [
  "README.md",
  "CHANGELOG.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocksIn = (language) => examplesIn(pages, language);

const app = mkdtempSync(join(tmpdir(), "jemi-docs-"));
mkdirSync(join(app, "node_modules"));
symlinkSync(resolve("."), join(app, "node_modules/jemi-wasm"));
symlinkSync(resolve("node_modules/apache-arrow"), join(app, "node_modules/apache-arrow"));
afterAll(() => rmSync(app, { recursive: true }));

const run = (program, ...parameters) =>
  execFileSync(program, parameters, { cwd: app, encoding: "utf8" });

test.each(blocksIn("js"))("the JavaScript in %s runs as shown (block %#)", (_, code) => {
  writeFileSync(join(app, "example.mjs"), code);
  expect(run(process.execPath, "example.mjs")).toBe(promised(code));
});

test.each(blocksIn("ts"))("the AssemblyScript in %s runs as shown (block %#)", async (_, code) => {
  writeFileSync(join(app, "example.ts"), code);
  writeFileSync(join(app, "package.json"), '{ "type": "module" }');
  const flags = [
    "--baseDir",
    app,
    "--exportStart",
    "start",
    "--bindings",
    "esm",
    "-o",
    "example.wasm",
  ];
  const { error, stderr } = await asc.main(["example.ts", ...flags]);
  expect(error, `${stderr}`).toBeNull();
  expect(run(process.execPath, "example.js")).toBe(promised(code));
});

// The bin stands in for wasmtime here; `npm run test:hosts` has the real one.
test.each(blocksIn("console"))("the commands in %s run as shown (block %#)", (_, transcript) => {
  const lines = transcript.split(/(?<=\n)/);
  const commands = lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2));
  const setUp = 'exec 2>&1; jemi() { node "$0" "$@"; }; wasmtime() { shift; jemi "$@"; }\n';
  expect(run("bash", "-c", setUp + commands.join(""), resolve("build/bin.cjs"))).toBe(
    lines.filter((line) => !line.startsWith("$ ")).join(""),
  );
});

test.each(pages)("the links in %s lead somewhere", (page) => {
  expect(linksIn(page).filter((target) => !existsSync(target))).toEqual([]);
});
