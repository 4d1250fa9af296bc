import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

const KiB = 1024;

test.each([
  ["jemi.wasm", 22 * KiB, (bytes) => bytes],
  ["jemi-wasi.wasm", 34 * KiB, (bytes) => bytes],
  ["jemi.min.js", 40 * KiB, gzipSync],
])("%s is at most %d bytes", (name, budget, pack) => {
  expect(pack(readFileSync(`build/${name}`)).length).toBeLessThanOrEqual(budget);
});

test("the table of powers is what its script prints", () => {
  const printed = execFileSync(process.execPath, ["--import", "tsx", "scripts/powers.ts"]);
  expect(readFileSync("assembly/number/powers.ts", "utf8")).toBe(`${printed}`);
});
