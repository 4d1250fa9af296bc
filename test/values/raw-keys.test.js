// A replacer, a list of keys and `sortKeys` inside raw text. The reference is the parsed value.

import fc from "fast-check";
import { asRows, batches, deferred, raw, stringify } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { CALLS, refusal } from "../support/calls.js";
import { decode, fails, range } from "../support/expect.js";
import { check, options, value } from "../support/property.js";

const same = (_, item) => item;
const mask = (key, item) => (key === "password" ? "***" : item);
const ROW = '{"password": "x", "id": 9007199254740993, "doc": [{"password": 1}], "total": 12.50}';
const MASKED = '{"password":"***","id":9007199254740993,"doc":[{"password":"***"}],"total":12.50}';

describe.each(CALLS.filter(({ isPool }) => !isPool))("$name", ({ name, write, root }) => {
  test.each([
    ["as the value", (it) => it, (json) => json],
    ["as a member", (it) => ({ doc: it }), (json) => `{"doc":${json}}`],
    ["as an item of a Set", (it) => new Set([it]), (json) => `[${json}]`],
    ["in a Map", (it) => new Map([["doc", it]]), (json) => `{"doc":${json}}`],
    ["from `toJSON`", (it) => ({ toJSON: () => it }), (json) => json],
    ["from `deferred`", (it) => deferred(() => it), (json) => json],
    ["in a column", (it) => asRows({ doc: [it] }), (json) => `[{"doc":${json}}]`],
  ])("applies each option to raw text %s", async (_, place, around) => {
    for (const padding of ["", " ".repeat(30_000)]) {
      const item = place(raw(ROW + padding));
      expect(await write(item, { replacer: mask })).toBe(around(MASKED));
      expect(await write(item, { sortKeys: true })).toBe(
        around('{"doc":[{"password":1}],"id":9007199254740993,"password":"x","total":12.50}'),
      );
      if (name.includes("envelope")) continue; // a list of keys does not filter it
      expect(await write(item, { replacer: ["id", "doc"] })).toBe(
        around('{"id":9007199254740993,"doc":[{}]}'),
      );
    }
  });

  test("refuses a key that comes twice, and text that is no JSON", async () => {
    const twice = { a: raw('[{"id":1,"\\u0069d":2}]') };
    expect(await write(twice)).toBe('{"a":[{"id":1,"\\u0069d":2}]}');
    await expect(write(twice, { replacer: mask })).rejects.toMatchObject(
      refusal("WRONG_TYPE", `${root}.a`, "`id`", "rename"),
    );
    await expect(write({ a: raw("[1,]") }, { sortKeys: true })).rejects.toMatchObject({
      code: "INVALID_JSON",
      path: `${root}.a`,
      offset: 3,
    });
  });

  test("leaves alone the raw text that the replacer has made", async () => {
    const made = () => raw('{"password": 1.0, "a": 1}');
    const replacer = (key, item) =>
      key === "a" ? made() : key === "b" ? [made()] : mask(key, item);
    expect(await write({ a: 0, b: 0 }, { replacer, sortKeys: true })).toBe(
      '{"a":{"password":1.0,"a":1},"b":[{"password":1.0,"a":1}]}',
    );
  });
});

test("any value's text gives the bytes and the calls of that value, under any options", () => {
  const keys = fc.array(fc.constantFrom("a", "b", "", "0", "length"));
  const property = fc.property(
    value,
    options,
    fc.boolean(),
    keys,
    (item, format, sortKeys, list) => {
      const json = JSON.stringify(item, null, 1);
      const both = (more) =>
        [raw(json), JSON.parse(json)].map((it) => stringify(it, { ...format, ...more() }));
      const calls = [];
      function recording() {
        const own = calls[calls.push([]) - 1];
        return { sortKeys, replacer: (key, it) => (own.push([key, it]), it) };
      }
      for (const more of [
        recording,
        () => ({ sortKeys, replacer: list }),
        () => ({ sortKeys: true }),
      ]) {
        const [ours, reference] = both(more);
        expect(ours).toBe(reference);
      }
      expect(calls[0]).toEqual(calls[1]);
    },
  );
  check(400, property);
});

test("every number keeps its digits, and is a number to a replacer if it prints the same", () => {
  const spelt = fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.\d{1,20})?([eE][+-]?\d{1,3})?$/);
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
  const decimals = fc.option(fc.nat(15), { nil: undefined });
  const property = fc.property(fc.oneof(spelt, finite), decimals, (text, decimals) => {
    const seen = [];
    const replacer = (key, item) => (key && seen.push(item), item);
    expect(stringify([raw(text), raw(`[${text}]`)], { replacer, decimals })).toBe(
      `[${text},[${text}]]`,
    );
    const type = stringify(Number(text), { decimals }) === text ? "number" : "object";
    expect([seen[0], seen[2]].map((it) => [typeof it, `${it}`])).toEqual(
      Array(2).fill([type, text]),
    );
  });
  check(3000, property);
});

test("keys keep their order and their meaning, and a replacer may edit the record", () => {
  const json = '{"name":1,"2025":2,"2024":3,"__proto__":{"toJSON":4},"constructor":5}';
  expect(stringify(raw(json), same)).toBe(json);
  function editing(key, item) {
    if (!key) [item[2025], item.more] = [undefined, delete item.name];
    return item;
  }
  expect(stringify(raw('{"name":1,"b":0,"2025":2,"2024":3}'), editing)).toBe(
    '{"b":0,"2024":3,"more":true}',
  );
});

test.each(range(10))("the key %d stays behind a name", (digit) => {
  const json = `{"name":1,"${digit}":2}`;
  expect(stringify(raw(json), same)).toBe(json);
});

test("raw text that a replacer only hands on, or gives to a call of its own, is masked", () => {
  const unwrap = (key, item) => item?.payload ?? mask(key, item);
  expect(stringify({ payload: raw(ROW) }, unwrap)).toBe(MASKED);
  const nested = (key, item) => (key === "body" ? stringify(raw(item), nested) : mask(key, item));
  expect(JSON.parse(stringify({ body: ROW }, nested)).body).toBe(MASKED);
});

test("the lines of `linesOf` are masked, and `items` stay the source's own", () => {
  const row = raw(ROW);
  const [{ bytes, items }] = batches([row], {
    maxBytes: 999,
    replacer: mask,
    linesOf: (it) => [it],
  });
  expect([decode(bytes), items[0] === row]).toEqual([`${MASKED}\n`, true]);
});

test("text of the greatest depth, and with millions of escapes or items, is read", () => {
  for (const json of [
    `${'[{"a":'.repeat(2048)}1.0${"}]".repeat(2048)}`,
    JSON.stringify(['"\\'.repeat(4e6)]),
    JSON.stringify(range(3e5).map(String)),
  ])
    expect(stringify(raw(json), { replacer: same, sortKeys: true }) === json).toBe(true);
  fails("TOO_DEEP", () => stringify([raw("[".repeat(4096) + "]".repeat(4096))], same));
});

test("`raw` reads as its text, and computes as its number", () => {
  const price = raw("12.50");
  expect([Number(price), `${price}`, price * 2, price + 1, price > 9]).toEqual([
    12.5,
    "12.50",
    25,
    13.5,
    true,
  ]);
  expect([`${raw("[1, 2]")}`, raw('"a"') + "", Number(raw("null"))]).toEqual([
    "[1, 2]",
    '"a"',
    NaN,
  ]);
});
