// Ready-made JSON inside a plain value. `pool.raw` is its judge.

import fc from "fast-check";
import { chunks, createPool, raw, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { almostJson } from "../support/almost-json.js";
import { cursor, decode, fails, textOf } from "../support/expect.js";
import { check, options, value } from "../support/property.js";

const pool = createPool({ stringBytes: 1 << 22 });

function outcomeOf(call) {
  try {
    return call();
  } catch ({ code, offset }) {
    return { code, offset };
  }
}

test("`raw` takes and refuses what pool.raw does, at any size", () => {
  const padding = fc.constantFrom(0, 0, 1360, 9000);
  const property = fc.property(almostJson, padding, padding, (text, before, after) => {
    const json = `${" ".repeat(before)}${text}${"\n".repeat(after)}`;
    pool.reset();
    expect(outcomeOf(() => stringify(raw(json)))).toEqual(outcomeOf(() => `${pool.raw(json)}`));
  });
  check(1500, property);
});

test("`raw` gives pool.raw's bytes with any options, wherever it stands", () => {
  const property = fc.property(value, options, fc.constantFrom(0, "\t \r"), (item, format, gap) => {
    const json = JSON.stringify(item, null, gap);
    for (const place of [(it) => it, (it) => [1, it, { it, 2: it }]]) {
      pool.reset();
      const expected = pool.lazy(place(pool.raw(json))).toString(format);
      expect([
        stringify(place(raw(json)), format),
        pool.lazy(place(raw(json))).toString(format),
        pool.from(place(raw(json))).toString(format),
      ]).toEqual(Array(3).fill(expected));
    }
  });
  check(200, property);
});

test("long raw text keeps the blanks in its strings, wherever a piece ends", () => {
  const items = Array(3000).fill(["a \\", ' " ', "\\\\ 😀 \ud800"]);
  for (let shift = 0; shift < 45; shift++) {
    const json = " ".repeat(shift) + JSON.stringify(items, null, 1);
    expect(stringify(raw(json)) === JSON.stringify(items)).toBe(true);
  }
});

test.each(['1,"admin":true', "1}", '"a', "", " ", `[${"1,".repeat(30_000)}1],"admin":true`])(
  "raw text that would add a member is refused before any of it is out (%#)",
  (json) => {
    const iterator = chunks([1, { a: raw(json) }], { lines: true });
    expect(decode(iterator.next().value)).toBe("1\n");
    const error = fails("INVALID_JSON", () => iterator.next());
    expect([error.path, error.offset]).toEqual(["$[1].a", outcomeOf(() => pool.raw(json)).offset]);
  },
);

test("raw text may come from a replacer or toJSON, and no option respells it", async () => {
  const replacer = (key, item) => (key === "price" ? raw(item) : item);
  const rows = cursor([{ price: "19.990", doc: { toJSON: () => raw('{"b": 1e0, "a": 2}') } }]);
  expect(await textOf(stream(rows, { replacer, decimals: 1, bigint: "string" }))).toBe(
    '[{"price":19.990,"doc":{"b":1e0,"a":2}}]',
  );
});

test("`raw` takes only a string, which nests 4,096 levels at most", () => {
  fails("WRONG_TYPE", () => raw({}));
  expect(fails("TOO_DEEP", () => stringify([raw("[".repeat(4097))])).path).toBe("$[0]");
});

test("a long raw string of brackets and commas loses nothing under `lines`", () => {
  const json = `"${"[,".repeat(9000)}"`;
  const values = [raw(json), ...(JSON.rawJSON ? [JSON.rawJSON(json)] : [])];
  for (const item of values) expect(stringify(item, { lines: true })).toBe(`${json}\n`);
});
