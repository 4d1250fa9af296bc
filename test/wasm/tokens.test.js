// Token buffers through the bare module, as docs/abi.md describes them.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, inject, test } from "vitest";
import { parses } from "../support/almost-json.js";
import { check } from "../support/property.js";

const [OUTPUT, KEYS, BATCH] = [6400, 20_000, 30_000];
const [OPEN_ARRAY, OPEN_OBJECT, CLOSE_ARRAY, CLOSE_OBJECT, INT32, UNITS, NODE] = [
  10, 11, 12, 13, 32, 33, 34,
];
const [OUT_OF_RANGE, WAITING] = [-5, -13];
const module = new WebAssembly.Module(readFileSync(inject("wasm")));

function instantiate(bufferBytes = 64) {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const bytes = Buffer.from(memory.buffer);
  const wasm = new WebAssembly.Instance(module, { env: { memory } }).exports;
  wasm.init(20, 60, bufferBytes);
  wasm.use_keys(KEYS, bytes.write("idname", KEYS));
  /** Returns the three arguments that name the batch. */
  const load = (tokens, text = "") => {
    bytes.set(new Uint8Array(Int32Array.from(tokens.flat()).buffer), BATCH);
    return [BATCH, 8 * tokens.length, Buffer.from(text).copy(bytes, BATCH + 8 * tokens.length)];
  };
  const drain = (size) => {
    const chunks = [];
    for (; size > 0; size = wasm.emit_flush())
      chunks.push(Buffer.from(bytes.subarray(OUTPUT, OUTPUT + size)));
    return size || `${Buffer.concat(chunks)}`;
  };
  const emit = (batch, flags = 0) => (
    wasm.emit_open(flags, 0),
    drain(wasm.emit_batch(...batch, 0, 0, 1))
  );
  return { wasm, bytes, load, drain, emit };
}

const key = (offset, size) => (offset << 16) | (size << 8);

test("the same tokens can be written, measured or built", () => {
  const { wasm, load, drain, emit } = instantiate();
  const batch = load(
    [
      [OPEN_OBJECT, 0],
      [INT32 | key(0, 2), -7],
      [UNITS | key(2, 4), 3],
      [CLOSE_OBJECT, 0],
    ],
    "😀\n",
  );
  const json = '{"id":-7,"name":"😀\\n"}';
  expect([emit(batch), wasm.count(...batch), drain(wasm.emit(wasm.build(...batch, 0)))]).toEqual([
    json,
    12,
    json,
  ]);
});

test("tokens that ask for a flush give their last bytes, however many buffers they fill", () => {
  for (let bufferBytes = 1; bufferBytes <= 12; bufferBytes++) {
    const { wasm, bytes, load } = instantiate(bufferBytes);
    let json = "";
    wasm.emit_open(0, 0);
    let size = wasm.emit_batch(...load([[UNITS, 8]], "abcdefgh"), 0, 0, 1);
    for (; size > 0; size = wasm.emit_next()) json += bytes.toString("utf8", OUTPUT, OUTPUT + size);
    expect([json, size]).toEqual(['"abcdefgh"', WAITING]);
  }
});

test("under `lines`, only the first byte of raw text tells whether it is an array", () => {
  const [RAW, MORE, LINES] = [2, 16, 4];
  const { wasm, load, drain } = instantiate();
  const piece = (head, text) => [
    [head, text.length],
    [Buffer.from(text.padEnd(4)).readInt32LE(), 0],
  ];
  wasm.emit_open(LINES, 0);
  wasm.emit_batch(...load([[RAW | MORE, 0], ...piece(RAW | MORE, '"')]), 0, 0, 0);
  expect(drain(wasm.emit_batch(...load(piece(RAW, '[,"')), 0, 0, 1))).toBe('"[,"\n');
});

