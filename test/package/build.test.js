import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import asc from "assemblyscript/asc";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

const KiB = 1024;

test.each([
  ["jemi.wasm", 33 * KiB, (bytes) => bytes],
  ["jemi-wasi.wasm", 40 * KiB, (bytes) => bytes],
  ["jemi.min.js", 72 * KiB, gzipSync],
])("%s is at most %d bytes", (name, budget, pack) => {
  expect(pack(readFileSync(`build/${name}`)).length).toBeLessThanOrEqual(budget);
});

test.each([
  ["assembly/exports.ts", "simd"],
  ["assembly/command/index.ts", "wasi"],
])("%s compiles with no warning", async (entry, target) => {
  const { stderr } = await asc.main([entry, "--target", target, "--noEmit"]);
  expect(`${stderr}`).toBe("");
});

test("the table of powers is what its script prints", () => {
  const printed = execFileSync(process.execPath, ["--import", "tsx", "scripts/powers.ts"]);
  expect(readFileSync("assembly/number/powers.ts", "utf8")).toBe(`${printed}`);
});

const OPTIONAL_CLASSES = [
  "Packer",
  "Cut",
  "ResponseBody",
  "ResponseWriter",
  "PagedSource",
  "ColumnSource",
  "CellReader",
  "Column",
  "CellSource",
  "Vector",
];

test.each([
  ["stringify, stream, createPool, asArray", []],
  ["batches", ["Packer"]],
  ["encodeAtMost", ["Cut"]],
  ["toResponse", ["ResponseBody"]],
  ["writeResponse", ["ResponseBody", "ResponseWriter"]],
  ["asPages", ["PagedSource"]],
  ["asRows", ["ColumnSource", "CellReader", "Column", "CellSource", "Vector"]],
])("a bundle of %s holds only the optional classes %j", (names, classes) => {
  const [{ text }] = buildSync({
    stdin: { contents: `export { ${names} } from "jemi-wasm";`, resolveDir: "." },
    ...{ bundle: true, format: "esm", write: false, logLevel: "error" },
  }).outputFiles;
  expect(OPTIONAL_CLASSES.filter((name) => text.includes(`${name} = class`))).toEqual(classes);
});

test.each(["browser", "node", "neutral"])(
  "a bundler for %s drops what is not imported",
  (platform) => {
    const sizeOf = (names) => {
      const { outputFiles } = buildSync({
        stdin: { contents: `export ${names} from "jemi-wasm";`, resolveDir: "." },
        ...{ bundle: true, minify: true, format: "esm", platform, write: false, logLevel: "error" },
      });
      return gzipSync(outputFiles[0].contents).length;
    };
    expect(sizeOf("{ JemiError }")).toBeLessThan(KiB);
    expect(sizeOf("{ stringify }")).toBeLessThanOrEqual(40 * KiB);
    expect(sizeOf("{ createPool }")).toBeLessThanOrEqual(48 * KiB);
    expect(sizeOf("{ stringify }") / sizeOf("*")).toBeLessThanOrEqual(0.85);
  },
);
