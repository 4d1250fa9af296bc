// Arrow tables that are not wrapped, are left out in part, are cut, or stand for far too much.

import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import {
  asArray,
  asPages,
  asRows,
  batches,
  createPool,
  encodeAtMost,
  encodeInto,
  stringify,
} from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { EXTENSIONS } from "../support/arrow-model.js";
import { INT, MONEY, TEXT, batchOf, listOf, structOf, tableOf } from "../support/arrow-tables.js";
import { all } from "../support/batches.js";
import { CALLS, refusal } from "../support/calls.js";
import { decode, fails, range } from "../support/expect.js";

const { Field, makeData } = arrow;
const same = (_, it) => it;

describe("a table that is not wrapped", () => {
  const table = tableOf(["total", MONEY, [1250n]]);
  const reader = () => arrow.RecordBatchReader.from(arrow.tableToIPC(table));

  test.each(CALLS)(
    "is refused by $name, as a value, a source and a page",
    async ({ write, root }) => {
      for (const value of [
        table,
        table.batches[0],
        asArray(table),
        asPages(table.batches),
        asPages(reader()),
      ])
        await expect(write({ value })).rejects.toMatchObject(
          refusal("WRONG_TYPE", `${root}.value`, "asRows"),
        );
      expect(await write(asPages(table.batches.map((batch) => asRows(batch))))).toBe(
        '[{"total":12.50}]',
      );
    },
  );

  test("is refused as the source of `batches` and of `each`", () => {
    expect(fails("WRONG_TYPE", () => batches(table, { maxBytes: 99 })).message).toContain("asRows");
    expect(fails("WRONG_TYPE", () => `${createPool().each(table, Object)}`).message).toContain(
      "asRows",
    );
  });

  test("of flechette is refused with the way to convert it", () => {
    const theirs = flechette.tableFromIPC(arrow.tableToIPC(table));
    for (const call of [asRows, stringify, (it) => stringify(asArray(it))])
      expect(fails("WRONG_TYPE", () => call(theirs)).message).toContain(
        "asRows(arrow.tableFromIPC(flechette.tableToIPC(it)))",
      );
    expect(stringify(asRows(arrow.tableFromIPC(flechette.tableToIPC(theirs))))).toBe(
      '[{"total":12.50}]',
    );
  });
});

describe("an extension type", () => {
  function opaque(metadata) {
    const table = tableOf([
      "sum",
      { is: "bytes", layout: "fixed", size: 1, extension: "arrow.opaque" },
      [Uint8Array.of(2)],
    ]);
    table.schema.fields[0].metadata.set("ARROW:extension:metadata", metadata);
    return table;
  }

  test("that is opaque is refused with its name, until its column is replaced", () => {
    const table = opaque('{"type_name": "hugeint", "vendor_name": "DuckDB"}');
    expect(fails("WRONG_TYPE", () => asRows(table)).message).toMatch(/`sum`.*hugeint.*cast/);
    fails("WRONG_TYPE", () => asRows(opaque("{")));
    expect(stringify(asRows(table.setChild("sum", arrow.makeVector(Int8Array.of(2)))))).toBe(
      '[{"sum":2}]',
    );
  });

  describe.each([0, 3000, 40_000])("of JSON with %d blanks", (blanks) => {
    const rowsOf = (json) =>
      asRows(
        tableOf(["doc", structOf("a", EXTENSIONS.json), [["0"], [json + " ".repeat(blanks)]]]),
      );
    const text = `<é \\" ${"x ".repeat(blanks)}`;
    const rows = rowsOf(`{ "password": "${text}",\n "n": [ 1.50 ] }`);
    const valueWith = (a) => [{ doc: { a: 0 } }, { doc: { a } }];
    const value = valueWith({ password: JSON.parse(`"${text}"`), n: [1.5] });

    test.each([
      {},
      { indent: 2 },
      { ascii: true, html: true },
      { lines: true },
      { sortKeys: true },
      { replacer: ["doc", "a", "n"] },
      { replacer: (key, it) => (key === "password" ? "*" : it) },
    ])("follows %j", (options) => {
      expect(stringify(rows, options) === stringify(value, options).replace("1.5", "1.50")).toBe(
        true,
      );
    });

    test.each(["", '1,"admin":true', "{", "nul", "'a'"])(
      "refuses %j, in every call",
      async (json) => {
        for (const { write, root } of CALLS) {
          for (const options of [{}, { replacer: same }])
            await expect(write(rowsOf(json), options)).rejects.toMatchObject(
              refusal("INVALID_JSON", `${root}[1].doc.a`, "`doc`"),
            );
        }
      },
    );
  });
});

test("a replacer can compute with a decimal", () => {
  const taxed = (_, row) => (row?.total ? { tax: row.total * 0.25 } : row);
  expect(stringify(asRows(tableOf(["total", MONEY, [1250n]])), taxed)).toBe('[{"tax":3.125}]');
});

