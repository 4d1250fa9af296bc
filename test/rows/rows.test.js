// `asRows`, against the same rows as records.

import { inspect } from "node:util";
import fc from "fast-check";
import {
  asArray,
  asPages,
  asRows,
  batches,
  chunks,
  createPool,
  deferred,
  encodeAtMost,
  raw,
  stream,
  stringify,
} from "jemi-wasm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { all } from "../support/batches.js";
import { CALLS, refusal } from "../support/calls.js";
import { cursor, decode, fails, nest, range, sleep, textOf } from "../support/expect.js";
import { check, options as commonOptions, text } from "../support/property.js";

const INTEGERS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
];
const some = (one) => fc.array(one, { minLength: 1, maxLength: 5 });
const time = fc.oneof(
  fc.integer({ min: -3.7e14, max: 2.5e14 }),
  fc.nat(),
  fc.constantFrom(1.5, -1.5, NaN),
);
const anyCell = fc.oneof(
  text(20),
  fc.double(),
  fc.constantFrom(null, undefined, true, 2n ** 70n, 5n, new Date(0), [1, { a: [] }], raw("1.0")),
);

/** A column's class, the values that it repeats, and whether they are dates. */
const typedColumn = fc.oneof(
  fc.tuple(fc.constantFrom(...INTEGERS), some(fc.integer()), fc.boolean()),
  fc.tuple(fc.constantFrom(Float32Array, Float64Array), some(fc.double()), fc.constant(false)),
  fc.tuple(fc.constantFrom(Float32Array, Float64Array), some(time), fc.boolean()),
  fc.tuple(
    fc.constantFrom(BigInt64Array, BigUint64Array),
    some(fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 64n), fc.bigInt(-(2n ** 50n), 2n ** 50n))),
    fc.constant(false),
  ),
  fc.tuple(fc.constant(BigInt64Array), some(fc.bigInt(-(2n ** 48n), 2n ** 47n)), fc.constant(true)),
  fc.tuple(fc.constant(BigUint64Array), some(fc.bigInt(0n, 2n ** 47n)), fc.constant(true)),
);
const plainColumn = fc.oneof(
  fc.tuple(fc.constant(Array), some(anyCell), fc.constant(false)),
  fc.tuple(
    fc.constant(Array),
    some(fc.oneof(time, fc.constantFrom(null, undefined, 7n, new Date(9)))),
    fc.constant(true),
  ),
);
const usualKey = fc.constantFrom("a", "b", "c", "d", "é<", "k".repeat(48), "__proto__");
const oddKey = fc.oneof(text(6), fc.constantFrom("", "7", "5m", "k".repeat(49), "k".repeat(5000)));
const named = (key, column) =>
  fc.uniqueArray(fc.tuple(key, column), { minLength: 1, maxLength: 6, selector: ([name]) => name });

const table = fc
  .tuple(
    fc.oneof(
      named(usualKey, typedColumn),
      named(fc.oneof(usualKey, oddKey), fc.oneof(typedColumn, plainColumn)),
    ),
    fc.oneof(fc.nat(5), fc.nat(40), fc.noBias(fc.nat(700))),
    fc.record({ omitNulls: fc.boolean(), rowMode: fc.constantFrom("object", "object", "array") }),
  )
  .map(([specs, count, shape]) => {
    const length = specs.some(([name]) => name.length > 99) ? count % 9 : count;
    const columnOf = ([Class, values]) => {
      const cells = Class.from(range(length + 3), (row) => values[row % values.length]);
      return Class === Array ? cells.slice(0, length) : cells.subarray(2, length + 2);
    };
    return {
      columns: Object.fromEntries(specs.map(([name, spec]) => [name, columnOf(spec)])),
      dates: specs.filter(([, spec]) => spec[2]).map(([name]) => name),
      ...shape,
    };
  });

/** `float32` stands for a cell of a Float32Array. */
function recordsOf(
  { columns, dates, omitNulls, rowMode },
  float32 = (number) => (number ? Number(shortBy()(number)) : number),
  nonFinite = "null",
) {
  function cellOf(name, cells, row) {
    const cell = cells[row];
    if (dates.includes(name))
      return cell === null || cell === undefined ? cell : new Date(Number(cell));
    return cells instanceof Float32Array && Number.isFinite(cell) ? float32(cell) : cell;
  }
  const entries = Object.entries(columns);
  const isNull = (cell) =>
    cell !== undefined && outcomeOf(() => stringify(cell, { nonFinite })) === "null";
  return range(entries[0][1].length).map((row) => {
    const members = entries.map(([name, cells]) => [name, cellOf(name, cells, row)]);
    if (rowMode === "array") return members.map(([, cell]) => cell);
    return Object.fromEntries(members.filter(([, cell]) => !(omitNulls && isNull(cell))));
  });
}

