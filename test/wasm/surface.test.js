// What programs rely on. A change here that is not an addition breaks them.

import { readFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import * as jemi from "jemi-wasm";
import { expect, inject, test } from "vitest";
import { jemi as command } from "../support/command.js";

const read = (path) => readFileSync(path, "utf8");
const withoutComments = (source) => source.replace(/^ *(\/\*\*[^]*?\*\/|\/\/.*)(\n|$)/gm, "");
const matches = (text, name) =>
  expect(`${text.trim()}\n`).toMatchFileSnapshot(`../surface/${name}.txt`);

test("the package's exports are unchanged", () => {
  const { exports, bin } = JSON.parse(read("package.json"));
  return matches(
    [Object.keys(jemi).sort(), Object.keys(exports), Object.keys(bin)].flat().join("\n"),
    "exports",
  );
});

test("the type declarations, with the error codes, are unchanged", () => {
  // No program can import these files by their paths, so where they lie is no part of the surface.
  const declared = (name) =>
    withoutComments(read(`build/types/bindings/${name}.d.ts`)).replace(/ from "\.[^"]*"/g, "");
  const errors = declared("errors").match(/export type[^]*?\n}\n/)[0];
  const files = [
    "index",
    "nodes/pool",
    "top-level",
    "streams/response",
    "streams/node-response",
    "limits/at-most",
    "limits/batches",
    "sources/pages",
    "rows/rows",
    "types/output",
    "types/pool",
    "types/nodes",
    "types/shapes",
    "types/values",
  ];
  return matches(files.map(declared).join("") + errors, "types");
});

test("the module's exports, with their signatures, are unchanged", () => {
  const module = binaryen.readBinaryWithFeatures(
    readFileSync(inject("wasm")),
    binaryen.Features.All,
  );
  const names = { [binaryen.i32]: "i32", [binaryen.i64]: "i64", [binaryen.f64]: "f64" };
  const spell = (type) =>
    binaryen
      .expandType(type)
      .map((each) => names[each])
      .join(", ");
  const lines = Array.from({ length: module.getNumExports() }, (_, index) => {
    const { name, value } = binaryen.getExportInfo(module.getExportByIndex(index));
    const { params, results } = binaryen.getFunctionInfo(module.getFunction(value));
    return `${name}(${spell(params)}) ${spell(results)}`.trim();
  });
  return matches(lines.sort().join("\n"), "wasm");
});

test("the ABI's constants are unchanged", () =>
  matches(withoutComments(read("assembly/abi.ts")), "abi"));

test("the AssemblyScript library is unchanged", () => {
  const members = ["nodes", "pool", "chunks", "batches/batches"].flatMap((name) =>
    read(`assembly/builder/${name}.ts`).match(
      /^(export (abstract )?)?class .*|^ {2}(get )?\w+(<.*>)?\(.*\): .* \{$/gm,
    ),
  );
  const exported = read("assembly/index.ts").match(/^export [^;]*;\n/gm);
  return matches(exported.join("") + members.join("\n"), "assembly");
});

test("the command's flags are unchanged", () => matches(command(["--help"]).stdout, "command"));
