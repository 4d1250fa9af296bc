// Snapshots of what programs rely on, so that a review sees each change. released.test.js refuses the
// changes that would break a program.

import { expect, inject, test } from "vitest";
import { jemi as command } from "../support/command.js";
import { assemblyMembers, packageExports, read, wasmExports } from "../support/surface.js";

const withoutComments = (source) => source.replace(/^ *(\/\*\*[^]*?\*\/|\/\/.*)(\n|$)/gm, "");
const matches = (text, name) =>
  expect(`${text.trim()}\n`).toMatchFileSnapshot(`../surface/${name}.txt`);

test("the package's exports are unchanged", () => matches(packageExports().join("\n"), "exports"));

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

test("the module's exports, with their signatures, are unchanged", () =>
  matches(wasmExports(inject("wasm")).join("\n"), "wasm"));

test("the ABI's constants are unchanged", () =>
  matches(withoutComments(read("assembly/abi.ts")), "abi"));

test("the AssemblyScript library is unchanged", () => {
  const exported = read("assembly/index.ts").match(/^export [^;]*;\n/gm);
  return matches(exported.join("") + assemblyMembers().join("\n"), "assembly");
});

test("the command's flags are unchanged", () => matches(command(["--help"]).stdout, "command"));
