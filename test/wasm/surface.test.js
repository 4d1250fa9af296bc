// Snapshots of the signatures in both languages, so that a review sees each change. released.test.js
// holds the names and numbers.

import { expect, test } from "vitest";
import { assemblyMembers, read } from "../support/surface.js";

const withoutComments = (source) => source.replace(/^ *(\/\*\*[^]*?\*\/|\/\/.*)(\n|$)/gm, "");
const matches = (text, name) =>
  expect(`${text.trim()}\n`).toMatchFileSnapshot(`../surface/${name}.txt`);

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

test("the AssemblyScript library is unchanged", () => {
  const exported = read("assembly/index.ts").match(/^export [^;]*;\n/gm);
  return matches(exported.join("") + assemblyMembers().join("\n"), "assembly");
});
