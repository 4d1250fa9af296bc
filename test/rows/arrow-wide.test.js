// Arrow tables whose rows are too wide for a block, so that each cell is copied from its buffer alone.

import { asRows, chunks, stringify } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { MONEY, NANOSECONDS, TEXT, batchOf, tableOf } from "../support/arrow-tables.js";
import { CALLS } from "../support/calls.js";
import { fails, range } from "../support/expect.js";

const NAMES = range(1000).map((place) => `c${place}`);
const INFINITE_DAY = 2n ** 31n - 1n;

const dataOf = (type, cells) => tableOf(["a", type, cells]).data.at(-1).children[0];
const widened = (data, options) => asRows(batchOf(...NAMES.map((name) => [name, data])), options);

describe.each([
  ["text", TEXT, ["", "é\n", null, "abcde", "f"], ['""', '"é\\n"', null, '"abcde"', '"f"']],
  ["decimals", MONEY, [1250n, null, -5n, 0n], ["12.50", null, "-0.05", "0.00"]],
  ["decimals of a negative scale", { ...MONEY, scale: -2 }, [7n, -1n], ["700", "-100"]],
  [
    "timestamps",
    NANOSECONDS,
    [1n, -1n],
    ['"1970-01-01T00:00:00.000000001Z"', '"1969-12-31T23:59:59.999999999Z"'],
  ],
  [
    "dates",
    { is: "date", bits: 32 },
    [1n, INFINITE_DAY, 0n],
    ['"1970-01-02"', null, '"1970-01-01"'],
  ],
])("a thousand columns of %s", (_, type, cells, texts) => {
  const rows = widened(dataOf(type, cells));
  const rowOf = (text) => `{${NAMES.map((name) => `"${name}":${text}`)}}`;

  test.each(CALLS)("are written by $name", async ({ write }) => {
    expect((await write(rows)) === `[${texts.map(rowOf)}]`).toBe(true);
  });

  test("leave out what is written as null under `omitNulls`", () => {
    const json = `[${texts.map((text) => (text === null ? "{}" : rowOf(text)))}]`;
    expect(stringify(widened(dataOf(type, cells), { omitNulls: true })) === json).toBe(true);
  });
});

test.each([
  ["is negative", (offsets) => (offsets[0] = -1), "$[0].c0"],
  ["goes back", (offsets) => (offsets[2] = 3), "$[1].c0"],
  ["is just beyond its buffer", (offsets, size) => (offsets[2] = size + 1), "$[1].c0"],
])("an offset that %s is an error with its path", (_, damage, path) => {
  const data = dataOf(TEXT, ["abcd", "efgh", "ijkl", "mnop"]);
  damage(data.valueOffsets, data.values.length);
  expect(fails("OUT_OF_RANGE", () => stringify(widened(data))).path).toBe(path);
});

test.each([
  ["text", TEXT, "abcd"],
  ["decimals", MONEY, 1250n],
])("a buffer of %s that is detached during a stream is an error", (_, type, cell) => {
  const data = dataOf(type, Array(500).fill(cell));
  data.values = data.values.slice();
  const output = chunks(widened(data));
  for (let left = 100; left; left--) output.next();
  structuredClone(data.values.buffer, { transfer: [data.values.buffer] });
  expect(fails("OUT_OF_RANGE", () => [...output]).message).toContain("outside its buffer");
});

test("a narrow table falls back to single cells when its text is detached, and gives that error too", () => {
  const data = dataOf(TEXT, Array(50_000).fill("abcd"));
  data.values = data.values.slice();
  const output = chunks(asRows(batchOf(["a", data])));
  output.next();
  structuredClone(data.values.buffer, { transfer: [data.values.buffer] });
  expect(fails("OUT_OF_RANGE", () => [...output]).message).toContain("outside its buffer");
});
