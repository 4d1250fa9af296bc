import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { asString, createPool, encode, encodeInto, stringify } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { decode, fails, nest } from "../support/expect.js";
import { check, text, value } from "../support/property.js";

const pool = createPool({ nodes: 20_000, stringBytes: 1 << 20 });
const small = createPool();

const WAYS = [
  ["from", (item) => (pool.reset(), pool.from(item).toString())],
  ["lazy", (item) => (pool.reset(), pool.lazy(item).toString())],
  ["lazy, in the default pool", (item) => (small.reset(), small.lazy(item).toString())],
  ["stringify", stringify],
  ["stringify by the slow path", (item) => stringify(item, (_, value) => value)],
  ["encode", (item) => decode(encode(item))],
];

test("every output call agrees with JSON.stringify on any value", () => {
  const property = fc.property(value, (item) => {
    const json = JSON.stringify(item);
    for (const [way, serialize] of WAYS) expect(serialize(item), way).toBe(json);
  });
  check(1000, property);
});

describe.each(WAYS)("%s", (_, json) => {
  const agrees = (item) => expect(json(item)).toBe(JSON.stringify(item));

  test("the reader escapes every UTF-16 unit, in keys and values", () => {
    const all = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit));
    for (let from = 0; from < all.length; from += 4096) {
      agrees(Object.fromEntries(all.slice(from, from + 4096).map((unit) => [unit, unit])));
    }
    agrees(all.join(""));
  });

  test("the reader keeps long strings whole across pieces", () => {
    const padded = fc.tuple(fc.constantFrom("a", "é", "語", "😀"), fc.nat(3000), text());
    check(
      200,
      fc.property(padded, ([pad, count, end]) => {
        const long = `x${pad.repeat(count)}${end}`;
        agrees({ [long]: long, after: 1 });
      }),
    );
  });

  test("the reader leaves out what JSON has no text for", () => {
    agrees({ a: undefined, b: 1, c() {}, d: Symbol(), [Symbol()]: 1, e: { toJSON() {} } });
    agrees([undefined, () => {}, Symbol(), ...Array(2)]);
    agrees(
      Object.create(
        { inherited: 1 },
        { hidden: { value: 1 }, own: { value: 2, enumerable: true } },
      ),
    );
  });

  test("the reader calls toJSON once, with the key", () => {
    const echo = { toJSON: (key) => [key] };
    agrees([echo, { echo }, new Date(0), Buffer.from("a"), Object.assign(() => {}, echo)]);
    agrees({ toJSON: () => ({ toJSON: () => 1, kept: 2 }) });
    agrees(echo);
  });

  test("the reader reads getters in order, and sees what they change", () => {
    const make = () => ({
      a: {
        get b() {
          return delete this.c;
        },
        c: 1,
      },
      get d() {
        this.f = 1;
        return (this.e = 3);
      },
      e: 2,
    });
    expect(json(make())).toBe(JSON.stringify(make()));
  });

  test("the reader takes proxies, class instances and values of another realm", () => {
    agrees([
      new Proxy([1], {}),
      new Proxy({ a: 1 }, {}),
      new (class {
        a = 1;
      })(),
      /x/,
      new Error("x"),
    ]);
    agrees(runInNewContext("[{ a: [1] }, new Number(1), new String('a'), new Boolean(false)]"));
    agrees([new DataView(new ArrayBuffer(1)), new ArrayBuffer(1), { rawJSON: "1" }]);
    agrees({ [Symbol.iterator]: 1, [Symbol.asyncIterator]: null, a: 1 });
  });

  test("the reader reads a typed array's own items, whatever its subclass says", () => {
    const numbers = Array.from({ length: 3000 }, (_, i) => i / 8);
    class Vector extends Float64Array {
      constructor(values) {
        super(Array.from(values));
      }
    }
    class Liar extends Float64Array {
      length = 9000;
      buffer = new ArrayBuffer(8);
      byteOffset = 8;
      subarray = () => new Float64Array(0);
    }
    class Prefix extends Float64Array {
      length = 2;
    }
    class Bytes extends Uint8Array {
      subarray = () => Uint8Array.of(63);
    }
    json(new Float64Array(3000).fill(7)); // what a short copy would leave in the batch
    const items = [new Vector(numbers), new Liar(numbers), new Prefix(numbers)];
    expect(json([...items, asString([new Bytes(20_000).fill(97)])])).toBe(
      JSON.stringify([numbers, numbers, [0, 0.125], "a".repeat(20_000)]),
    );
  });

  test("the reader knows a boxed value by what it is, not by its tag", () => {
    const tagged = (value, tag) => Object.defineProperty(value, Symbol.toStringTag, { value: tag });
    class Text extends String {
      [Symbol.toStringTag] = "Text";
    }
    const tags = ["Object", "Number", "String", "Boolean", "BigInt", "Map"];
    agrees(
      tags.map((tag) =>
        [new Number(1), new String("ab"), new Boolean(false), { a: 1 }].map((value) =>
          tagged(value, tag),
        ),
      ),
    );
    agrees([new Text("abc"), Object.create(Number.prototype), Object(Symbol())]);
    agrees([
      Object.assign(new Number(1), { valueOf: () => 2 }),
      Object.assign(new String("a"), { toString: () => "b" }),
    ]);
    agrees(Object.assign(new Boolean(true), { valueOf: () => false }));
    agrees(runInNewContext("Object.assign(new Number(1), { [Symbol.toStringTag]: 'N' })"));
  });

  test("the reader takes proxies that throw on unknown keys, or compute their items", () => {
    const strict = (target) =>
      new Proxy(target, {
        get(_, key) {
          if (key === "toJSON" || Object.hasOwn(target, key)) return target[key];
          throw new Error(`no ${String(key)}`);
        },
      });
    agrees(strict({ a: strict([1, strict({})]), b: strict(Object.create(null)) }));
    const computed = new Proxy([], {
      get: (_, key) => (key === "length" ? "3.5" : key === "toJSON" ? undefined : Number(key)),
    });
    agrees(computed);
  });

  test.each([0, 20, 1000])(
    "the reader runs each getter once, in order, after %d other items",
    (count) => {
      const logOf = (serialize) => {
        const log = [];
        const spy = (target, members) => {
          for (const [name, member] of Object.entries(members)) {
            Object.defineProperty(target, name, {
              enumerable: true,
              get: () => (log.push(name), member),
            });
          }
          return target;
        };
        const row = () =>
          spy(
            {},
            { toJSON: 1, constructor: 2, list: spy([], { 0: 1, 1: "x", 2: 3 }), z: "z".repeat(99) },
          );
        const value = Array.from({ length: count + 1 }, row);
        return [serialize(count === 20 ? nest(count, value) : value), log.join()];
      };
      expect(logOf(json)).toEqual(logOf(JSON.stringify));
    },
  );

  test("the reader keeps to the keys that a record had when it began, across pauses", () => {
    const make = () => {
      const record = {
        long: "x".repeat(30_000),
        get a() {
          delete record.b;
          return (record.late = 1);
        },
        b: 2,
        c: 3,
      };
      return record;
    };
    expect(json(make())).toBe(JSON.stringify(make()));
  });

  test("the reader keeps surrogates apart that end one string and start the next", () => {
    agrees(["\ud83d", "\ude00", "a\ud83d", "", "\ude00\ud83d", "\ude00", "😀"]);
    agrees(["x".repeat(60) + "\ud83d", "\ude00" + "y".repeat(60), "\ufffd"]);
  });

  test("the reader takes more keys than the table holds, and keys that it cannot hold", () => {
    for (let round = 0; round < 3; round++) {
      agrees(Array.from({ length: 6000 }, (_, i) => ({ [`key ${round} ${i % 5000}`]: i })));
    }
    agrees(
      [0, 1].map((n) => ({
        "": n,
        ["k".repeat(48)]: n,
        ["k".repeat(49)]: n,
        ["é".repeat(25)]: n,
        語: n,
        'a"': n,
        "1a": n,
      })),
    );
  });

  test("bigints of any size are exact, and a Map's scalar keys are strings", () => {
    const edges = [
      2n ** 64n - 1n,
      2n ** 64n,
      -(2n ** 63n),
      -(2n ** 63n) - 1n,
      20n * 10n ** 18n,
      7n ** 30_000n,
    ];
    expect(json(edges)).toBe(`[${edges}]`);
    expect(
      json(
        new Map([
          [7, "x"],
          [-1n, 1],
          [true, 2],
          [NaN, 3],
        ]),
      ),
    ).toBe('{"7":"x","-1":1,"true":2,"NaN":3}');
  });

  test("a getter may use the pool after a text that fills several token buffers", () => {
    const item = {
      long: 7n ** 30_000n,
      get after() {
        return pool.object().get("key")?.kind ?? 1;
      },
    };
    expect(json(item)).toBe(`{"long":${item.long},"after":1}`);
  });

  test("a fault in a value has its path", () => {
    const detached = new Float64Array(1);
    structuredClone(detached.buffer, { transfer: [detached.buffer] });
    const badIterator = { [Symbol.iterator]: () => ({ next: () => 1 }) };
    expect(
      [
        ["WRONG_TYPE", detached],
        ["WRONG_TYPE", new Map([[null, 1]])],
        ["WRONG_TYPE", badIterator],
        ["FOREIGN_NODE", [createPool().true()]],
      ].map(([code, item]) => fails(code, () => json({ a: [0, item] })).path),
    ).toEqual(["$.a[1]", "$.a[1][0]", "$.a[1]", "$.a[1][0]"]);
  });

  test("the output differs from JSON.stringify's on purpose for bigints, iterables and maps", () => {
    const map = new Map([
      ["a", new Set([1, undefined])],
      ["b", undefined],
    ]);
    const typed = [
      Uint8Array.of(255),
      BigInt64Array.of(-1n),
      BigUint64Array.of(-1n),
      Int8Array.of(),
    ];
    expect(
      json([
        Object(1n),
        map,
        typed,
        {
          *[Symbol.iterator]() {
            yield 1;
          },
        },
      ]),
    ).toBe('[1,{"a":[1,null]},[[255],[-1],[18446744073709551615],[]],[1]]');
  });

  test.each([0, 30])("the error names the path of a cycle %d levels down", (depth) => {
    const value = { list: [0, new Map()] };
    value.list[1].set("back", value);
    const error = fails("CYCLE", () => json(nest(depth, value)));
    expect(error.path).toBe(`$${"[0]".repeat(depth)}.list[1].back`);
    expect(error.message).toContain(error.path);
  });

  test("the reader finds a cycle of any length at any depth, the first time that it comes round", () => {
    for (const [depth, length] of [
      [0, 40],
      [23, 1],
      [24, 1],
      [20, 9],
      [60, 60],
    ]) {
      const ring = [];
      ring.push(nest(length - 1, ring));
      expect(fails("CYCLE", () => json(nest(depth, ring))).path).toBe(
        `$${"[0]".repeat(depth + length)}`,
      );
    }
  });

  test("a value met twice is no cycle", () => {
    const shared = nest(40);
    agrees([shared, shared, [[shared]], nest(30, [shared, [shared]])]);
  });

  test("a value nests 4,096 levels, and no more", () => {
    expect(json(nest(4096))).toBe(`${"[".repeat(4096)}1${"]".repeat(4096)}`);
    fails("TOO_DEEP", () => json(nest(4097)));
  });

  test("the error for an async source points to stream()", () => {
    expect(fails("WRONG_TYPE", () => json([(async function* () {})()])).message).toContain(
      "stream()",
    );
  });

  test("a getter's error arrives as it is", () => {
    const error = new Error("mine");
    expect(() =>
      json([
        "x".repeat(9000),
        {
          get a() {
            throw error;
          },
        },
      ]),
    ).toThrow(error);
    agrees([1]);
  });
});

