// Arrow tables whose right output is spelt out: each type's form, large values, and bad input.

import * as arrow from "apache-arrow";
import { asArray, asRows, batches, chunks, createPool, encodeInto, stringify } from "jemi-wasm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { EXTENSIONS } from "../support/arrow-model.js";
import {
  INT,
  LONG,
  MONEY,
  NANOSECONDS,
  TEXT,
  batchOf,
  dictionaryOf,
  listOf,
  structOf,
  tableOf,
} from "../support/arrow-tables.js";
import { all } from "../support/batches.js";
import { decode, fails, nest, range } from "../support/expect.js";

const { Field, makeData } = arrow;

test.each([
  [{ ...MONEY, bits: 256 }, 1250n, "12.50"],
  [{ ...MONEY, bits: 64 }, -5n, "-0.05"],
  [{ ...MONEY, scale: -3 }, 12n, "12000"],
  [{ ...MONEY, scale: -3 }, 0n, "0"],
  [structOf("net", MONEY), [4107n], '{"net":41.07}'],
  [listOf(MONEY), [4107n], "[41.07]"],
  [dictionaryOf(MONEY), 4107n, "41.07"],
  [{ is: "float", bits: 32 }, 23.8, "23.8"],
  [{ is: "float", bits: 16 }, 0x3e00, "1.5"],
  [{ is: "time", unit: 3 }, 30_600_000_250_000n, '"08:30:00.000250000"'],
  [{ is: "time", unit: 0 }, 86_400n, '"24:00:00"'],
  [NANOSECONDS, 1_767_225_599_999_999_999n, '"2025-12-31T23:59:59.999999999Z"'],
  [dictionaryOf({ is: "timestamp", unit: 1 }), 1_772_323_200_000n, '"2026-03-01T00:00:00.000"'],
  [{ is: "timestamp", unit: 0, zone: "Asia/Kolkata" }, 0n, '"1970-01-01T00:00:00Z"'],
  [{ is: "timestamp", unit: 2 }, 2n ** 63n - 1n, "null"],
  [{ is: "date", bits: 32 }, 18_081n, '"2019-07-04"'],
  [{ is: "date", bits: 64 }, 701_222_400_000n, '"1992-03-22"'],
  [{ is: "date", bits: 64 }, 701_226_123_000n, '"1992-03-22T01:02:03.000"'],
  [{ is: "date", bits: 32 }, 2n ** 31n - 1n, "null"],
  [{ is: "duration", unit: 1 }, 90_250n, '"PT90.250S"'],
  [{ is: "duration", unit: 0 }, -1n, '"-PT1S"'],
  [{ is: "interval", unit: 2 }, [1n, -2n, 3n], '{"months":1,"days":-2,"nanoseconds":3}'],
  [{ is: "map", key: LONG, value: TEXT }, [[-7n, "x"]], '{"-7":"x"}'],
  [{ is: "map", key: { is: "date", bits: 32 }, value: INT }, [[20_513n, 2n]], '{"2026-03-01":2}'],
  [{ is: "map", key: { is: "float", bits: 64 }, value: INT }, [[1.25, 2n]], '{"1.25":2}'],
  [
    { is: "map", key: TEXT, value: INT },
    [
      ["a", 1n],
      ["a", 2n],
    ],
    '{"a":1,"a":2}',
  ],
  [
    EXTENSIONS.uuid,
    Buffer.from("00112233445566778899aabbccddeeff", "hex"),
    '"00112233-4455-6677-8899-aabbccddeeff"',
  ],
  [
    listOf(EXTENSIONS.json),
    ['{"a": 1.50, "b": [9007199254740993]}'],
    '[{"a":1.50,"b":[9007199254740993]}]',
  ],
  [dictionaryOf(EXTENSIONS.bool8), -1n, "true"],
  [{ ...TEXT, extension: "arrow.uuid" }, "no storage of it", '"no storage of it"'],
  [{ is: "bytes", layout: "view" }, Uint8Array.of(1, 2), '"AQI="'],
])("%j of %s is %s, beside a null", (type, value, json) => {
  const rows = asRows(tableOf(["a", type, [value, null]]));
  for (const written of [
    stringify(rows),
    stringify(rows, (_, it) => it),
    `${createPool().from(rows)}`,
  ])
    expect(written).toBe(`[{"a":${json}},{"a":null}]`);
});

test("members come in the schema's order, also if their names look like numbers", () => {
  const table = tableOf(["region", TEXT, ["EU"]], ["2026", INT, [2n]], ["2025", INT, [1n]]);
  expect(stringify(asRows(table))).toBe('[{"region":"EU","2026":2,"2025":1}]');
});

