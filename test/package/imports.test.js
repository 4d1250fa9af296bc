// Two of the binding's files may import each other, but no longer circle may form. Imports of types
// count too.

import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const files = readdirSync("bindings", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => join("bindings", name));

const importsOf = (file) =>
  ts
    .preProcessFile(readFileSync(file, "utf8"))
    .importedFiles.map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, "ts")))
    .filter((other) => files.includes(other));
const graph = new Map(files.map((file) => [file, importsOf(file)]));

function reaches(from, to, seen) {
  if (from === to) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return graph.get(from).some((next) => reaches(next, to, seen));
}

test("no circle of imports is longer than two files", () => {
  const circles = files.flatMap((first) =>
    graph
      .get(first)
      .filter((second) =>
        graph
          .get(second)
          .some((third) => third !== first && reaches(third, first, new Set([second]))),
      )
      .map((second) => `${first} → ${second}`),
  );
  expect(graph.get("bindings/values/containers.ts")).toContain("bindings/values/slow-path.ts");
  expect(circles).toEqual([]);
});