/** The digits that a typed array has for a float32. */
const shortBy = (decimals) => (number) =>
  raw(stringify(Float32Array.of(number), { decimals }).slice(1, -1));

const nodeOptions = fc
  .tuple(
    commonOptions,
    fc.record(
      {
        nonFinite: fc.constantFrom("null", "null", "error"),
        bigint: fc.constant("string"),
        decimals: fc.nat(15),
        bytes: fc.constant("base64"),
        loneSurrogates: fc.constantFrom("replace", "replace", "error"),
      },
      { requiredKeys: [] },
    ),
  )
  .map(([common, more]) => ({ ...common, ...more }));
const valueOptions = fc.record(
  {
    sortKeys: fc.boolean(),
    iterables: fc.boolean(),
    replacer: fc.oneof(some(usualKey).map((keys) => keys.filter((key) => key !== "__proto__"))),
  },
  { requiredKeys: [] },
);

/** The text, or the error's code and path. */
function outcomeOf(write) {
  try {
    return write();
  } catch ({ code, path, message }) {
    return code ? { code, path } : message;
  }
}

const rowsOf = ({ columns, ...options }) => asRows(columns, options);

test("any columns give the bytes or the error of their records, under any options", () =>
  check(
    300,
    fc.property(table, nodeOptions, valueOptions, fc.boolean(), (given, common, own, isInside) => {
      const write = (rows) =>
        outcomeOf(() => stringify(isInside ? [0, rows] : rows, { ...common, ...own }));
      expect(write(rowsOf(given))).toEqual(
        write(recordsOf(given, shortBy(common.decimals), common.nonFinite)),
      );
    }),
  ));

test("under a replacer function, the rows are their records", () =>
  check(
    50,
    fc.property(table, (given) => {
      const callsBy = (rows) => {
        const keys = [];
        return [stringify({ rows }, (key, value) => (keys.push(key), value)), keys];
      };
      expect(callsBy(rowsOf(given))).toEqual(callsBy(recordsOf(given)));
    }),
  ));

test("two emits can take turns on one pool with a small buffer, and a pool can build the rows", () =>
  check(
    100,
    fc.property(
      table,
      table,
      fc.constantFrom(1, 7, 61, 4096),
      commonOptions,
      (one, other, bufferBytes, chosen) => {
        const pool = createPool({ bufferBytes });
        const options = { ...chosen, borrow: false };
        const emits = [one, other].map((given) => pool.lazy(rowsOf(given)).chunks(options));
        const taken = [[], []];
        for (let isOpen = true; isOpen;) {
          const steps = emits.map((emit) => emit.next());
          steps.forEach(({ value }, index) => value && taken[index].push(value));
          isOpen = steps.some(({ done }) => !done) && taken[0].length + taken[1].length < 3000;
        }
        emits.forEach((emit, index) => {
          const json = Buffer.from(stringify(recordsOf([one, other][index], shortBy()), chosen));
          const got = Buffer.concat(taken[index]);
          expect(got.equals(emit.next().done ? json : json.subarray(0, got.length))).toBe(true);
        });
        const roomy = createPool({ nodes: 30_000, stringBytes: 1 << 20 });
        expect(`${roomy.from(rowsOf(one))}`).toBe(stringify(recordsOf(one, shortBy())));
      },
    ),
  ));

test("as pages and in batches, the rows keep their bytes, and `items` are their records", () =>
  check(
    60,
    fc.asyncProperty(table, table, async (one, other) => {
      const pages = () => asPages(cursor([rowsOf(one), [0], rowsOf(other)]));
      const rowsBy = (float32) => [...recordsOf(one, float32), 0, ...recordsOf(other, float32)];
      expect(await textOf(stream(pages()))).toBe(stringify(rowsBy(shortBy())));

      const options = { maxBytes: 40_000, maxItems: 90 };
      for (const [source, rows] of [
        [pages(), rowsBy],
        [rowsOf(one), (float32) => recordsOf(one, float32)],
      ]) {
        const got = [];
        for await (const batch of batches(source, options)) got.push(batch);
        expect(await all(got)).toEqual(await all(batches(rows(shortBy()), options)));
        const shown = (records) => inspect(records, { depth: 4, maxArrayLength: null });
        expect(shown(got.flatMap(({ items }) => items))).toBe(shown(rows()));
      }
    }),
  ));

