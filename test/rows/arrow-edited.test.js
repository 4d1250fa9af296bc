// Arrow tables that have been joined, edited or sent, by apache-arrow's own calls.

import * as arrow from "apache-arrow";
import { asRows, chunks, stringify } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import {
  INT,
  LONG,
  MONEY,
  TEXT,
  batchOf,
  dictionaryOf,
  listOf,
  structOf,
  tableOf,
} from "../support/arrow-tables.js";
import { fails, range } from "../support/expect.js";

const { Field, makeData } = arrow;
const DOUBLE = { is: "float", bits: 64 };
const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

/** The JSON of a table, which must be the same in blocks and by way of records. */
function written(table) {
  const json = stringify(asRows(table));
  expect(stringify(asRows(table), (_, same) => same)).toBe(json);
  return json;
}

describe.each([
  ["an integer and a double", [INT, 3n, "3"], [DOUBLE, 19.99, "19.99"]],
  ["a double and an int64", [DOUBLE, 1.5, "1.5"], [LONG, 3n, "3"]],
  [
    "two units of time",
    [{ is: "timestamp", unit: 2 }, 1_772_323_200_000_001n, '"2026-03-01T00:00:00.000001"'],
    [{ is: "timestamp", unit: 1 }, 1_772_323_200_000n, '"2026-03-01T00:00:00.000"'],
  ],
  ["two scales", [MONEY, 1250n, "12.50"], [{ ...MONEY, scale: 3 }, 1250n, "1.250"]],
  ["lists of two types", [listOf(INT), [1n], "[1]"], [listOf(TEXT), ["a"], '["a"]']],
  ["two structs", [structOf("x", INT), [1n], '{"x":1}'], [structOf("y", TEXT), ["a"], '{"y":"a"}']],
  ["a dictionary and text", [dictionaryOf(MONEY), 1n, "0.01"], [TEXT, "a", '"a"']],
])("with %s", (_, ...columns) => {
  const [first, second] = columns.map(([type, cell]) => tableOf(["a", type, [cell]]));
  const rows = columns.map(([, , json]) => `{"a":${json}}`);

  test("`setChild` and `concat` give each chunk's own values", () => {
    expect(written(first.setChild("a", second.getChild("a")))).toBe(`[${rows[1]}]`);
    expect(written(first.concat(second))).toBe(`[${rows}]`);
  });

  test("so do the chunks of a dictionary", () => {
    const values = first.getChild("a").concat(second.getChild("a"));
    const type = new arrow.Dictionary(values.type, new arrow.Int8());
    const data = makeData({ type, data: Int8Array.of(0, 1), dictionary: values });
    expect(written(batchOf(["a", data]))).toBe(`[${rows}]`);
  });
});

test("a later record batch of a type that has no JSON form is refused when it is reached", () => {
  const table = tableOf(["bad", INT, [1n]]);
  const odd = { type: { typeId: 22 }, length: 1, offset: 0, children: [] };
  const rows = asRows({
    schema: table.schema,
    data: [...table.data, { length: 1, offset: 0, children: [odd] }],
  });
  expect(fails("WRONG_TYPE", () => stringify({ rows }))).toMatchObject({
    path: "$.rows",
    message: expect.stringContaining("`bad`"),
  });
});

test("a table and its record batches keep their nulls through `structuredClone`", () => {
  const table = tableOf(
    ["n", INT, [1n, null, 2n]],
    ["s", TEXT, ["a", "b", null]],
    ["b", { is: "bool" }, [null, null, true]],
  );
  for (const given of [
    table,
    table.slice(1),
    table.batches.at(-1),
    table.batches.at(-1).slice(1),
  ]) {
    const clone = structuredClone(given); // before anything has counted the nulls
    expect(written(clone)).toBe(written(given));
  }
  expect(written(structuredClone(table.slice(1, 2)))).toBe('[{"n":null,"s":"b","b":null}]');
});

test("a slice whose null bitmap alone is detached is refused", () => {
  const slice = tableOf(["bad", INT, [1n, null, 2n]]).slice(1);
  detach(slice.data[0].children[0].nullBitmap);
  expect(fails("OUT_OF_RANGE", () => stringify(asRows(slice))).message).toContain("`bad`");
});

test("an empty string whose buffer is detached meanwhile is refused, with its column", () => {
  const data = makeData({
    type: new arrow.Utf8(),
    data: new Uint8Array(1),
    valueOffsets: new Int32Array(9000),
  });
  const output = chunks(asRows(batchOf(["bad", data])), (_, same) => same);
  output.next();
  detach(data.values);
  expect(fails("OUT_OF_RANGE", () => [...output]).message).toContain("`bad`");
});

test("nothing is read beyond a view of intervals, and a slice that starts at a wrong byte is refused", () => {
  const buffer = Int32Array.from(range(32), (word) => (word < 12 ? 0 : 7));
  const type = new arrow.Interval(arrow.IntervalUnit.MONTH_DAY_NANO);
  // So apache-arrow 17 has them.
  const data = Object.assign(makeData({ type, length: 4, data: buffer.subarray(0, 12) }), {
    stride: 3,
  });
  expect(fails("OUT_OF_RANGE", () => written(batchOf(["bad", data]))).path).toBe("$[3].bad.months");
  const slice = Object.assign(data.slice(1, 2), { stride: 3 });
  expect(fails("OUT_OF_RANGE", () => written(batchOf(["bad", slice]))).path).toBe(
    "$[0].bad.months",
  );
});

test("bools and nulls past bit 2^32 are right", () => {
  const bits = new Uint8Array(2 ** 29 + 1); // the system gives no page until it is touched
  bits[2 ** 29] = 0b110;
  const bools = { type: new arrow.Bool(), offset: 2 ** 32, length: 3, children: [], values: bits };
  const tableWith = (data) => ({
    schema: { fields: [new Field("a", data.type)] },
    data: { length: 3, offset: 0, children: [data] },
  });
  expect(written(tableWith(bools))).toBe('[{"a":false},{"a":true},{"a":true}]');
  expect(written(tableWith({ ...bools, nullBitmap: bits, nullCount: 1 }))).toBe(
    '[{"a":null},{"a":true},{"a":true}]',
  );
});

test("a field with no name is refused, with its column", () => {
  const int = makeData({ type: new arrow.Int8(), data: Int8Array.of(1) });
  const struct = makeData({ type: new arrow.Struct([new Field(null, int.type)]), children: [int] });
  expect(fails("WRONG_TYPE", () => asRows(batchOf(["a", int], [null, int]))).message).toContain(
    "`1`",
  );
  expect(fails("WRONG_TYPE", () => asRows(batchOf(["bad", struct]))).message).toContain("`bad`");
});