test("`decimals` rounds floats, and leaves a decimal alone", () => {
  const table = tableOf(["total", MONEY, [1255n]], ["x", { is: "float", bits: 64 }, [1.255]]);
  const [rows, options] = [asRows(table), { decimals: 1 }];
  for (const json of [stringify(rows, options), createPool().from(rows).toString(options)])
    expect(json).toBe('[{"total":12.55,"x":1.3}]');
});

test("a decimal's scale may be 1,000 either way", () => {
  const written = (scale) => stringify(asRows(tableOf(["a", { ...MONEY, scale }, [7n]])));
  expect(written(1000)).toBe(`[{"a":0.${"0".repeat(999)}7}]`);
  expect(written(-1000)).toBe(`[{"a":7${"0".repeat(1000)}}]`);
});

test("a table with no rows or no columns is written too", () => {
  const table = tableOf(["a", INT, [1n, 2n]]);
  const noColumns = {
    schema: { fields: [] },
    data: makeData({ type: new arrow.Struct([]), length: 2 }),
  };
  expect(
    [new arrow.Table(), table.slice(1, 1), noColumns].map((it) => stringify(asRows(it))),
  ).toEqual(["[]", "[]", "[{},{}]"]);
  expect(fails("BUFFER_TOO_SMALL", () => encodeInto(asRows(table), new Uint8Array(1))).needed).toBe(
    17,
  );
});

test("a patched `toJSON` of bigints is used, and a name's lone surrogate follows its option", () => {
  const rows = asRows(tableOf(["\ud800", INT, [1n]]));
  expect(stringify(rows)).toBe('[{"\\ud800":1}]');
  expect(stringify(rows, { loneSurrogates: "replace" })).toBe('[{"\ufffd":1}]');
  BigInt.prototype.toJSON = () => "bigint";
  onTestFinished(() => delete BigInt.prototype.toJSON);
  expect(stringify(asRows(tableOf(["id", listOf(LONG), [[1n]]])))).toBe('[{"id":["bigint"]}]');
});

describe("what no block can hold", () => {
  const long = "é\n".repeat(30_000);

  /** Counts the cells that the module formats one by one, since they were in no block. */
  function countingPool() {
    const { Instance } = WebAssembly;
    const formatCell = vi.fn();
    const spy = vi.spyOn(WebAssembly, "Instance").mockImplementation(function (...parameters) {
      const { exports } = new Instance(...parameters);
      return {
        exports: { ...exports, format_cell: formatCell.mockImplementation(exports.format_cell) },
      };
    });
    const pool = createPool();
    spy.mockRestore();
    return [pool, formatCell];
  }

  test.each([
    ["a string", TEXT, "a", long],
    ["a value of a dictionary", dictionaryOf(TEXT), "a", long],
    ["a list", listOf(TEXT), ["a"], Array(70_000).fill("b")],
    ["a list of lists", listOf(listOf(TEXT)), [[]], [["a"], [long], ["c"]]],
  ])("%s sends no other cell through JavaScript", (_, type, small, large) => {
    const cells = range(2000).map((row) => (row === 700 ? large : small));
    const table = tableOf(["total", MONEY, cells.map(() => 125n)], ["a", type, cells]);
    const [pool, formatCell] = countingPool();
    const json = JSON.stringify(cells.map((a) => ({ total: 1.25, a })));
    expect([`${pool.lazy(asRows(table))}` === json, formatCell.mock.calls.length]).toEqual([
      true,
      0,
    ]);
  });

  test("long bytes, long keys and a thousand columns are whole", () => {
    const bytes = Uint8Array.from(range(50_000));
    const columns = [
      ["bytes", { is: "bytes" }, [bytes, bytes.subarray(1)]],
      [long, { is: "map", key: TEXT, value: INT }, [[[long, 1n]], []]],
      ...range(1000).map((index) => [`c${index}`, INT, [1n, null]]),
    ];
    const rest = (cell) => Object.fromEntries(range(1000).map((index) => [`c${index}`, cell]));
    const json = JSON.stringify([
      { bytes: Buffer.from(bytes).toString("base64"), [long]: { [long]: 1 }, ...rest(1) },
      { bytes: Buffer.from(bytes.subarray(1)).toString("base64"), [long]: {}, ...rest(null) },
    ]);
    for (const replacer of [undefined, (_, same) => same])
      expect(stringify(asRows(tableOf(...columns)), { replacer }) === json).toBe(true);
  });

  test("a type may have 1,000 levels, and counts toward the depth of the document", () => {
    function deep(levels) {
      let data = makeData({ type: new arrow.Int8(), data: Int8Array.of(1) });
      while (--levels) {
        const type = new arrow.List(new Field("item", data.type));
        data = makeData({ type, valueOffsets: Int32Array.of(0, 1), child: data });
      }
      return batchOf(["a", data]);
    }
    const json = JSON.stringify([{ a: nest(999) }]);
    expect([stringify(asRows(deep(1000))), stringify(asRows(deep(1000)), (_, it) => it)]).toEqual([
      json,
      json,
    ]);
    expect(fails("TOO_DEEP", () => asRows(deep(1001))).message).toContain("`a`");
    expect(stringify(nest(4093, asRows(deep(2))))).toContain('{"a":[1]}');
    fails("TOO_DEEP", () => stringify(nest(4094, asRows(deep(2)))));
  });
});

