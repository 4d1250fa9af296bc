// The token of cells and `format_cell` through the bare module, as docs/abi.md describes them.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, inject, test } from "vitest";
import { chooser } from "../support/arrow-model.js";
import { check } from "../support/property.js";

const [INPUT, FORMATTED, OUTPUT, POOL_END, TOKENS] = [1536, 3072, 6400, 8000, 30_000];
const [OPEN_ARRAY, CLOSE_ARRAY, CELLS, OUT_OF_RANGE] = [10, 12, 40, -5];
const [NULL, BOOL, SIGNED, FLOAT, DECIMAL, TIME, UTC, TEXT, BYTES, LIST, MAP, STRUCT] = [
  0, 1, 2, 4, 5, 7, 9, 11, 12, 13, 14, 15,
];
const [UUID, JSON_TEXT] = [16, 17];
const module = new WebAssembly.Module(readFileSync(inject("wasm")));

const halves = (numbers) => Buffer.from(Uint16Array.from(numbers).buffer);

function column({
  type,
  level,
  count,
  width = 0,
  scale = 0,
  offsets = [],
  validity = [],
  ...rest
}) {
  const [key, values] = [Buffer.from(rest.key ?? ""), Buffer.from(rest.values ?? [])];
  const fields = [type | (width << 8), scale, level, count, key.length, values.length];
  const header = Buffer.concat([halves([...fields, validity.length && 1])], 32);
  const bytes = Buffer.concat([header, halves(offsets), Buffer.from(validity), key, values]);
  return Buffer.concat([bytes], (bytes.length + 7) & ~7);
}

const COLUMNS = [
  { type: STRUCT, level: 0, count: 2 },
  {
    type: DECIMAL,
    level: 1,
    count: 2,
    key: "é",
    width: 4,
    scale: 20,
    values: [5, 0, 0, 0, 0, 0, 0, 0],
    validity: [1],
  },
  { type: LIST, level: 1, count: 2, key: "tags", offsets: [0, 2, 3] },
  { type: TEXT, level: 2, count: 3, offsets: [0, 1, 1, 4], values: "a\né" },
  { type: MAP, level: 1, count: 2, key: "map", offsets: [0, 0, 2] },
  { type: SIGNED, level: 2, count: 2, width: 1, values: [255, 7] },
  { type: BOOL, level: 2, count: 2, values: [2] },
  { type: BYTES, level: 1, count: 2, key: "bytes", offsets: [0, 2, 2], values: [1, 2] },
  { type: NULL, level: 1, count: 2, key: "none" },
  {
    type: UUID,
    level: 1,
    count: 2,
    key: "id",
    width: 16,
    values: Buffer.alloc(32, 0xa9),
    validity: [1],
  },
  {
    type: JSON_TEXT,
    level: 1,
    count: 2,
    key: "doc",
    offsets: [0, 1, 26],
    values: '7 { "é a" : [ 1.0,\n" "] }',
  },
];
const ROWS = [
  '{"é":0.00000000000000000005,"tags":["a",""],"map":{},"bytes":"AQI=","none":null,"id":"a9a9a9a9-a9a9-a9a9-a9a9-a9a9a9a9a9a9","doc":7}',
  '{"é":null,"tags":["\\né"],"map":{"-1":false,"7":true},"bytes":"","none":null,"id":null,"doc":{"é a":[1.0," "]}}',
];
const payloadOf = (columns) => Buffer.concat(columns.map(column));

