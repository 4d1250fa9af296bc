// `stringify` in the place of JSON.stringify.

import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import {
  asArray,
  asObject,
  chunks,
  deferred,
  encode,
  encodeInto,
  stream,
  stringify,
} from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { cursor, decode, fails, range, textOf } from "../support/expect.js";
import { check, value } from "../support/property.js";

const space = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    true,
    NaN,
    Infinity,
    -1,
    0,
    1,
    2.9,
    11,
    "",
    "\t",
    "ab",
    " ".repeat(12),
    [2],
    {},
  ),
  fc.constantFrom(
    new Number(3),
    new String("--"),
    new Boolean(true),
    Object.assign(new Number(1), { valueOf: () => 4 }),
  ),
);
const keys = fc.array(
  fc.constantFrom(
    "a",
    "0",
    0,
    1.5,
    "length",
    "toJSON",
    "",
    new String("a"),
    new Number(0),
    null,
    {},
    true,
  ),
);

/** What a replacer returns, by the number of the call. */
const moves = fc.array(
  fc.oneof(
    { weight: 6, arbitrary: fc.constant((item) => item) },
    fc
      .constantFrom(undefined, Symbol(), () => {}, null, "x", new Number(1), new Date(0))
      .map((result) => () => result),
    fc.constant((item) => ({ wrapped: [item] })),
  ),
  { maxLength: 20 },
);

test("a replacer function is called as the native one is, and gives the same text", () => {
  const property = fc.property(value, moves, space, (item, script, gap) => {
    const [ours, native] = [stringify, JSON.stringify].map((serialize) => {
      const calls = [];
      const text = serialize(
        item,
        function (key, member) {
          calls.push([this, key, member]);
          return (script[calls.length - 1] ?? ((same) => same))(member);
        },
        gap,
      );
      return { text, calls };
    });
    deepStrictEqual(ours, native); // which is quick where both have the same large holder
  });
  check(1500, property);
});

test("a list of keys, or anything else in its place, is read as the native one reads it", () => {
  const replacer = fc.oneof(
    keys,
    fc.constantFrom(undefined, null, 2, "a", true),
    fc.constantFrom(new String("a"), new Number(1), new Date(0), Uint8Array.of(0), new Set(["a"])),
  );
  const property = fc.property(value, replacer, space, (item, list, gap) => {
    const wrapped = { a: item, 0: [item], b: 1 };
    expect(stringify(wrapped, list, gap)).toBe(JSON.stringify(wrapped, list, gap));
  });
  check(1500, property);
});

test("`stringify` can be passed to `map`, and takes options beside `space`", () => {
  expect([1, [2]].map(stringify)).toEqual([1, [2]].map(JSON.stringify));
  expect(stringify(["é"], { ascii: true }, 1)).toBe('[\n "\\u00e9"\n]');
  expect(stringify([1], null, " 😀😀😀😀😀")).toBe(
    JSON.stringify([1], null, " 😀😀😀😀😀").toWellFormed(),
  );
  fails("WRONG_TYPE", () => encode(1, { replacer: "a" }));
});

test.each([[(key, item) => (key === "b" ? undefined : item)], [["a"]], [[]], [null]])(
  "every top-level call takes the replacer %s, and a `space`",
  async (replacer) => {
    const [item, target] = [{ a: 1, b: 2 }, new Uint8Array(99)];
    for (const rest of [[replacer], [replacer, 2]]) {
      expect([
        decode(encode(item, ...rest)),
        decode(target.subarray(0, encodeInto(item, target, ...rest))),
        decode(chunks(item, ...rest).next().value),
        await textOf(stream(item, ...rest)),
      ]).toEqual(Array(4).fill(JSON.stringify(item, ...rest)));
    }
    fails("WRONG_TYPE", () => encode(item, "a"));
  },
);

test("the option `replacer` works across pauses", async () => {
  const rows = range(5000).map((id) => ({ id, secret: "x", tags: [id, { secret: 1, id }] }));
  for (const replacer of [["id", "tags"], (key, item) => (key === "secret" ? undefined : item)]) {
    const json = JSON.stringify(rows, replacer);
    expect(decode(Buffer.concat([...chunks(rows, { replacer })]))).toBe(json);
    expect(await textOf(stream(cursor(rows), { replacer }))).toBe(json);
  }
});

test("a replacer sees inside what JSON.stringify cannot read", async () => {
  const make = () => ({
    map: new Map([
      ["secret", 1],
      ["a", 2],
    ]),
    pairs: asObject([["secret", 1]]),
    set: new Set([3]),
    floats: Float32Array.of(23.8, 3),
    late: deferred(async () => ({ secret: 1, a: 3 })),
  });
  const replacer = (key, item) => (key === "secret" ? undefined : item === 3 ? 4 : item);
  expect(await textOf(stream(make(), { replacer }))).toBe(
    '{"map":{"a":2},"pairs":{},"set":[4],"floats":[23.8,4],"late":{"a":4}}',
  );
  expect(stringify(make(), ["map", "pairs", "a"])).toBe('{"map":{"a":2},"pairs":{}}');
});

describe("`this`", () => {
  const date = new Date(0);
  const containers = {
    "an array": () => [date, date],
    "a generator": () => [date, date].values(),
    "an async generator": () => cursor([date, date]),
    "a Set": () => new Set([date]),
    "a frozen Set": () => Object.freeze(new Set([date])),
    "a Map": () =>
      new Map([
        [1, date],
        ["a", date],
        ["size", date],
        ["__proto__", date],
      ]),
    asArray: () => asArray([date, date]),
    asObject: () =>
      asObject([
        ["a", date],
        ["length", date],
        [0, date],
        [1001, date],
        ["at", date],
        ["__proto__", date],
      ]),
  };

  test.each(Object.keys(containers))(
    "a replacer's `this` has the item of %s, before its toJSON",
    async (name) => {
      const seen = [];
      function replacer(key, item) {
        if (typeof item === "string") seen.push(this[key]);
        return item;
      }
      const json = await textOf(
        stream(containers[name](), { replacer, sortKeys: name === "a Map" }),
      );
      expect(seen).toEqual(json.match(/1970/g).map(() => date));
    },
  );

  test("a replacer's `this` is the container itself, which is left as it was", () => {
    const [map, set] = [new Map([["a", 1]]), new Set([2])];
    const holders = [];
    function replacer(key, item) {
      if (typeof item === "number") holders.push(this);
      if (item === 2) throw new Error("mine");
      return item;
    }
    expect(() => stringify([map, set], replacer)).toThrow("mine");
    expect([holders[0] === map, holders[1] === set, holders.flatMap(Reflect.ownKeys)]).toEqual([
      true,
      true,
      [],
    ]);
  });
});

test("a patched BigInt.prototype.toJSON comes before `bigint`, as a replacer would", () => {
  BigInt.prototype.toJSON = function () {
    return Number(this);
  };
  try {
    expect(stringify([2n ** 53n + 1n], { bigint: "string" })).toBe(
      JSON.stringify([2n ** 53n + 1n]),
    );
  } finally {
    delete BigInt.prototype.toJSON;
  }
});
