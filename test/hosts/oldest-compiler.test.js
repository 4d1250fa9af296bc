// The library reads Maps and Sets in the standard library's private layout, which may differ
// between compilers. So the oldest one that the docs name must give what the newest does.

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import oldest from "oldest-assemblyscript/asc";
import tooOld from "too-old-assemblyscript/asc";
import { expect, inject, test } from "vitest";
import { jemi as runUnderWasi } from "../support/command.js";
import { compile, compileWith, runCase } from "../support/compile.js";
import { expectAllReadings } from "../support/gateway.js";
import { root } from "./hosts.js";

const FLAGS = ["--baseDir", root, "--config", "test/assembly/asconfig.json"];
const CASES = {
  "own-values": [["arrays"], ["tables"], ["dates"], ["objects"], ["besideGarbage"]],
  "to-node": [0, 1, 2, 3, 4].map((change) => ["changing", 40, 30, change, 30]),
};

test("the docs name the oldest compiler that is tested", () => {
  const page = readFileSync(join(root, "docs/assemblyscript.md"), "utf8");
  expect(page).toContain(`AssemblyScript ${oldest.version} or later`);
});

test.each([
  ["own-values", ["--runtime", "stub", "-Oz"]],
  ["own-values", []],
  ["to-node", []],
])("the oldest compiler gives the same results for %s, with the flags %j", async (name, flags) => {
  const parameters = [`test/assembly/${name}.ts`, ...FLAGS, ...flags];
  const resultsOf = ({ wasm }) =>
    CASES[name].map((call) => runCase(new WebAssembly.Module(wasm), ...call).seen);
  expect(resultsOf(await compileWith(oldest, ...parameters))).toEqual(
    resultsOf(await compile(...parameters)),
  );
});

test("the oldest compiler builds the gateway", async () => {
  const source = "node_modules/jemi-wasm/examples/assembly/gateway.ts";
  cpSync(join(inject("app"), source), join(inject("app"), "old-gateway.ts"));
  const flags = ["--runtime", "stub", "--use", "abort=", "--exportStart", "_start", "-Oz"];
  const { wasm } = await compileWith(
    oldest,
    "old-gateway.ts",
    "--baseDir",
    inject("app"),
    ...flags,
  );
  expectAllReadings(runUnderWasi([], "", { module: new WebAssembly.Module(wasm) }).stdout);
});

test("the first error of an older compiler names the oldest version that works", async () => {
  await expect(compileWith(tooOld, "test/assembly/own-values.ts", ...FLAGS)).rejects.toThrow(
    new RegExp(`^ERROR.*needs AssemblyScript ${oldest.version} or later`),
  );
});