describe("bad input", () => {
  const int = makeData({ type: new arrow.Int8(), data: Int8Array.of(1) });
  const field = new Field("x", int.type);
  const ofType = (type) => ({ schema: { fields: [{ name: "bad", type }] }, data: [] });

  test.each([
    ["a union", ofType(new arrow.DenseUnion([0], [field]))],
    [
      "a union in a list",
      ofType(new arrow.List(new Field("item", new arrow.SparseUnion([0], [field])))),
    ],
    ["a type that is unknown", ofType({ typeId: 22 })],
    ["an integer of 24 bits", ofType(new arrow.Int(true, 24))],
    ["a decimal with a huge scale", ofType(new arrow.Decimal(1001, 9))],
    ["two columns of one name", batchOf(["bad", int], ["bad", int])],
    ["two fields of one name", ofType(new arrow.Struct([field, field]))],
    [
      "a map with lists for keys",
      ofType(
        new arrow.Map_(
          new Field("entries", new arrow.Struct([new Field("key", new arrow.List(field)), field])),
        ),
      ),
    ],
  ])("%s is refused at the call, which names the column", (_, table) => {
    expect(fails("WRONG_TYPE", () => asRows(table)).message).toContain("`bad`");
  });

  test("`dates` is refused", () => {
    fails("WRONG_TYPE", () => asRows(batchOf(["a", int]), { dates: ["a"] }));
  });

  const secondIs = (text) => (data) => data.values.set(text, 4);
  const FOUR = ["abcd", "efgh", "ijkl"];

  describe.each([
    ["a byte that is no UTF-8", TEXT, FOUR, secondIs([0xff]), ""],
    ["a surrogate", TEXT, FOUR, secondIs([0xed, 0xa0, 0x80]), ""],
    ["a character that is cut short", TEXT, FOUR, secondIs([0x61, 0x61, 0x61, 0xc3]), ""],
    [
      "a long string that is no UTF-8",
      TEXT,
      ["abcd", "x".repeat(99_999), "i"],
      secondIs([0xff]),
      "",
    ],
    [
      "text in a list in a struct",
      structOf("s", listOf(TEXT)),
      [[[]], [["abcd", "e"]], [[]]],
      (data) => secondIs([0xff])(data.children[0].children[0]),
      ".s[1]",
    ],
    ["an index beyond a dictionary", dictionaryOf(TEXT), FOUR, (data) => (data.values[1] = 4), ""],
    ["a negative index", dictionaryOf(TEXT), FOUR, (data) => (data.values[1] = -1), ""],
    [
      "a view beyond its buffer",
      { ...TEXT, layout: "view" },
      FOUR,
      (data) => (data.values[16] = 99),
      "",
    ],
    ["a time beyond the day", { is: "time", unit: 0 }, [0n, 86_401n, 0n], () => {}, ""],
    [
      "NaN for a key",
      { is: "map", key: { is: "float", bits: 64 }, value: INT },
      [[], [[NaN, 1n]], []],
      () => {},
      "[0]",
    ],
    [
      "a null for a key",
      { is: "map", key: TEXT, value: INT },
      [[], [[null, 1n]], []],
      () => {},
      "[0]",
    ],
  ])("%s", (_, type, cells, damage, rest) => {
    const table = tableOf(["id", INT, [1n, 2n, 3n]], ["bad", type, cells]);
    damage(table.data.at(-1).children[1]);
    const path = `$[1].bad${rest}`;

    test("it has a path, in every call", () => {
      const rows = asRows(table);
      const pool = createPool({ stringBytes: 200_000 });
      const calls = [
        () => stringify(rows),
        () => stringify(asArray(rows), { indent: 1, sortKeys: true }),
        () => stringify(rows, (_, same) => same),
        () => pool.from(rows),
        () => `${pool.each(rows, () => 0)}`,
      ];
      for (const call of calls)
        expect(fails("OUT_OF_RANGE", call)).toMatchObject({
          path,
          message: expect.stringContaining("`bad`"),
        });
    });

    test("the lines before it come out, and `batches` drops only its row", async () => {
      const output = chunks(asRows(table), { lines: true, replacer: ["id", "bad", "s"] });
      expect(JSON.parse(decode(output.next().value)).id).toBe(1);
      fails("OUT_OF_RANGE", () => output.next());

      const onDrop = vi.fn();
      const [json] = await all(batches(asRows(table), { maxBytes: 999, onDrop }));
      expect(JSON.parse(json).map(({ id }) => id)).toEqual([1, 3]);
      expect(onDrop.mock.calls).toMatchObject([[{ id: 2 }, { path }]]);
    });

    test("as a part of an item, it costs `batches` only that item", async () => {
      const onDrop = vi.fn();
      const items = [1, { id: 2, rows: asRows(table) }, 3];
      expect(await all(batches(items, { maxBytes: 1e6, onDrop }))).toEqual(["[1,3]"]);
      expect(onDrop.mock.calls.map(([{ id }, error]) => [id, error.path])).toEqual([
        [2, `$[1].rows${path.slice(1)}`],
      ]);
    });
  });

  function dropLastByte(data) {
    const { buffer, byteOffset, byteLength } = data.values;
    data.values = new Uint8Array(buffer, byteOffset, byteLength - 1);
  }
  const dropLastCell = (data) => data.length--;
  const lengthenLastCell = (data) => data.valueOffsets[data.length]++;

  test.each([
    ["bools of a byte each", EXTENSIONS.bool8, 1n, dropLastByte],
    [
      "bytes of a fixed size",
      { is: "bytes", layout: "fixed", size: 2 },
      Uint8Array.of(1, 2),
      dropLastByte,
    ],
    ["a dictionary's indices", dictionaryOf(TEXT), "a", dropLastByte],
    ["a column of bools whose buffer goes on", EXTENSIONS.bool8, 1n, dropLastCell],
    ["a column of integers whose buffer goes on", INT, 1n, dropLastCell],
    ["text", TEXT, "a", lengthenLastCell],
    ["a list's items", listOf(INT), [1n], lengthenLastCell],
  ])("a cell that ends just past %s is an error", (_, type, cell, damage) => {
    const table = tableOf(["bad", type, Array(8).fill(cell)]);
    damage(table.data.at(-1).children[0]);
    for (const replacer of [undefined, (key, same) => same])
      expect(fails("OUT_OF_RANGE", () => stringify(asRows(table), replacer)).path).toBe("$[7].bad");
  });

  test.each([4096, 65_536])("JSON of %d bytes that never ends is an error", (size) => {
    const table = tableOf(["bad", EXTENSIONS.json, ['"'.padEnd(size, "x")]]);
    for (const replacer of [undefined, (key, same) => same])
      expect(fails("INVALID_JSON", () => stringify(asRows(table), replacer)).path).toBe("$[0].bad");
  });

  test("offsets that are out of order under nulls are not judged", () => {
    const data = makeData({
      ...{ type: new arrow.Utf8(), data: Buffer.from("abcd"), nullBitmap: Uint8Array.of(0b1001) },
      valueOffsets: Int32Array.of(2, 4, -9999, 0, 2),
    });
    expect(stringify(asRows(batchOf(["a", data])), { lines: true })).toBe(
      '{"a":"cd"}\n{"a":null}\n{"a":null}\n{"a":"ab"}\n',
    );
  });

  test("a buffer that is detached during a stream is an error", () => {
    const values = new Float64Array(1e5);
    const output = chunks(
      asRows(batchOf(["bad", makeData({ type: new arrow.Float64(), data: values })])),
    );
    output.next();
    structuredClone(values.buffer, { transfer: [values.buffer] });
    expect(fails("OUT_OF_RANGE", () => [...output]).message).toContain("`bad`");
  });
});

test("under `sortKeys`, a Map's first fault is the first that would be written", () => {
  const type = { is: "map", key: TEXT, value: { is: "float", bits: 64 } };
  const rows = asRows(
    tableOf([
      "m",
      type,
      [
        [
          ["b", NaN],
          ["a", NaN],
        ],
      ],
    ]),
  );
  const { path } = fails("OUT_OF_RANGE", () =>
    stringify(rows, { sortKeys: true, nonFinite: "error" }),
  );
  expect(path).toBe("$[0].m.a");
});
