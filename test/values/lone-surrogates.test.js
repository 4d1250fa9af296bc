import fc from "fast-check";
import { asObject, asString, chunks, createPool, raw, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { decode, expected, fails, textOf } from "../support/expect.js";
import { check, options, text } from "../support/property.js";

const REFUSE = { loneSurrogates: "error" };
const pools = [1, 7, 4096].map((bufferBytes) => createPool({ bufferBytes, stringBytes: 1 << 18 }));

/** With text that only looks like the escape of one, and long enough for several batches. */
const tricky = fc
  .tuple(
    fc.array(fc.oneof(text(5), fc.constantFrom("\\", "\\ud800", "ud", "😀")), { maxLength: 6 }),
    fc.constantFrom(1, 1, 1, 400),
  )
  .map(([parts, times]) => parts.join("").repeat(times));

const waysOf = (value, format) => [
  () => stringify(value, format),
  () => stringify(value, { ...format, replacer: (_, same) => same }),
  ...pools.flatMap((pool) =>
    [pool.from, pool.lazy].map((make) => () => (pool.reset(), make(value).toString(format))),
  ),
];

test("`replace` gives what toWellFormed does, and `error` refuses just where that differs", () => {
  const property = fc.property(tricky, tricky, options, (key, item, format) => {
    const value = [{ [`k${key}`]: item }, "after"];
    const mended = [{ [`k${key.toWellFormed()}`]: item.toWellFormed() }, "after"];
    for (const way of waysOf(value, { ...format, loneSurrogates: "replace" }))
      expect(way()).toBe(expected(mended, format));
    for (const way of waysOf(value, { ...format, ...REFUSE })) {
      if (key.isWellFormed() && item.isWellFormed()) expect(way()).toBe(expected(value, format));
      else expect(fails("OUT_OF_RANGE", way).message).toContain("lone surrogate");
    }
  });
  check(200, property);
});

test("the halves of a pair are lone in two strings, and whole in two pieces", async () => {
  const halves = ["\ud83d", "\ude00"];
  const value = [Array(300).fill(halves), asString(halves), asString(["a", "\ud83d"])];
  expect(await textOf(stream(value, { loneSurrogates: "replace" }))).toBe(
    JSON.stringify([Array(300).fill(["\ufffd", "\ufffd"]), "😀", "a\ufffd"]),
  );
});

test("the error for a lone surrogate has the path", () => {
  const lone = "\udc00";
  const keyed = [{ [lone]: 1 }, new Map([[lone, 1]]), asObject([[lone, 1]])];
  const plain = [
    lone,
    new String(lone),
    { toJSON: () => lone },
    asString([lone]),
    "x".repeat(50_000) + lone,
  ];
  const pathOf = (item) => fails("OUT_OF_RANGE", () => stringify({ a: [item] }, REFUSE)).path;
  expect(plain.map(pathOf)).toEqual(plain.map(() => "$.a[0]"));
  expect(keyed.map(pathOf)).toEqual(keyed.map(() => `$.a[0].${lone}`));
  expect(stringify({ [lone]: undefined }, REFUSE)).toBe("{}");
});

test.each(["replace", "error"])(
  "the setting `%s` leaves lone surrogates in raw text alone, unless that is read into values",
  (loneSurrogates) => {
    for (const pad of ["", "x".repeat(20_000)]) {
      const value = [raw(`["${pad}\\ud800", "\ud800"]`)];
      const [plain, replaced, ...others] = waysOf(value, { loneSurrogates });
      for (const way of [plain, ...others]) expect(way()).toBe(`[["${pad}\\ud800","\\ud800"]]`);
      if (loneSurrogates === "error") fails("OUT_OF_RANGE", replaced);
      else expect(replaced()).toBe(`[["${pad}\ufffd","\ufffd"]]`);
    }
  },
);

test("the lines before a refused lone surrogate go out, and the pool stays usable", () => {
  const [pool, items, format] = [
    createPool(),
    ["a", ["b", "\ud800"], "c"],
    { ...REFUSE, lines: true },
  ];
  for (const output of [chunks(items, format), pool.from(items).chunks(format)]) {
    expect(decode(output.next().value)).toBe('"a"\n');
    fails("OUT_OF_RANGE", () => output.next());
  }
  expect([`${pool.from(items)}`, stringify(items)]).toEqual(Array(2).fill(JSON.stringify(items)));
});

test("by default a lone surrogate is escaped, and an unknown setting is refused", () => {
  expect(stringify("\ud800", { loneSurrogates: "escape" })).toBe('"\\ud800"');
  fails("OUT_OF_RANGE", () => stringify("", { loneSurrogates: "drop" }));
  fails("WRONG_TYPE", () => stringify("", { loneSurrogates: true }));
});