test.each([1, 2, 3, 128, 129, 700])(
  "%d columns are whole at each length around a block's edge",
  (width) => {
    const pool = createPool();
    for (const capacity of [4096, 16384]) {
      const perBlock = Math.floor((capacity - 176 - 4 * width) / (8 * width));
      for (const length of range(7).map((step) => Math.max(perBlock - 4 + step, 0))) {
        const columnOf = (index) => Int32Array.from(range(length), (row) => row + index);
        const columns = Object.fromEntries(
          range(width).map((index) => [`c${index}`, columnOf(index)]),
        );
        const json = JSON.stringify(recordsOf({ columns, dates: [] }));
        const written =
          capacity === 4096 ? `${pool.lazy(asRows(columns))}` : stringify(asRows(columns));
        expect(written === json).toBe(true);
      }
    }
  },
);

test("text of three bytes a character is whole, wherever a row meets the buffer's end", () => {
  const pool = createPool();
  for (const units of range(200)) {
    const columns = { text: Array(200).fill("語".repeat(units)) };
    const json = JSON.stringify(recordsOf({ columns, dates: [] }));
    expect(`${pool.lazy(asRows(columns))}` === json, `${units} units`).toBe(true);
  }
});

test("a key of each length is whole, up to and past the longest in the key table", () => {
  const letters = "abcdefghijklmnopqrstuvwxyz".repeat(2);
  for (const length of range(letters.length)) {
    const key = letters.slice(0, length);
    expect(stringify(asRows({ [key]: Int32Array.of(1) }))).toBe(`[{"${key}":1}]`);
  }
});

test("no columns are no rows, and a lazy node reads its columns anew", () => {
  const ids = [];
  const node = createPool().lazy(asRows({ ids }));
  expect([stringify(asRows({})), `${node}`, ids.push(1), `${node}`]).toEqual([
    "[]",
    "[]",
    1,
    '[{"ids":1}]',
  ]);
});

test("`each` gets the records, and `encodeAtMost` cuts the rows", () => {
  const rows = asRows({ a: Int8Array.of(1, 2), b: ["x", "y"] });
  expect(`${createPool().each(rows, ({ a, b }) => b + a)}`).toBe('["x1","y2"]');
  expect(decode(encodeAtMost(asRows({ a: new Int8Array(1e7) }), 17).bytes)).toBe(
    '[{"a":0},{"a":0}]',
  );
});

test("a stream awaits a promise in a cell", async () => {
  const rows = asRows({ a: [sleep(2).then(() => 1), cursor([2])], b: Int8Array.of(3, 4) });
  expect(await textOf(stream(rows))).toBe('[{"a":1,"b":3},{"a":[2],"b":4}]');
});

describe.each([
  ["Float64Array", (times) => Float64Array.from(times)],
  ["BigInt64Array", (times) => BigInt64Array.from(times, BigInt)],
  ["numbers", (times) => times],
  ["bigints", (times) => times.map(BigInt)],
])("a column of dates that has %s", (_, make) => {
  const [FIRST, LAST] = ["-009999-01-01T00:00:00.000Z", "9999-12-31T23:59:59.999Z"].map(Date.parse);
  const others = [() => ({}), (times) => ({ name: times.map(String) })];
  const rowsOf = (times, more) => asRows({ at: make(times), ...more(times) }, { dates: ["at"] });

  test.each(others)("takes the years -9999 to 9999 (%#)", (more) => {
    const written = JSON.parse(stringify(rowsOf([FIRST, LAST], more)));
    expect(written.map(({ at }) => Date.parse(at))).toEqual([FIRST, LAST]);
  });

  test.each(others)(
    "refuses nanoseconds and any other time beyond them, in every call (%#)",
    async (more) => {
      for (const [time, row] of [
        [1.7e18, 0],
        [LAST + 1, 1],
        [FIRST - 1, 2500],
      ]) {
        const rows = rowsOf(range(3000).with(row, time), more);
        for (const { write, root } of CALLS) {
          const error = refusal("OUT_OF_RANGE", `${root}[${row}].at`, "`at`", "milliseconds");
          await expect(write(rows)).rejects.toMatchObject(error);
        }
        const onDrop = vi.fn();
        const kept = [...batches(rows, { maxBytes: 1e6, onDrop })][0].count;
        expect([kept, onDrop.mock.calls[0][1].path]).toEqual([2999, `$[${row}].at`]);
      }
    },
  );
});