/** The host's memory around the tokens holds `~`, which no output may show. */
function instantiate(bufferBytes) {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const bytes = Buffer.from(memory.buffer);
  const wasm = new WebAssembly.Instance(module, { env: { memory } }).exports;
  wasm.init(4, 0, bufferBytes);
  function load(payload, [opening, type, closing] = [OPEN_ARRAY, CELLS, CLOSE_ARRAY]) {
    const token = (head, size = 0) => Buffer.from(Int32Array.of(head, size).buffer);
    const padded = Buffer.concat([payload], (payload.length + 7) & ~7);
    const tokens = [token(opening), token(type, payload.length), padded, token(closing)];
    return Buffer.concat(tokens).copy(bytes.fill("~", POOL_END), TOKENS);
  }
  /** Returns the output or a status. The tokens are loaded anew for each chunk, as a host may. */
  function emit(payload, flags = 0, types = undefined) {
    const chunks = [];
    wasm.emit_open(flags, 0);
    const tokenBytes = load(payload, types);
    let size = wasm.emit_batch(TOKENS, tokenBytes, 0, 0, 0, 1);
    for (; size > 0; size = wasm.emit_flush()) {
      chunks.push(Buffer.from(bytes.subarray(OUTPUT, OUTPUT + size)));
      const around = [bytes.subarray(POOL_END, TOKENS), bytes.subarray(TOKENS + tokenBytes)];
      if (chunks.length === 1) expect(around.join("")).toMatch(/^~+$/);
      load(payload, types);
    }
    return size || new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks));
  }
  return { wasm, bytes, load, emit };
}

test.each([1, 2, 7, 999])("cells are written as items, through a buffer of %d", (bufferBytes) => {
  const { emit } = instantiate(bufferBytes);
  expect(emit(payloadOf(COLUMNS))).toBe(`[${ROWS}]`);
  expect(emit(payloadOf(COLUMNS), 4)).toBe(`${ROWS.join("\n")}\n`);
});

test.each([
  ["no cells", 0, { count: 0 }],
  ["a root below another", 0, { level: 1 }],
  ["a second root", 8, { level: 0 }],
  ["a level that is skipped", 3, { level: 3 }],
  ["a child of a flat column", 8, { level: 2 }],
  ["an unknown type", 8, { type: 19 }],
  ["milliseconds of 4 bytes", 1, { type: 18, width: 4 }],
  ["too few milliseconds", 1, { type: 18, width: 8, values: Array(15).fill(0) }],
  ["too few values", 1, { values: [5, 0, 0, 0] }],
  ["too few bits", 6, { values: [] }],
  ["too few cells", 8, { count: 1 }],
  ["a width of 3", 1, { width: 3 }],
  ["a scale beyond the largest", 1, { scale: 1001 }],
  ["a key that is no UTF-8", 2, { key: [0xff] }],
  ["a surrogate", 3, { values: [0x61, 0xed, 0xa0, 0x80] }],
  ["an offset beyond the values", 3, { offsets: [0, 1, 1, 5] }],
  ["offsets that go back", 2, { offsets: [2, 1, 3] }],
  ["an offset beyond the child", 2, { offsets: [0, 2, 4] }],
  ["a null for a key", 5, { validity: [1] }],
  ["NaN for a key", 5, { type: FLOAT, width: 2, values: [0, 0, 0xff, 0xff] }],
  ["JSON for a key", 5, { type: JSON_TEXT, offsets: [0, 1, 2], values: "12" }],
  ["a UUID of 8 bytes", 9, { width: 8 }],
  ["text that is two JSON values", 10, { offsets: [0, 3, 4], values: "1,23" }],
  ["empty text for JSON", 10, { offsets: [0, 0, 1], values: "1" }],
  ["JSON that is no UTF-8", 10, { offsets: [0, 3, 4], values: [0x22, 0xff, 0x22, 0x31] }],
  ["a map with no values", 6, { level: 1 }],
  ["a map with a third child", 7, { level: 2 }],
])("a token with %s is refused", (_, index, change) => {
  const columns = COLUMNS.with(index, { ...COLUMNS[index], ...change });
  expect(instantiate(64).emit(payloadOf(columns))).toBe(OUT_OF_RANGE);
});

test("a token that is cut short or empty is refused, and none can be built", () => {
  const { wasm, load, emit } = instantiate(64);
  const payload = payloadOf(COLUMNS);
  for (const size of [0, 8, payload.length - 8])
    expect(emit(payload.subarray(0, size))).toBe(OUT_OF_RANGE);
  expect([wasm.build(TOKENS, load(payload), 0, 0), wasm.gauge(0)]).toEqual([OUT_OF_RANGE, 0]);
});