test("top-level calls give undefined where JSON.stringify does", () => {
  expect([stringify(undefined), stringify(() => {}), encode({ toJSON() {} })]).toEqual(
    Array(3).fill(undefined),
  );
});

test("top-level calls may be re-entered from toJSON, with other options", () => {
  const filler = Array(9000).fill("filler");
  const make = (inner) => [filler, { toJSON: () => inner([filler, "é"]) }, filler];
  expect(
    stringify(
      make((item) => stringify(item)),
      { indent: 2 },
    ),
  ).toBe(
    JSON.stringify(
      make((item) => JSON.stringify(item)),
      null,
      2,
    ),
  );
});

test("a small value's getters run once, and may call the library", () => {
  let runs = 0;
  const value = {
    a: "first",
    get b() {
      return [++runs, stringify({ c: "inner" }), decode(encode(Array(9000).fill(1))).length];
    },
    d: "last",
  };
  expect([stringify(value), runs]).toEqual([
    '{"a":"first","b":[1,"{\\"c\\":\\"inner\\"}",18001],"d":"last"}',
    1,
  ]);
});

test("a value that fits the token buffer but not one chunk is written whole", () => {
  const value = nest(14, Array(900).fill(0));
  expect(stringify(value, null, 10)).toBe(JSON.stringify(value, null, 10));
});