test("a float32 has its short digits under a replacer, `linesOf` and `fill`, and in `items`", () => {
  const rows = asRows({ x: Float32Array.of(0.1, 0.15) });
  const json = '[{"x":0.1},{"x":0.15}]';
  const same = (_, it) => it;
  const [{ bytes, items }] = batches(rows, { maxBytes: 99, linesOf: (row) => [row] });
  expect([
    stringify(rows, same),
    `${createPool().each(rows, (row) => row)}`,
    JSON.stringify(items),
  ]).toEqual(Array(3).fill(json));
  expect(decode(bytes)).toBe('{"x":0.1}\n{"x":0.15}\n');
  expect(stringify(rows, { replacer: same, decimals: 1 })).toBe(stringify(rows, { decimals: 1 }));
});

test.each([[Infinity], ["soon"]])(
  "a row is written if its bad time %s is left out, and fails if that is used",
  (bad) => {
    const rows = asRows({ id: [1, 2], at: [0, bad] }, { dates: ["at"] });
    const replacer = (key, it) => (key === "at" ? undefined : it);
    const inBatch = (options) => decode([...batches(rows, { maxBytes: 99, ...options })][0].bytes);
    expect([
      stringify(rows, replacer),
      inBatch({ replacer }),
      inBatch({ replacer: ["id"] }),
      `${createPool().each(rows, ({ id }) => ({ id }))}`,
    ]).toEqual(Array(4).fill('[{"id":1},{"id":2}]'));
    const using = createPool().each(rows, ({ at }) => `${at}`);
    expect(() => `${using}`).toThrow("$[1].at");
  },
);

test("a patched `toJSON` of dates or bigints is used", () => {
  vi.spyOn(Date.prototype, "toJSON").mockReturnValue("date");
  BigInt.prototype.toJSON = () => "bigint";
  onTestFinished(() => (vi.restoreAllMocks(), delete BigInt.prototype.toJSON));
  const columns = { at: Float64Array.of(0), id: BigInt64Array.of(1n), t: Float32Array.of(0.1) };
  expect(stringify(asRows(columns, { dates: ["at"] }))).toBe(
    '[{"at":"date","id":"bigint","t":0.1}]',
  );
});

