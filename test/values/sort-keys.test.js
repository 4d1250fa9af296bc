import fc from "fast-check";
import { asObject, chunks, createPool, raw, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { cursor, decode, fails, range, textOf } from "../support/expect.js";
import { check, value } from "../support/property.js";

const SORTED = { sortKeys: true };

/** RFC 8785, for what JSON.parse gives. */
function canonical(item) {
  if (Array.isArray(item)) return `[${item.map(canonical)}]`;
  if (typeof item !== "object" || !item) return JSON.stringify(item);
  const names = Object.keys(item).sort();
  return `{${names.map((name) => `${JSON.stringify(name)}:${canonical(item[name])}`)}}`;
}

test("with `sortKeys`, any value comes out in the order of its keys' UTF-16 units", () => {
  const property = fc.property(value, (item) => {
    const json = canonical(JSON.parse(JSON.stringify(item)));
    expect([stringify(item, SORTED), decode(Buffer.concat([...chunks(item, SORTED)]))]).toEqual([
      json,
      json,
    ]);
  });
  check(500, property);
});

test("`sortKeys` puts 10 before 2, and a surrogate pair before U+FB33, in a record and a Map", () => {
  const pairs = ["\ufb33", "😀", "é", "a", "B", 2, 10, ""].map((key) => [key, 0]);
  const json = '{"":0,"10":0,"2":0,"B":0,"a":0,"é":0,"😀":0,"\ufb33":0}';
  expect([stringify(Object.fromEntries(pairs), SORTED), stringify(new Map(pairs), SORTED)]).toEqual(
    [json, json],
  );
});

test("rows whose shapes differ a little are each sorted", () => {
  const shapes = [["b", "a"], ["b", "a", "0"], ["b"], ["b", "c"], ["a", "b"], []];
  const rows = range(60).map((i) =>
    Object.fromEntries(shapes[((i * i) % 7) % 6].map((key) => [key, { [key]: i, A: i }])),
  );
  expect(stringify(rows, SORTED)).toBe(canonical(rows));
});

test("`sortKeys` combines with a replacer, a list of keys, other options and a stream", async () => {
  const seen = [];
  const replacer = (key, item) => (seen.push(key), key === "b" ? { z: 1, y: new Date(0) } : item);
  const rows = cursor([
    {
      b: 1,
      a: new Map([
        ["d", 1 / 3],
        ["c", raw('{"z":1,"y":2}')],
      ]),
    },
  ]);
  expect(await textOf(stream(rows, { ...SORTED, replacer, lines: true, decimals: 1 }))).toBe(
    '{"a":{"c":{"y":2,"z":1},"d":0.3},"b":{"y":"1970-01-01T00:00:00.000Z","z":1}}\n',
  );
  expect(seen.join()).toBe(",0,a,c,y,z,d,b,y,z");
  expect(stringify({ a: 1, b: 2, c: 3 }, { ...SORTED, replacer: ["c", "a"] })).toBe(
    '{"a":1,"c":3}',
  );
  expect(stringify(new Uint8Array(11), { ...SORTED, iterables: false })).toMatch(
    /^{"0":0,"1":0,"10":0,"2"/,
  );
});

test("what cannot be sorted is refused, with its path", () => {
  const cycle = new Map();
  cycle.set("self", cycle);
  const pathOf = (code, item) => fails(code, () => stringify({ a: item }, SORTED)).path;
  expect([
    pathOf("WRONG_TYPE", asObject([])),
    pathOf(
      "WRONG_TYPE",
      new Map([
        ["z", 1],
        [{}, 2],
      ]),
    ),
    pathOf("CYCLE", cycle),
  ]).toEqual(["$.a", "$.a[1]", "$.a.self"]);
  fails("WRONG_TYPE", () => stringify(1, { sortKeys: "yes" }));
  fails("WRONG_TYPE", () => createPool().null().toString(SORTED));
});