test("damaged tokens give JSON or a status, and read and write nothing outside themselves", () => {
  const outcomes = new Set();
  const property = fc.property(fc.noBias(fc.integer()), (seed) => {
    const { below, pick } = chooser(seed);
    const payload = payloadOf(COLUMNS);
    const starts = COLUMNS.map((_, index) => payloadOf(COLUMNS.slice(0, index)).length);
    for (let left = 1 + below(3); left; left--)
      payload[pick(...starts) + pick(0, 1, below(14), below(40))] = pick(below(4), below(19), 0xff);
    const json = instantiate(pick(3, 64, 999)).emit(payload, pick(0, 1, 8, 16, 256));
    outcomes.add(typeof json);
    if (typeof json === "number") return void expect(json).toBe(OUT_OF_RANGE);
    expect([Array.isArray(JSON.parse(json)), json.includes("~")]).toEqual([true, false]);
  });
  check(3000, property);
  expect(outcomes.size).toBe(2);
});

test("`format_cell` gives the JSON of one value, and refuses what it has no form for", () => {
  const { wasm, bytes } = instantiate(64);
  function format(type, size, scale, byte = 1) {
    bytes.fill(0, INPUT, FORMATTED)[INPUT] = byte;
    const result = wasm.format_cell(type, size, scale);
    return result < 0 ? result : bytes.toString("utf8", FORMATTED, FORMATTED + result);
  }
  expect([
    format(DECIMAL, 32, -1000),
    format(UTC, 8, 9),
    format(TIME, 4, 0),
    format(BYTES, 1536, 0),
    format(UUID, 16, 0),
    format(FLOAT, 4, 0),
    format(FLOAT, 4, 3),
  ]).toEqual([
    `1${"0".repeat(1000)}`,
    '"1970-01-01T00:00:00.000000001Z"',
    '"00:00:01"',
    `"AQ${"A".repeat(2046)}"`,
    '"01000000-0000-0000-0000-000000000000"',
    "1e-45",
    "0",
  ]);
  const refused = [
    [DECIMAL, 64, 0],
    [DECIMAL, 8, 2 ** 31],
    [UTC, 8, 10],
    [UTC, 8, -1],
    [BYTES, 1537, 0],
    [TEXT, 1, 0],
    [UUID, 8, 0],
    [FLOAT, 1, 0],
    [FLOAT, 4, 17],
    [-1, 8, 0],
  ];
  expect(refused.map((given) => format(...given))).toEqual(refused.map(() => OUT_OF_RANGE));
});

test.each([1, 999])("entries continue the open object, through a buffer of %d", (bufferBytes) => {
  const [OPEN_OBJECT, ENTRIES, CLOSE_OBJECT] = [11, 42, 13];
  const map = payloadOf([
    { type: MAP, level: 0, count: 1, offsets: [0, 2] },
    { type: SIGNED, level: 1, count: 2, width: 1, values: [255, 7] },
    { type: BOOL, level: 1, count: 2, values: [2] },
  ]);
  const json = instantiate(bufferBytes).emit(map, 0, [OPEN_OBJECT, ENTRIES, CLOSE_OBJECT]);
  expect(json).toBe('{"-1":false,"7":true}');
});

test.each([1, 999])(
  "a struct's flags leave out its nulls, or make it an array, through a buffer of %d",
  (bufferBytes) => {
    const [OMIT_NULLS, AS_ARRAY] = [1, 2];
    const member = (key, validity) => ({
      type: BOOL,
      level: 1,
      count: 4,
      key,
      values: [0],
      validity,
    });
    const write = (scale) =>
      instantiate(bufferBytes).emit(
        payloadOf([
          { type: STRUCT, level: 0, count: 4, scale },
          member("a", [0b0011]),
          member("é", [0b0101]),
        ]),
      );
    expect(write(OMIT_NULLS)).toBe('[{"a":false,"é":false},{"a":false},{"é":false},{}]');
    expect(write(OMIT_NULLS | AS_ARRAY)).toBe(
      "[[false,false],[false,null],[null,false],[null,null]]",
    );
  },
);
