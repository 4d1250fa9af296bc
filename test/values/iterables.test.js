// Which iterables are written as arrays, and `iterables: false`, for those who replace JSON.stringify.

import { Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import {
  asArray,
  asBase64,
  asObject,
  asString,
  createPool,
  deferred,
  raw,
  stream,
  stringify,
} from "jemi-wasm";
import { Box3, Color, Quaternion, Vector3 } from "three";
import { describe, expect, test, vi } from "vitest";
import { CALLS, refusal } from "../support/calls.js";
import { cursor, fails, nest, textOf } from "../support/expect.js";
import { check, value } from "../support/property.js";

const NATIVE = { iterables: false };

class Page {
  items = [1, 2];
  total = 9;
  *[Symbol.iterator]() {
    yield* this.items;
  }
}

class PageWithNext extends Page {
  next() {}
}

class Countdown {
  left = 2;
  next() {
    return { done: !this.left, value: 3 - this.left-- };
  }
  [Symbol.iterator]() {
    return this;
  }
}

class Sealed {
  #items = [1, 2];
  get(index) {
    return this.#items[index];
  }
  [Symbol.iterator]() {
    return this.#items.values();
  }
}

function formData() {
  const form = new FormData();
  form.set("authorization", "x");
  return form;
}

const withField = (iterable) => Object.assign(iterable, { total: 9 });
const mask = (key, item) => (key === "authorization" ? "***" : item);

describe.each(CALLS)("$name", ({ write, root, isPool }) => {
  test.each([
    ["a page", new Page(), "[1,2]"],
    ["a page with a method `next`", new PageWithNext(), "[1,2]"],
    ["a vector of three.js", new Vector3(1, 2, 3), "[1,2,3]"],
    ["a record with an iterator", withField({ [Symbol.iterator]: () => [1].values() }), "[1]"],
  ])("refuses %s, and takes either way out", async (_, iterable, items) => {
    const error = refusal("WRONG_TYPE", `${root}.a`, "asArray", "iterables: false");
    await expect(write({ a: iterable })).rejects.toMatchObject(error);
    await expect(write({ a: { toJSON: () => iterable } })).rejects.toMatchObject(error);
    expect(await write(asArray(iterable))).toBe(items);
    const record = Object.fromEntries(Object.entries(iterable));
    expect(await write(record)).toBe(JSON.stringify(iterable));
    if (!isPool) expect(await write(iterable, NATIVE)).toBe(JSON.stringify(iterable));
  });

  test.each([
    ["Headers", new Headers({ authorization: "x" })],
    ["URLSearchParams", new URLSearchParams("authorization=x")],
    ["FormData", formData()],
  ])("refuses %s, and takes either way out", async (_, keyed) => {
    const error = refusal("WRONG_TYPE", `${root}.h`, "asObject", "asArray");
    await expect(write({ h: keyed })).rejects.toMatchObject(error);
    await expect(write({ h: keyed }, { replacer: mask })).rejects.toMatchObject(error);
    expect(await write(asArray(keyed))).toBe('[["authorization","x"]]');
    expect(await write(asObject(keyed), { replacer: mask })).toBe(
      `{"authorization":"${isPool ? "x" : "***"}"}`,
    );
  });

  test.each([
    ["an array with a field", () => withField([1, 2])],
    ["a typed array with a field", () => withField(Int8Array.of(1, 2))],
    ["a Set with a field", () => withField(new Set([1, 2]))],
    ["a Set of another realm", () => withField(runInNewContext("new Set([1, 2])"))],
    ["a built-in iterator with a field", () => withField([1, 2].values())],
    ["an iterator with its state in a field", () => new Countdown()],
    ["an iterable with no fields", () => new Sealed()],
    [
      "an iterable that is async too",
      () => Object.assign(new Page(), { [Symbol.asyncIterator]: () => cursor([1, 2]) }),
    ],
    [
      "an iterable whose `toJSON` gives itself",
      () =>
        Object.assign(new Page(), {
          toJSON() {
            return this;
          },
        }),
    ],
  ])("writes %s as its items", async (_, make) => {
    expect(await write(make())).toBe("[1,2]");
  });
});

test.each([
  [
    "three.js values",
    () => [new Vector3(1, 2, 3), new Box3(), new Quaternion(), new Color(1, 0, 0)],
  ],
  ["Headers and URLSearchParams", () => [new Headers({ a: "b" }), new URLSearchParams("a=b")]],
  ["a class with an iterator", () => new Page()],
  ["a Map and a Set with fields", () => [Object.assign(new Map([[1, 2]]), { a: 1 }), new Set([1])]],
  [
    "typed arrays",
    () => [Float32Array.of(23.8), new Uint8Array(9000), Buffer.of(1), new Int8Array()],
  ],
  ["generators and streams", () => [[1].values(), cursor([1]), new ReadableStream()]],
  ["promises and thenables", () => [Promise.resolve(1), { a: 1, then: (resolve) => resolve(2) }]],
  [
    "boxed strings and arguments",
    () => [
      new String("ab"),
      (function () {
        return arguments;
      })(1),
    ],
  ],
])("with `iterables: false`, %s give the native bytes", async (_, make) => {
  const same = (_key, item) => item;
  for (const item of [make(), { 1: make(), a: make() }, nest(20, make())]) {
    expect([
      stringify(item, NATIVE),
      stringify(item, { ...NATIVE, replacer: same }),
      await textOf(stream(item, NATIVE)),
    ]).toEqual(Array(3).fill(JSON.stringify(item)));
  }
});

test("with `iterables: false`, any value gives the native bytes, with Maps, Sets and typed arrays in it", () => {
  const more = fc.anything({ withMap: true, withSet: true, withTypedArray: true, maxDepth: 3 });
  const property = fc.property(value, more, (...items) => {
    expect(stringify(items, NATIVE)).toBe(JSON.stringify(items));
  });
  check(300, property);
});

test("with `iterables: false`, a replacer that masks a key is not bypassed", () => {
  const replacer = (key, item) => (key === "authorization" ? "***" : item);
  const request = { headers: new Headers({ authorization: "secret" }) };
  expect(stringify(request, { ...NATIVE, replacer })).toBe('{"headers":{}}');
});

test("with `iterables: false`, no iterator or `then` is looked up, and no root is closed", async () => {
  const keys = [];
  const spy = new Proxy({ a: 1 }, { get: (target, key) => (keys.push(key), target[key]) });
  expect([await textOf(stream([spy], NATIVE)), keys]).toEqual(['[{"a":1}]', ["toJSON", "a"]]);

  const [plain, wrapped] = [0, 1].map(() => Readable.from([1]).on("error", vi.fn()));
  await Promise.all([stream(plain, NATIVE).cancel(), stream(asArray(wrapped), NATIVE).cancel()]);
  expect([plain.destroyed, wrapped.destroyed]).toEqual([false, true]);
});

test("with `iterables: false`, bigints stay exact, and the wrappers still work", async () => {
  const item = [
    2n ** 64n,
    asArray(cursor([new Set([1])])),
    asArray(Promise.resolve(Float32Array.of(23.8))),
    asObject(new Map([["a", 1]])),
    asString(["a", "b"]),
    asBase64(Uint8Array.of(1)),
    raw("1.0"),
    deferred(async () => ({ later: Promise.resolve(1) })),
  ];
  expect(await textOf(stream(item, NATIVE))).toBe(
    '[18446744073709551616,[{}],[23.8],{"a":1},"ab","AQ==",1.0,{"later":{}}]',
  );
});

test("`iterables` is a boolean, for the top-level functions only", () => {
  fails("WRONG_TYPE", () => stringify(1, { iterables: 0 }));
  fails("WRONG_TYPE", () => createPool().null().toString(NATIVE));
});
