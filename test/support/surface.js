// Reads the public surface from the build and the source.

import { readFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import * as jemi from "jemi-wasm";

export const read = (path) => readFileSync(path, "utf8");

/** The library's names, and the package's entry points and commands. */
export function packageExports() {
  const { exports, bin } = JSON.parse(read("package.json"));
  return [Object.keys(jemi).sort(), Object.keys(exports), Object.keys(bin)].flat();
}

/** A module's exports, with their signatures. */
export function wasmExports(path) {
  const module = binaryen.readBinaryWithFeatures(readFileSync(path), binaryen.Features.All);
  const names = { [binaryen.i32]: "i32", [binaryen.i64]: "i64", [binaryen.f64]: "f64" };
  const spell = (type) =>
    binaryen
      .expandType(type)
      .map((each) => names[each])
      .join(", ");
  return Array.from({ length: module.getNumExports() }, (_, index) => {
    const { name, value } = binaryen.getExportInfo(module.getExportByIndex(index));
    const { params, results } = binaryen.getFunctionInfo(module.getFunction(value));
    return `${name}(${spell(params)}) ${spell(results)}`.trim();
  }).sort();
}

/** The lines that declare the AssemblyScript library's classes and their members. */
export function assemblyMembers() {
  return ["nodes", "pool", "chunks", "batches/batches"].flatMap((name) =>
    read(`assembly/builder/${name}.ts`).match(
      /^(export )?(abstract )?class .*|^ {2}(get )?\w+(<.*>)?\(.*\): .* \{$/gm,
    ),
  );
}