test("a target's own members are not used, and see nothing of the pool", () => {
  class Target extends Uint8Array {
    set = () => expect.fail("set");
    subarray = () => expect.fail("subarray");
  }
  const target = new Target(40_000);
  const sizes = [encodeInto(Array(19_000).fill(1), target), small.from([2]).emitInto(target)];
  expect([sizes, target[1], target[38_000]]).toEqual([[38_001, 3], 0x32, 0x5d]);
});

test("a non-finite number that is refused has its path", () => {
  const pathOf = (item) =>
    fails("OUT_OF_RANGE", () => stringify({ a: item }, { nonFinite: "error" })).path;
  const long = new Float32Array(9000).fill(Infinity, 8000);
  expect([NaN, [1, -Infinity], long, new Number(NaN)].map(pathOf)).toEqual([
    "$.a",
    "$.a[1]",
    "$.a[8000]",
    "$.a",
  ]);
});

test("a typed array that is detached while its emit is paused is refused", () => {
  const items = new Float64Array(9000);
  const chunks = createPool().lazy([items]).chunks();
  chunks.next();
  structuredClone(items.buffer, { transfer: [items.buffer] });
  expect(fails("WRONG_TYPE", () => [...chunks]).path).toBe("$[0]");
});

test('`bigint: "string"` quotes bigints, wherever they came from, and no number', () => {
  const value = [1n, 2n ** 70n, BigInt64Array.of(-1n, 2n), 3];
  const json = '["1","1180591620717411303424",["-1","2"],3]';
  const format = { bigint: "string" };
  pool.reset();
  expect([stringify(value, format), pool.from(value).copy().toString(format)]).toEqual([
    json,
    json,
  ]);
  const [given, plain] = [pool.integer(1n), pool.integer(2n).set(2)];
  expect(pool.array(given, plain, pool.raw("3")).toString(format)).toBe('["1",2,3]');
});
