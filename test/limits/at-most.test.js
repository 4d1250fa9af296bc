import { strictEqual } from "node:assert";
import fc from "fast-check";
import { asBase64, asString, deferred, encodeAtMost, raw, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { decode, expected, fails, nest } from "../support/expect.js";
import { check, options, text, value } from "../support/property.js";

const cut = (...parameters) => decode(encodeAtMost(...parameters).bytes);
const isDate = (item) => new Date(item).toJSON() === item;

/** Every beginning of a parsed value, each holding more than the last. It shares no code with the product. */
function* beginningsOf(item) {
  if (typeof item === "string" && !isDate(item)) {
    const characters = [...item];
    for (const count of characters.keys()) yield `${characters.slice(0, count).join("")}…`;
  }
  if (typeof item !== "object" || !item) return yield item;
  const members = Object.entries(item);
  const join = (some) =>
    Array.isArray(item) ? some.map(([, it]) => it) : Object.fromEntries(some);
  yield join([]);
  for (const [index, [key, member]] of members.entries()) {
    for (const part of beginningsOf(member)) yield join([...members.slice(0, index), [key, part]]);
  }
}

const small = fc.anything({
  key: text(3),
  values: [text(6), fc.double(), fc.integer(), fc.boolean(), fc.constant(null)],
  maxDepth: 3,
  maxKeys: 4,
  withDate: true,
});

test("for every limit, `encodeAtMost` gives the longest beginning that fits", () => {
  const odd = fc.constantFrom({}, {}, { indent: '"],' }, { indent: "é\n" });
  const property = fc.property(small, options, odd, (item, usual, more) => {
    const format = { ...usual, ...(!usual.ascii && more) };
    const plain = JSON.parse(JSON.stringify(item));
    const texts = [...beginningsOf(plain)].map((each) => expected(each, format));
    if (format.lines) texts.unshift("");
    else if (typeof plain === "string" && !isDate(plain)) texts.unshift('""');
    const sizes = texts.map((each) => Buffer.byteLength(each));
    for (let limit = 1; limit <= sizes.at(-1) + 1; limit++) {
      const best = sizes.findLastIndex((size) => size <= limit);
      if (best < 0) {
        fails("BUFFER_TOO_SMALL", () => encodeAtMost(item, limit, format));
        continue;
      }
      const { bytes, isCut } = encodeAtMost(item, limit, format);
      strictEqual(decode(bytes), texts[best]);
      strictEqual(isCut, limit < sizes.at(-1));
    }
  });
  check(500, property);
});

test("the cut of a large value parses, fits, and begins the whole", () => {
  const property = fc.property(value, fc.nat(999), (item, share) => {
    const whole = Buffer.from(JSON.stringify([item]));
    const limit = 2 + Math.floor((whole.length * share) / 1000);
    const json = cut([item], limit);
    expect(JSON.parse(json)).toBeInstanceOf(Array);
    expect(Buffer.byteLength(json)).toBeLessThanOrEqual(limit);
    expect(`${whole}`.startsWith(json.replace(/(…")?[\]}]*$/, ""))).toBe(true);
  });
  check(500, property);
});

test.each([
  ["raw text", [raw('[ 1.50, "a\\uD83D\\uDE00bcdefgh" ]')], {}, 26, '[[1.50,"a…"]]'],
  ["a date", [1, new Date(0)], {}, 29, "[1]"],
  ["a bigint", [1, 10n ** 30n], {}, 30, "[1]"],
  ["a quoted bigint", [1, 10n ** 99n], { bigint: "string" }, 30, "[1]"],
  ["a quoted decimal of every digit", [1, "1234567890.50"], { bigint: "string" }, 16, "[1]"],
  ["a negative quoted bigint", [1, -(10n ** 99n)], { bigint: "string" }, 30, "[1]"],
  [
    "digits and dashes",
    { code: "1234-5678-9012-3456" },
    { bigint: "string" },
    22,
    '{"code":"1234-567…"}',
  ],
  ["digits after a zero", ["0012345678901"], { bigint: "string" }, 12, '["00123…"]'],
  ["a point after a zero and a digit", ["01.2345678901"], { bigint: "string" }, 12, '["01.23…"]'],
  ["a line of dashes", ["-".repeat(99)], { bigint: "string" }, 12, '["-----…"]'],
  ["decimals", [1 / 3, 2 / 3, 1], { decimals: 2 }, 11, "[0.33,0.67]"],
  ["sorted keys", { b: 1, a: 2 }, { sortKeys: true }, 12, '{"a":2}'],
  ["a replacer", { a: 1, b: 2, c: 3 }, { replacer: ["c", "a"] }, 12, '{"c":3}'],
  ["base64", { a: Buffer.alloc(99) }, { bytes: "base64" }, 15, '{"a":"AAAA…"}'],
  ["ascii", ["😀😀😀"], { ascii: true }, 33, '["\\ud83d\\ude00\\u2026"]'],
  ["a deep value", nest(4000), {}, 7, "[[[]]]"],
])("`encodeAtMost` works with %s", (_, item, format, limit, json) => {
  expect(cut(item, limit, format)).toBe(json);
});

test.each([
  [(source) => source, 1],
  [(source) => ({ a: [source] }), { b: "text" }],
  [asString, "é"],
  [asBase64, Uint8Array.of(1)],
])("an endless source is read a little past the limit, and closed", (wrap, item) => {
  let [pulled, isClosed, signal] = [0, false];
  function* endless(given) {
    try {
      for (signal = given; ; pulled++) yield item;
    } finally {
      isClosed = true;
    }
  }
  const json = cut(wrap(deferred(endless)), 100);
  expect([JSON.stringify(JSON.parse(json)), isClosed, signal.aborted]).toEqual([json, true, true]);
  expect(pulled).toBeLessThan(110);
});

test("the far end of a large value is never read", () => {
  const late = { toJSON: () => expect.fail("read") };
  const format = { loneSurrogates: "error" };
  expect(cut([Array(1e5).fill(1), late], 7)).toBe("[[1,1]]");
  expect(cut([`${"x".repeat(1e6)}\ud800`, late], 9, format)).toBe('["xx…"]');
  expect(stringify([1])).toBe("[1]");
});

test('with `bytes: "base64"`, the `toJSON` of a large Buffer is never called', () => {
  const file = Object.assign(Buffer.alloc(2e7), { toJSON: () => expect.fail("called") });
  expect(cut({ file }, 18, { bytes: "base64" })).toBe('{"file":"AAAA…"}');
});

test("`encodeAtMost` gives a clear error for bad input", () => {
  for (const limit of [0, -1, 1.5, NaN, Infinity]) fails("OUT_OF_RANGE", () => cut(1, limit));
  for (const limit of [undefined, "9", 9n]) fails("WRONG_TYPE", () => cut(1, limit));
  for (const item of [undefined, { toJSON() {} }]) fails("WRONG_TYPE", () => cut(item, 9));
  expect(fails("OUT_OF_RANGE", () => cut([NaN], 9, { nonFinite: "error" })).path).toBe("$[0]");
  const error = new Error("mine");
  function* failing() {
    yield 1;
    throw error;
  }
  expect(() => cut(failing(), 99)).toThrow(error);
});
