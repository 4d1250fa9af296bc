// A replacer's `this` is the user's own value, which must be as it was after the call.

import { deepStrictEqual } from "node:assert";
import { inspect } from "node:util";
import { reactive, readonly } from "@vue/reactivity";
import fc from "fast-check";
import { asArray, asObject, stream, stringify } from "jemi-wasm";
import { expect, test, vi } from "vitest";
import { textOf } from "../support/expect.js";
import { check } from "../support/property.js";

const same = (_, item) => item;

class Bag {
  constructor(items) {
    this.items = items;
  }
  get size() {
    return this.items.length;
  }
  *[Symbol.iterator]() {
    yield* this.items;
  }
}

const HOLDERS = {
  "an array": (pairs) => pairs,
  "a subclass of Array": (pairs) => class extends Array {}.from(pairs),
  "a proxy of an array": (pairs) => new Proxy(pairs, {}),
  "a reactive array": reactive,
  "a Map": (pairs) => new Map(pairs),
  "a Map with fields": (pairs) => Object.assign(new Map(pairs), { a: "own", 0: "own" }),
  "a frozen Map": (pairs) => Object.freeze(new Map(pairs)),
  "a reactive Map": (pairs) => reactive(new Map(pairs)),
  "a Set": (pairs) => new Set(pairs),
  "an instance": (pairs) => new Bag(pairs),
  "a sealed instance": (pairs) => Object.seal(new Bag(pairs)),
  "a record with no prototype": (pairs) => ({
    __proto__: null,
    [Symbol.iterator]: () => pairs.values(),
  }),
};
const NAMES = ["length", "get", "size", "a", "at", "items", "__proto__", "constructor", "toJSON"];
const key = fc.oneof(
  fc.constantFrom(...NAMES, "1001", "4294967294", "4294967295", "-1", "1.5", "01", ""),
  fc.nat(5).map(String),
);

const stateOf = (holder) => [
  inspect(holder, { showHidden: true, depth: 4 }),
  Reflect.ownKeys(holder),
  Object.getPrototypeOf(holder),
];

test.each(Object.keys(HOLDERS))(
  "after a replacer, %s is as it was, and hides no name but the key in hand",
  (name) => {
    const bare = name.endsWith("instance") ? [] : [(holder) => holder];
    const wrap = fc.constantFrom(asObject, asArray, ...bare);
    const property = fc.asyncProperty(
      fc.uniqueArray(key),
      wrap,
      fc.nat(30),
      async (keys, as, at) => {
        const holder = HOLDERS[name](keys.map((each, index) => [each, index + 0.5]));
        const names = NAMES.filter((each) => each in holder && holder[each] === holder[each]);
        const [before, members] = [stateOf(holder), names.map((each) => holder[each])];
        let calls = 0;
        function watching(inHand, item) {
          for (const [index, each] of names.entries()) {
            if (each !== inHand || each === "get")
              expect(holder[each] === members[index], each).toBe(true);
          }
          return item;
        }
        const throwing = (_, item) => (calls++ === at ? JSON.parse("") : item);

        const json = stringify(as(holder));
        expect(stringify(as(holder), watching)).toBe(json);
        expect(await textOf(stream(as(holder), { replacer: watching }))).toBe(json);
        try {
          stringify(as(holder), throwing);
        } catch (error) {
          expect(error).toBeInstanceOf(SyntaxError);
        }
        deepStrictEqual(stateOf(holder), before);
      },
    );
    return check(100, property);
  },
);

test("pairs whose keys are ids keep their length", () => {
  const pairs = Object.entries({ 1001: "ann", 1002: "bob" });
  expect([stringify(asObject(pairs), same), pairs.length]).toEqual([
    '{"1001":"ann","1002":"bob"}',
    2,
  ]);
});

test.each(Object.keys(HOLDERS))("`this[key]` is the item for every key of %s", (name) => {
  const keys = [...NAMES, "values", "has", "includes", "push"].filter((each) => each !== "get");
  const pairs = keys.map((each, index) => [each, index + 0.5]);
  function replacer(key) {
    return this[key];
  }
  expect(stringify(asObject(HOLDERS[name](pairs)), replacer)).toBe(stringify(asObject(pairs)));
});

test("a Map is `this` under its own names, and only `get` stays its own", () => {
  const map = new Map(Object.entries({ get: 1, size: 7, a: 2 }));
  function replacer(name, item) {
    return name ? [this === map, this.get(name), this.size].join() : item;
  }
  expect(stringify(map, replacer)).toBe('{"get":"true,1,3","size":"true,7,7","a":"true,2,3"}');
  expect([map.size, Reflect.ownKeys(map)]).toEqual([3, []]);
});

test.each(["a Map", "a Map with fields", "a frozen Map", "a reactive Map"])(
  "`this.get(key)` is the item for every key of %s",
  (name) => {
    const map = HOLDERS[name](Object.entries({ get: 1, size: 7, values: 8, a: 2 }));
    function replacer(key, item) {
      return key ? this.get(key) : item;
    }
    expect(stringify(map, replacer)).toBe('{"get":1,"size":7,"values":8,"a":2}');
  },
);

test("a proxy that ignores a delete keeps no item, and at most one empty symbol", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const bag = new Bag([1, 2, 3]);
  function replacer(name) {
    return this[name];
  }
  for (const _ of [1, 2])
    expect(stringify(asArray(readonly(bag)), replacer), `${_}`).toBe("[1,2,3]");
  warn.mockRestore();
  expect(Object.getOwnPropertyNames(bag)).toEqual(["items"]);
  expect(Object.getOwnPropertySymbols(bag).map((symbol) => bag[symbol])).toEqual([undefined]);
});