test.each([
  [{ is: "timestamp", unit: 2 }, 1n],
  [{ is: "timestamp", unit: 3, zone: "UTC" }, -1n],
  [{ is: "timestamp", unit: 0 }, 8_000_000_000_000n],
  [{ is: "date", bits: 32 }, 1n],
  [{ is: "time", unit: 3 }, 1n],
  [{ is: "duration", unit: 3 }, -(2n ** 63n)],
  [MONEY, 1250n],
  [{ ...MONEY, scale: 70 }, -1n],
])("`encodeAtMost` keeps %j whole, or leaves it out", (type, cell) => {
  const [rows, options] = [asRows(tableOf(["a", type, [cell]])), { bigint: "string" }];
  const json = stringify(rows, options);
  const cuts = range(json.length).map((limit) =>
    decode(encodeAtMost(rows, limit + 2, options).bytes),
  );
  expect([...new Set(cuts)]).toEqual(["[]", "[{}]", json]);
});

test.each([
  ["an infinite date", { is: "date", bits: 32 }, 2n ** 31n - 1n, "$[0].bad"],
  [
    "a Map's NaN",
    { is: "map", key: TEXT, value: { is: "float", bits: 64 } },
    [["x", NaN]],
    "$[0].bad.x",
  ],
])('under `nonFinite: "error"`, %s fails only if it is written', async (_, type, cell, path) => {
  const rows = asRows(tableOf(["id", INT, [1n]], ["bad", type, [cell]]));
  const strict = { nonFinite: "error" };
  for (const replacer of [["id"], (key, it) => (key === "bad" ? undefined : it)]) {
    expect(stringify(rows, { ...strict, replacer })).toBe('[{"id":1}]');
    expect(await all(batches(rows, { ...strict, replacer, maxBytes: 99 }))).toEqual(['[{"id":1}]']);
  }
  expect(
    createPool()
      .each(rows, ({ id }) => id)
      .toString(strict),
  ).toBe("[1]");
  for (const replacer of [undefined, same])
    expect(fails("OUT_OF_RANGE", () => stringify(rows, { ...strict, replacer })).path).toBe(path);
  if (type.is === "map")
    expect(stringify(rows, { ...strict, replacer: ["bad"] })).toBe('[{"bad":{}}]');
});

test("`onUnsent` gets the rest of a page with the options of the first rows", () => {
  const unsent = [];
  const page = asRows(tableOf(["total", MONEY, range(5).map(BigInt)]));
  const output = batches(asPages([page]), {
    maxBytes: 20,
    bigint: "string",
    onUnsent: (row) => unsent.push(row.total),
  });
  output.next();
  output.return();
  expect(unsent).toEqual(["0.01", "0.02", "0.03", "0.04"]);
});

describe("a row that stands for gigabytes", () => {
  function between(child) {
    const type = new arrow.List(new Field("item", child.type, true));
    const list = makeData({
      type,
      child,
      valueOffsets: Int32Array.of(0, 0, child.length, child.length),
    });
    const ids = () => makeData({ type: new arrow.Int8(), data: Int8Array.of(1, 2, 3) });
    return asRows(batchOf(["id", ids()], ["list", list], ["after", ids()]));
  }
  const dictionary = arrow.vectorFromArray(["x".repeat(100_000)], new arrow.Utf8());
  const type = new arrow.Dictionary(dictionary.type, new arrow.Int8());

  describe.each([
    ["of nulls", between(makeData({ type: new arrow.Null(), length: 2 ** 31 - 1 }))],
    ["of one string", between(makeData({ type, dictionary, data: new Int8Array(20_000) }))],
  ])("%s", (_, rows) => {
    test.each([{}, { replacer: same }, { linesOf: (row) => [row] }])(
      "is dropped by `batches` with %o",
      async (more) => {
        const onDrop = vi.fn();
        const texts = await all(batches(rows, { maxBytes: 999, lines: true, onDrop, ...more }));
        expect(texts).toEqual(['{"id":1,"list":[],"after":1}\n{"id":3,"list":[],"after":3}\n']);
        expect(onDrop.mock.calls).toMatchObject([
          [{ id: 2, list: null, after: 2 }, { path: expect.stringMatching(/^\$\[1]/) }],
        ]);
      },
    );

    test("is refused as a record, and by a small target, and is cut by `encodeAtMost`", () => {
      expect(fails("OUT_OF_RANGE", () => stringify(rows, same))).toMatchObject({
        path: "$[1].list",
        message: expect.stringContaining("256 MiB"),
      });
      expect(fails("BUFFER_TOO_SMALL", () => encodeInto(rows, new Uint8Array(100))).needed).toBe(
        undefined,
      );
      expect(encodeAtMost(rows, 100).isCut).toBe(true);
    });
  });
});

test("a Map's key may have 1 MiB", () => {
  const rowsOf = (size) =>
    asRows(
      tableOf(["bad", listOf({ is: "map", key: TEXT, value: INT }), [[[["k".repeat(size), 1n]]]]]),
    );
  expect(stringify(rowsOf(2 ** 20))).toHaveLength(2 ** 20 + '[{"bad":[{"":1}]}]'.length);
  expect(fails("OUT_OF_RANGE", () => stringify(rowsOf(2 ** 20 + 1))).message).toMatch(
    /`bad`.*1 MiB/,
  );
});
