// `omitNulls`, `rowMode` and `asRows(vector)`. The seeded tests send them through every call.

import * as flechette from "@uwdata/flechette";
import { asRows, batches, createPool, raw, stream, stringify } from "jemi-wasm";
import { describe, expect, onTestFinished, test } from "vitest";
import { EXTENSIONS } from "../support/arrow-model.js";
import {
  INT,
  LONG,
  MONEY,
  TEXT,
  batchOf,
  listOf,
  structOf,
  tableOf,
} from "../support/arrow-tables.js";
import { fails, range, textOf } from "../support/expect.js";

const omitNulls = true;
const DOUBLE = { is: "float", bits: 64 };
const SECONDS = { is: "timestamp", unit: 0, zone: "UTC" };

// One row goes by its own tokens, and many go in blocks.
describe.each([1, 40])("in a table of %d rows", (count) => {
  const tableWith = (...columns) =>
    tableOf(...columns.map(([name, type, cell]) => [name, type, Array(count).fill(cell)]));
  const each = (json) => `[${Array(count).fill(json)}]`;

  test("`omitNulls` leaves out members, and keeps a list's items and a Map's values", () => {
    const table = tableWith(
      ["first", TEXT, null],
      ["list", listOf(structOf("a", INT)), [null, [null], [1n]]],
      ["nan", DOUBLE, NaN],
      ["far", SECONDS, 8_640_000_000_001n],
      ["map", { is: "map", key: TEXT, value: INT }, [["k", null]]],
      ["none", EXTENSIONS.json, " null\n"],
      ["json", EXTENSIONS.json, '{"a":null}'],
      ["last", { is: "null" }, null],
    );
    const json = each('{"list":[null,{},{"a":1}],"map":{"k":null},"json":{"a":null}}');
    expect(stringify(asRows(table, { omitNulls }))).toBe(json);
    expect(stringify(asRows(table, { omitNulls }), (_, it) => it)).toBe(json);
  });

  test.each([
    [DOUBLE, Infinity],
    [SECONDS, 8_640_000_000_001n],
  ])('`omitNulls` hides nothing from `nonFinite: "error"`', (type, cell) => {
    const rows = asRows(tableWith(["a", type, cell]), { omitNulls });
    expect(fails("OUT_OF_RANGE", () => stringify(rows, { nonFinite: "error" })).path).toBe(
      "$[0].a",
    );
  });

  test("`omitNulls` does not hide text that only starts as null", () => {
    const rows = asRows(tableWith(["a", EXTENSIONS.json, "null,"]), { omitNulls });
    expect(fails("INVALID_JSON", () => stringify(rows)).path).toBe("$[0].a");
  });

  test("in an array, each cell keeps its place, whatever its name and the options", () => {
    const table = tableWith(["b", INT, null], ["a", structOf("x", INT), [null]], ["c", MONEY, 5n]);
    const [b, a, c] = table.data.at(-1).children;
    const joined = batchOf(["id", b], ["id", a], ["c", c]);
    const rows = asRows(joined, { rowMode: "array", omitNulls });
    expect(stringify(rows, { sortKeys: true, replacer: ["c"] })).toBe(each("[null,{},0.05]"));
  });

  test("a fault in an array has its place in the path, and its column in the message", () => {
    const rows = asRows(tableWith(["a", INT, 1n], ["b", DOUBLE, NaN]), { rowMode: "array" });
    const { path, message } = fails("OUT_OF_RANGE", () => stringify(rows, { nonFinite: "error" }));
    expect([path, message]).toEqual(["$[0][1]", expect.stringContaining("`b`")]);
  });
});

test("a table by column is exact", () => {
  const table = tableOf(["id", LONG, [2n ** 63n - 1n, null]], ["total", MONEY, [null, 1250n]]);
  const columns = { id: asRows(table.getChild("id")), total: asRows(table.getChild("total")) };
  expect(stringify(columns)).toBe('{"id":[9223372036854775807,null],"total":[null,12.50]}');
});

test("`omitNulls` leaves out any cell of a plain array that comes to null", async () => {
  let calls = 0;
  const toNull = { toJSON: () => (calls++, null) };
  const cells = [
    null,
    NaN,
    new Date(NaN),
    toNull,
    raw(" null"),
    Object(NaN),
    Promise.resolve(null),
  ];
  const rows = asRows({ a: [...cells, 0, "null", [null]] }, { omitNulls });
  const json = `[${cells.map(() => "{}")},{"a":0},{"a":"null"},{"a":[null]}]`;
  expect([await textOf(stream(rows)), calls]).toEqual([json, 1]);
  const pool = createPool();
  expect(`${pool.lazy(asRows({ a: [pool.null(), pool.bool(false)] }, { omitNulls }))}`).toBe(
    '[{},{"a":false}]',
  );
});

test("`omitNulls` follows a `toJSON` that a program has given to bigints", () => {
  onTestFinished(() => delete BigInt.prototype.toJSON);
  BigInt.prototype.toJSON = function () {
    return this.valueOf() ? `${this}` : null;
  };
  const ids = range(6).map((id) => BigInt(id % 2));
  for (const table of [tableOf(["id", LONG, ids]), { id: BigInt64Array.from(ids) }])
    expect(stringify(asRows(table, { omitNulls }))).toBe(`[${Array(3).fill('{},{"id":"1"}')}]`);
});

test("`fill`, `linesOf` and `items` get records of the same shape", () => {
  for (const table of [tableOf(["a", DOUBLE, [NaN]], ["b", INT, [2n]]), { a: [NaN], b: [2] }]) {
    for (const [options, record] of [
      [{ omitNulls }, { b: 2 }],
      [{ omitNulls, rowMode: "array" }, [NaN, 2]],
    ]) {
      const rows = asRows(table, options);
      const got = [];
      createPool()
        .each(rows, (row) => got.push(row))
        .toString();
      batches(rows, { maxBytes: 99, linesOf: (row) => [got.push(row)] }).next();
      got.push(...batches(rows, { maxBytes: 99 }).next().value.items);
      expect(got).toStrictEqual([record, record, record]);
    }
  }
});

test("a bad option is refused at the call", () => {
  const table = tableOf(["a", INT, [1n]]);
  const messageOf = (code, ...parameters) => fails(code, () => asRows(...parameters)).message;
  for (const rows of [table, { a: [1] }]) {
    expect(messageOf("WRONG_TYPE", rows, { omitNulls: 1 })).toContain("a boolean for `omitNulls`");
    expect(messageOf("OUT_OF_RANGE", rows, { rowMode: "arrays" })).toContain('"object" or "array"');
    expect(messageOf("WRONG_TYPE", rows, { omitNull: true })).toContain("omitNulls");
  }
  expect(messageOf("WRONG_TYPE", table.getChild("a"), { rowMode: "array" })).toContain("vector");
  expect(messageOf("WRONG_TYPE", table.getChild("a"), { dates: [] })).toContain("`dates`");
  const column = flechette.columnFromArray([1, null]);
  expect(messageOf("WRONG_TYPE", column)).toContain("flechette");
});
