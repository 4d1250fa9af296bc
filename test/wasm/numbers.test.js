import fc from "fast-check";
import { createPool, stringify } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { fails } from "../support/expect.js";
import { doubleOf, float32Of, neighbours, shortestFloat32 } from "../support/numbers.js";
import { check } from "../support/property.js";

const pool = createPool();
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

const edges = [
  ...range(-1074, 1023).map((n) => 2 ** n),
  ...range(-323, 308).flatMap((n) => [1, 5, 9.5].map((digits) => Number(`${digits}e${n}`))),
  ...range(1, 2000).map((n) => n * 5e-324),
  ...range(0, 200).map((n) => 2 ** 50 + n / 4), // ties between two last digits
]
  .flatMap((value) => neighbours(value))
  .filter(Number.isFinite);

const double = fc
  .oneof(
    fc.bigInt(0n, 2n ** 64n - 1n).map(doubleOf),
    fc.bigInt(980n << 52n, 1100n << 52n).map(doubleOf),
    fc.tuple(fc.integer(), fc.nat(12)).map(([digits, scale]) => digits / 10 ** scale),
    fc.tuple(fc.maxSafeInteger(), fc.nat(60)).map(([digits, scale]) => digits / 2 ** scale),
    fc.double(),
  )
  .filter(Number.isFinite);

describe("doubles print as String does", () => {
  const node = pool.float(0);

  test("doubles print as String does at every power of two and of ten, and their neighbours", () => {
    expect(edges.filter((x) => `${node.set(x)}` !== String(x))).toEqual([]);
    expect(stringify(edges.map((x) => -x))).toBe(JSON.stringify(edges.map((x) => -x)));
  });

  test("doubles print as String does for readings of up to four decimals, to beyond 10,000", () => {
    const readings = Array.from({ length: 300_000 }, (_, i) => (i < 2e4 ? i : i * 337) / 1e4);
    expect(stringify(readings) === JSON.stringify(readings)).toBe(true);
  });

  test("any double prints as String does", () => {
    check(
      100_000,
      fc.property(double, (x) => `${node.set(x)}` === String(x)),
    );
  });

  test("large doubles are padded with zeros", () => {
    expect(stringify([1234567890123460, 505874924095815700, 1e21, -0])).toBe(
      "[1234567890123460,505874924095815700,1e+21,0]",
    );
  });
});

describe("`decimals` prints as toFixed does", () => {
  const nodes = range(0, 15).map((decimals) => pool.float(0, { decimals }));
  const agrees = (x) => nodes.every((node, decimals) => `${node.set(x)}` === x.toFixed(decimals));

  test("`decimals` prints as toFixed does at the edges", () => {
    const halves = range(0, 15).flatMap((n) =>
      [0.5, 1.5, 2.5, 10 ** n - 0.5].map((x) => x / 10 ** n),
    );
    const values = [...edges, ...halves.flatMap((x) => neighbours(x)), -0, -1e-9, 1.005];
    expect(values.filter((x) => !agrees(x))).toEqual([]);
  });

  test("`decimals` prints any double as toFixed does", () => {
    check(20_000, fc.property(double, agrees));
  });
});

describe("float32 prints the shortest, closest digits", () => {
  const node = pool.float32(0);
  const agrees = (bits) => `${node.set(float32Of(bits))}` === shortestFloat32(bits);

  test("float32 prints the shortest digits at every power of two, and its neighbours", () => {
    const all = range(1, 254).flatMap((n) => [-1, 0, 1].map((step) => (n << 23) + step));
    expect([...all, ...range(1, 300), 0x7f7fffff].filter((bits) => !agrees(bits))).toEqual([]);
  });

  test("any float32 prints its shortest, closest digits", () => {
    check(30_000, fc.property(fc.noBias(fc.integer({ min: 1, max: 0x7f7fffff })), agrees));
  });

  test("a Float32Array prints the shortest digits of its items", () => {
    const items = Float32Array.of(23.8, -0.1, -0, 16777216, 1e10, NaN);
    const json = "[23.8,-0.1,0,16777216,10000000000,null]";
    expect([stringify(items), `${pool.from(items)}`]).toEqual([json, json]);
  });
});

test("64-bit integers are exact", () => {
  const node = pool.integer(0);
  const agrees = (n) => `${node.set(n)} ${stringify(n)} ${node.value}` === `${n} ${n} ${n}`;
  const tens = range(0, 19).flatMap((n) => [10n ** BigInt(n), 10n ** BigInt(n) - 1n]);
  expect([...tens, 1491926160718000001n].filter((n) => !agrees(n))).toEqual([]);
  check(10_000, fc.property(fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n), agrees));
});

test.each([NaN, Infinity, -Infinity])("%d prints as null, or is an error on request", (x) => {
  const nodes = [pool.float(x), pool.float(x, { decimals: 2 }), pool.float32(x), pool.lazy(x)];
  for (const node of nodes) {
    fails("OUT_OF_RANGE", () => node.toString({ nonFinite: "error" }));
    expect(`${node}`).toBe("null");
    expect(pool.float(1).toString({ nonFinite: "error" })).toBe("1");
  }
  fails("OUT_OF_RANGE", () => stringify(Float64Array.of(1, x), { nonFinite: "error", indent: 1 }));
});