test("`emit_stop` gives what was written before a failure, and takes no more", () => {
  const [ARRAY, FLOAT, FINITE_LINES, UNAVAILABLE] = [11, 4, 12, -12];
  const { wasm, load, drain } = instantiate();
  expect(wasm.emit_stop()).toBe(UNAVAILABLE);
  const array = wasm.create(ARRAY, 0, 0);
  for (const number of [1, 2, NaN, 3]) wasm.append_value(array, FLOAT, number);
  expect([wasm.emit(array, FINITE_LINES, 0), drain(wasm.emit_stop())]).toEqual([
    OUT_OF_RANGE,
    "1\n2\nnull",
  ]);
  expect(wasm.emit_batch(...load([[INT32, 1]]), 0, 0, 1)).toBe(UNAVAILABLE);
});

test("a build goes on in the container that the last tokens left open", () => {
  const { wasm, load, drain } = instantiate();
  const root = wasm.build(
    ...load([
      [OPEN_ARRAY, 0],
      [OPEN_ARRAY, 0],
    ]),
    0,
  );
  wasm.build(
    ...load([
      [NODE, wasm.create(8, 1, 0)],
      [CLOSE_ARRAY, 0],
      [INT32, 1],
    ]),
    wasm.gauge(7),
  );
  expect([wasm.gauge(7), wasm.append_value(root, 4, 0.5), drain(wasm.emit(root))]).toEqual([
    root,
    0,
    "[[true],1,0.5]",
  ]);
});

test.each([
  [
    "a key past the table",
    [
      [OPEN_OBJECT, 0],
      [INT32 | key(3, 4), 0],
    ],
    "",
  ],
  ["a string past the text", [[UNITS, 3]], "ab"],
  ["text that is not UTF-8", [[UNITS, 1]], Buffer.of(0xff)],
  ["text that starts inside a character", [[UNITS, 1]], Buffer.of(0x80, 0x80, 0x80)],
  ["a payload past the tokens", [[1, 1]], ""],
  ["an unknown type", [[40, 0]], ""],
])("%s is refused, and leaves no node", (_, tokens, text) => {
  const { wasm, load, emit } = instantiate();
  const batch = load(tokens, text);
  expect([emit(batch), wasm.build(...batch, 0), wasm.gauge(0)]).toEqual([
    OUT_OF_RANGE,
    OUT_OF_RANGE,
    0,
  ]);
});

test("tokens cannot lie in the pool, or run past the memory", () => {
  const { wasm } = instantiate();
  const places = [
    [0, 8, 0],
    [OUTPUT, 8, 0],
    [65_400, 8, 1],
    [-8, 8, 0],
    [BATCH, -8, 16],
    [BATCH, 4, 0],
  ];
  expect(places.map((batch) => wasm.build(...batch, 0))).toEqual(places.map(() => OUT_OF_RANGE));
});

test("random tokens neither trap, hang, nor write outside the pool, and what they build is JSON", () => {
  const type = fc.constantFrom(
    0,
    1,
    2,
    3,
    4,
    5,
    7,
    8,
    10,
    10,
    11,
    11,
    12,
    13,
    17,
    18,
    32,
    32,
    33,
    33,
    34,
    35,
    65,
    66,
    99,
  );
  const head = fc
    .tuple(type, fc.constantFrom(0, 0, 0, key(0, 2), key(2, 4), key(5, 48), -256))
    .map(([a, b]) => a | b);
  const tokens = fc.array(fc.tuple(head, fc.constantFrom(0, 0, 1, 2, 3, 8, 33, -1)), {
    maxLength: 12,
  });
  const text = fc.oneof(
    fc.string({ unit: "binary", maxLength: 40 }),
    fc.uint8Array({ maxLength: 9 }),
  );
  const step = fc.tuple(
    fc.constantFrom("emit", "feed", "count", "build", "append"),
    tokens,
    text,
    fc.nat(31),
  );
  const property = fc.property(
    fc.integer({ min: 1, max: 40 }),
    fc.array(step, { maxLength: 20 }),
    (bufferBytes, steps) => {
      const { wasm, bytes, load, drain, emit } = instantiate(bufferBytes);
      const roots = [wasm.create(11, 0, 0)];
      for (const [name, all, joined, flags] of steps) {
        const batch = load(all, joined);
        if (name === "emit") emit(batch, flags);
        else if (name === "feed") drain(wasm.emit_batch(...batch, roots.at(-1), 0, flags & 1));
        else if (name === "count") expect(wasm.count(...batch)).toBeGreaterThan(WAITING);
        else
          roots.push(
            ...[wasm.build(...batch, name === "append" ? roots[0] : 0)].filter((root) => root > 0),
          );
      }
      for (const root of roots.filter((handle) => wasm.inspect(handle, 0) > 0)) {
        const json = drain(wasm.emit(root));
        expect(typeof json === "string" ? parses(json) : json === -4).toBe(true);
      }
      for (const root of roots) wasm.free(root);
      expect([wasm.gauge(0), wasm.gauge(2), bytes.subarray(7400, KEYS).some(Boolean)]).toEqual([
        0,
        0,
        false,
      ]);
    },
  );
  check(1500, property);
});

