import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import asc from "assemblyscript/asc";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

const KiB = 1024;

test.each([
  ["jemi.wasm", 25 * KiB, (bytes) => bytes],
  ["jemi-wasi.wasm", 38 * KiB, (bytes) => bytes],
  ["jemi.min.js", 46 * KiB, gzipSync],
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

test("a bundle holds the calls that fit a limit only if it imports them", () => {
  const holds = (names) => {
    const stdin = { contents: `export { ${names} } from "jemi-wasm";`, resolveDir: "." };
    const [{ text }] = buildSync({
      stdin,
      bundle: true,
      format: "esm",
      write: false,
      logLevel: "error",
    }).outputFiles;
    return ["Packer", "Cut", "ResponseSource"].filter((name) => text.includes(`${name} = class`));
  };
  expect(
    ["stringify, stream, createPool", "batches", "encodeAtMost", "toResponse"].map(holds),
  ).toEqual([[], ["Packer"], ["Cut"], ["ResponseSource"]]);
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
    expect(sizeOf("{ stringify }")).toBeLessThanOrEqual(34 * KiB);
    expect(sizeOf("{ stringify }") / sizeOf("*")).toBeLessThanOrEqual(0.85);
  },
);
