// Bytes, raw text and typed arrays, which are added at once if they fit, and otherwise in parts.

import { asBase64, createPool, raw, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { fails, nest, range, textOf } from "../support/expect.js";

const bytesOf = (size) => Buffer.from(range(size));

/** Each gives a value of about this many bytes of tokens, and the plain value with the same JSON. */
const KINDS = {
  "a Buffer": (size) => [bytesOf(size), bytesOf(size).toString("base64")],
  "an ArrayBuffer": (size) => [
    Uint8Array.from(range(size)).buffer,
    bytesOf(size).toString("base64"),
  ],
  asBase64: (size) => [asBase64(bytesOf(size)), bytesOf(size).toString("base64")],
  raw: (size) => [raw(` [ "${"a b".repeat(size / 3)}" , 1 ]`), ["a b".repeat(size / 3), 1]],
  "a Float64Array": (size) => [Float64Array.from(range(size >> 3)), range(size >> 3)],
  "a BigInt64Array": (size) => [BigInt64Array.from(range(size >> 3), BigInt), range(size >> 3)],
};

test.each(Object.keys(KINDS))("%s is whole, wherever it meets the buffer's end", (kind) => {
  const pool = createPool();
  for (const size of [0, 1, 2, 3, 16, 100, 1300, 1400, 3900, 3920, 4096]) {
    const [value, plain] = KINDS[kind](size);
    for (const count of range(size > 100 ? 12 : 70)) {
      const around = (it) => [
        ...Array(7 * count).fill(0),
        it,
        { it, ["k".repeat(60)]: it },
        [[[it]]],
      ];
      const node = pool.lazy(around(value));
      expect(node.toString({ bytes: "base64" }) === JSON.stringify(around(plain)), `${size}`).toBe(
        true,
      );
      node.free();
    }
  }
});

test("a short value has the checks of a long one", () => {
  const detached = new Uint8Array(8);
  structuredClone(detached.buffer, { transfer: [detached.buffer] });
  const pathOf = (code, value, options) => fails(code, () => stringify({ value }, options)).path;
  expect([
    pathOf("INVALID_JSON", raw("12.")),
    pathOf("OUT_OF_RANGE", Float32Array.of(1, NaN), { nonFinite: "error" }),
    pathOf("WRONG_TYPE", detached),
    pathOf("WRONG_TYPE", detached, { bytes: "base64" }),
    pathOf("WRONG_TYPE", asBase64(detached)),
  ]).toEqual(["$.value", "$.value[1]", "$.value", "$.value", "$.value"]);
  fails("TOO_DEEP", () => stringify(nest(4096, Int8Array.of(1))));
});

test("a typed array's own members are looked up once each, in their order", async () => {
  const calls = [];
  const numbers = Float64Array.of(1, 2, 3);
  for (const name of ["toJSON", "then", "length"])
    Object.defineProperty(numbers, name, {
      get: () => (calls.push(name), name === "length" ? 2 : undefined),
    });
  expect([await textOf(stream([numbers])), calls]).toEqual([
    "[[1,2]]",
    ["toJSON", "then", "length"],
  ]);
});

test("the validator finds a fault at each place in plain text, after white space too", () => {
  for (const blanks of ["", "  "]) {
    for (const place of range(40)) {
      const json = `${blanks}["${"a".repeat(place)}\n${"b".repeat(20)}"]`;
      expect(fails("INVALID_JSON", () => stringify(raw(json))).offset).toBe(json.indexOf("\n"));
      const good = json.replace("\n", '\\"é');
      expect(stringify(raw(good))).toBe(good.trim());
      fails("INVALID_JSON", () => stringify(raw(`"${"a".repeat(place)}`)));
    }
  }
});