describe("bad input", () => {
  test.each([
    ["OUT_OF_RANGE", { a: [1], bad: new Int8Array(2) }],
    ...["ab", 7, null, new Set(), new DataView(new ArrayBuffer(1)), { length: 0 }].map((bad) => [
      "WRONG_TYPE",
      { bad },
    ]),
    ["WRONG_TYPE", { a: [1] }, ["bad"]],
    ["WRONG_TYPE", { bad: ["2026-01-01"] }, ["bad"]],
  ])("%s names the column, for %o", (code, columns, dates) => {
    expect(fails(code, () => asRows(columns, { dates })).message).toContain("`bad`");
  });

  test.each([undefined, null, "ab", [[1]], new Map(), Promise.resolve({}), deferred(Object)])(
    "%o is no record of columns",
    (columns) => void fails("WRONG_TYPE", () => asRows(columns)),
  );

  test.each([null, { dates: "a" }, { dates: [0] }, { date: ["a"] }])(
    "%j is refused as options",
    (options) => void fails("WRONG_TYPE", () => asRows({ a: [1] }, options)),
  );

  test("a fault in a cell has the path of its row and key, across pages too", () => {
    const numbers = new Float64Array(5000).fill(NaN, 4321);
    const strict = { nonFinite: "error" };
    const pathOf = (code, value, options) => fails(code, () => stringify(value, options)).path;
    expect(pathOf("OUT_OF_RANGE", { rows: asRows({ numbers }) }, strict)).toBe(
      "$.rows[4321].numbers",
    );
    expect(pathOf("OUT_OF_RANGE", asPages([[1, 2], asRows({ numbers })]), strict)).toBe(
      "$[4323].numbers",
    );
    for (const replacer of [undefined, (_, same) => same])
      expect(pathOf("WRONG_TYPE", asRows({ at: [1, "x"] }, { dates: ["at"] }), { replacer })).toBe(
        "$[1].at",
      );
  });

  test("a row that cannot be written is dropped from batches, and the next follow", async () => {
    const onDrop = vi.fn();
    const rows = asRows({ t: Float32Array.of(0.1, NaN, 0.3) });
    expect(await all(batches(rows, { maxBytes: 99, nonFinite: "error", onDrop }))).toEqual([
      '[{"t":0.1},{"t":0.3}]',
    ]);
    expect(onDrop.mock.calls).toMatchObject([[{ t: NaN }, { path: "$[1].t" }]]);
  });

  describe.each([
    ["alone", {}],
    ["under a replacer", { replacer: (_, same) => same }],
    ["by `linesOf`", { linesOf: (row) => [[row]] }],
  ])("a cell that is no time is its row's fault in batches, %s", (_, options) => {
    const rows = asRows({ id: Int8Array.of(1, 2, 3), at: [0, "soon", 0] }, { dates: ["at"] });
    const bad = { id: 2, at: "soon" };

    test.each([() => rows, () => asPages(cursor([rows]))])(
      "the row is dropped (%#)",
      async (open) => {
        const [onDrop, ids] = [vi.fn(), []];
        for await (const { items } of batches(open(), { ...options, maxBytes: 999, onDrop }))
          ids.push(...items.map(({ id }) => id));
        expect([ids, onDrop.mock.calls]).toMatchObject([[1, 3], [[bad, { path: "$[1].at" }]]]);
      },
    );

    test("without `onDrop`, the row and the rest of its page are unsent", async () => {
      const onUnsent = vi.fn();
      const output = batches(asPages([rows]), { ...options, maxBytes: 999, onUnsent });
      expect((await all(output))[1]).toMatchObject({ code: "WRONG_TYPE", path: "$[1].at" });
      expect(onUnsent.mock.calls).toMatchObject([[bad], [{ id: 3 }]]);
    });

    test("a loop that leaves before the row has it unsent", () => {
      const onUnsent = vi.fn();
      const output = batches(asPages([rows]), { ...options, maxBytes: 999, maxItems: 1, onUnsent });
      output.next();
      output.return();
      expect(onUnsent.mock.calls).toMatchObject([[bad], [{ id: 3 }]]);
    });
  });

  test.each([(rows) => rows, asArray, (rows) => asPages([rows])])(
    "a column that has gone bad since the call has a path, in any wrapper (%#)",
    (wrap) => {
      const columns = { at: [0] };
      const rows = wrap(asRows(columns, { dates: ["at"] }));
      columns.at[0] = "soon";
      expect(fails("WRONG_TYPE", () => stringify({ rows })).path).toBe("$.rows[0].at");
      columns.at = null;
      expect(fails("WRONG_TYPE", () => stringify({ rows })).path).toBe("$.rows");
    },
  );

  test("a cycle and too much depth are refused", () => {
    const cells = [];
    cells.push(asRows({ cells }));
    fails("CYCLE", () => stringify(cells[0]));
    expect(stringify(nest(4094, asRows({ a: [1] })))).toContain('{"a":1}');
    fails("TOO_DEEP", () => stringify(nest(4095, asRows({ a: [1] }))));
  });

  const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });
  const resizable = () => new Float64Array(new ArrayBuffer(8e5, { maxByteLength: 8e5 }));

  test.each([
    ["WRONG_TYPE", () => new Float64Array(1e5), detach],
    ["WRONG_TYPE", resizable, ({ buffer }) => buffer.resize(8)],
    ["DOCUMENT_CHANGED", () => Array(1e5).fill(0), (cells) => cells.pop()],
  ])("a column that shrinks during an emit gives %s", (code, make, shrink) => {
    for (const other of [new Int8Array(1e5), Array(1e5).fill("x")]) {
      const bad = make();
      const output = chunks(asRows({ other, bad }));
      output.next();
      shrink(bad);
      expect(fails(code, () => [...output]).message).toContain("`bad`");
    }
  });

  test("a column that a cell's own code detaches, or that is detached before the emit, is refused", () => {
    const bad = new Float64Array(2);
    const rows = asRows({ cells: [{ toJSON: () => void detach(bad) }, 1], bad });
    expect(fails("WRONG_TYPE", () => stringify(rows)).path).toBe("$[0].bad");
    expect(fails("WRONG_TYPE", () => stringify({ rows })).path).toBe("$.rows");
  });
});