test("`line_end` finds each newline of the chunk, and none of an earlier one", () => {
  const [ARRAY, FLOAT, LINES] = [11, 4, 4];
  const { wasm } = instantiate();
  const array = wasm.create(ARRAY, 0, 0);
  for (const number of [1, 1 / 3, 2]) wasm.append_value(array, FLOAT, number);
  expect(wasm.emit(array, LINES, 0)).toBe(23);
  expect([0, 2, 21, 23, 1e9].map((from) => wasm.line_end(from))).toEqual([1, 20, 22, 23, 23]);
  expect([wasm.emit(wasm.create(FLOAT, 7, 0), 0, 0), wasm.line_end(0)]).toEqual([1, 1]);
});

test("`unfinished_bytes` counts the output of the item that a failure cut short", () => {
  const [ARRAY, FLOAT, LINES, FINITE] = [11, 4, 4, 8];
  const { wasm } = instantiate();
  const [root, item] = [wasm.create(ARRAY, 0, 0), wasm.create(ARRAY, 0, 0)];
  wasm.append_value(root, FLOAT, 1);
  expect([wasm.emit(root, LINES, 0), wasm.unfinished_bytes()]).toEqual([2, 0]);
  wasm.append_value(item, FLOAT, NaN);
  wasm.append(root, item);
  expect(wasm.emit(root, LINES | FINITE, 0)).toBeLessThan(0);
  expect([wasm.emit_stop(), wasm.unfinished_bytes()]).toEqual(["1\n[null]".length, 6]);
});

test("`draft_date` drafts a valid date's text, and refuses any other", () => {
  const { wasm, drain } = instantiate();
  expect([NaN, 9e15, 5].map((time) => wasm.draft_date(time))).toEqual([
    OUT_OF_RANGE,
    OUT_OF_RANGE,
    24,
  ]);
  expect(drain(wasm.emit(wasm.create(2, 0, 0), 0, 0))).toBe(JSON.stringify(new Date(5)));
});

test.each([38, 39])("the retired type %d is refused", (type) => {
  const { load, emit } = instantiate();
  expect(
    emit(
      load([
        [OPEN_ARRAY, 0],
        [type, 0],
        [CLOSE_ARRAY, 0],
      ]),
    ),
  ).toBe(OUT_OF_RANGE);
});

test.each([1, 64])(
  "a string of type 41 may hold no surrogate, through a buffer of %d",
  (bufferBytes) => {
    const { load, emit } = instantiate(bufferBytes);
    const [STRING, UTF8] = [1, 41];
    const [LETTER_AND_NEWLINE, SURROGATE] = [0x0aa9c3, 0x80a0ed];
    const write = (type, bytes) =>
      emit(
        load([
          [type, 3],
          [bytes, 0],
        ]),
      );
    expect(write(UTF8, LETTER_AND_NEWLINE)).toBe('"é\\n"');
    expect([write(STRING, SURROGATE), write(UTF8, SURROGATE)]).toEqual(['"\\ud800"', OUT_OF_RANGE]);
  },
);
