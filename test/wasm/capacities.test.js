// Each stated limit, on both sides of its edge.

import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { createPool } from "jemi-wasm";
import { expect, inject, test } from "vitest";
import { fails } from "../support/expect.js";

const bytes = readFileSync(inject("wasm"));
const module = new WebAssembly.Module(bytes);
const [OK, OUT_OF_RANGE, UNAVAILABLE] = [0, -5, -12];

function instantiate(pages) {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}

const EDGES = [
  ["nodes", 0, 1, 2 ** 25],
  ["stringBytes", 1, 0, 2 ** 28],
  ["bufferBytes", 2, 1, 2 ** 26],
];

test.each(EDGES)("init takes %s from its least to its most", (_, index, least, most) => {
  const wasm = instantiate(13_000);
  const init = (value) => wasm.init(...[1, 0, 1].with(index, value));
  expect([least - 1, least, most, most + 1].map(init)).toEqual([
    OUT_OF_RANGE,
    OK,
    OK,
    OUT_OF_RANGE,
  ]);
});

test.each(EDGES)("createPool takes %s from its least to its most", (name, _, least, most) => {
  for (const value of [least, most]) expect(`${createPool({ [name]: value }).true()}`).toBe("true");
  for (const value of [least - 1, most + 1])
    fails("OUT_OF_RANGE", () => createPool({ [name]: value }));
});

test.each([
  [1024, 12288],
  [2000, 7],
  [1, 0],
])("the memory formula is exact for %d nodes and %d string bytes", (nodes, stringBytes) => {
  const wasm = instantiate(1);
  const bufferBytes =
    65536 - (6672 + 24 * nodes + 2 * stringBytes + 4 * Math.min(nodes, stringBytes));
  expect([0, 1].map((more) => wasm.init(nodes, stringBytes, bufferBytes + more))).toEqual([
    OK,
    UNAVAILABLE,
  ]);
  // Such a pool has no room for a table of keys.
  const pool = createPool({ nodes, stringBytes, bufferBytes });
  const rows = Array(999).fill({ key: "value" });
  expect([pool.usage().memoryBytes, `${pool.lazy(rows)}`]).toEqual([65536, JSON.stringify(rows)]);
});

test("the input, the indent, the decimals and the flags are taken up to their limits", () => {
  const wasm = instantiate(1);
  wasm.init(8, 20_000, 64);
  const node = wasm.create(4, 1, 0);
  const isTaken = (result) => result !== OUT_OF_RANGE;
  expect(
    [
      [4096, 4097].map((size) => wasm.draft(2, size, 0)),
      [4096, 4097].map((size) => wasm.set_text(node, size)),
      [4096, 4097].map((size) => wasm.count(1536, 0, size)),
      [30, 31].map((size) => wasm.emit(node, 0, size)),
      [31, 32].map((flags) => wasm.emit(node, flags, 0)),
      [16, 17].map((limit) => wasm.emit(node, limit << 8, 0)),
      [256, -256].map((flags) => wasm.emit(node, flags, 0)),
      [15, 16].map((decimals) => wasm.create(5, 1, decimals)),
      [65536 - 128 - 60_000, 65536 - 127 - 60_000].map((size) => wasm.use_keys(60_000, size)),
    ].map((pair) => pair.map(isTaken)),
  ).toEqual(Array(9).fill([true, false]));
});

test("a module that another realm compiled is taken", () => {
  const foreign = runInNewContext("new WebAssembly.Module(bytes)", { bytes });
  expect(`${createPool({ module: foreign }).array(1)}`).toBe("[1]");
});

test("a module of version 1, which lacks `discard`, is refused before it can build anything wrongly", () => {
  const older = Buffer.from(bytes);
  older.write("X", older.indexOf("discard"));
  expect(fails("UNAVAILABLE", () => createPool({ module: older })).message).toContain("version");
});
