// Dates as plain values and as nodes, against Date#toJSON.

import { execFileSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { createPool, stream, stringify } from "jemi-wasm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fails, range, textOf } from "../support/expect.js";
import { check } from "../support/property.js";

const [DAY, MOST] = [86_400_000, 8.64e15];
const startOf = (year) => new Date(0).setUTCFullYear(year);
const EDGES = [
  ...[
    -MOST,
    0,
    MOST,
    ...[-10_000, -9999, -1, 0, 1, 100, 1000, 1900, 2000, 10_000, 100_000].map(startOf),
  ].flatMap((time) => [time - 1, time, time + 1]),
  ...[NaN, Infinity, -Infinity, 1e300, -0, 0.9, -0.9, -1.5, 2 ** 63],
];
const pool = createPool();

/** As an item, as a member with a key in the table and one without, and as the root. */
function agrees(date) {
  const value = [date, { date, 1: date }];
  expect([stringify(value), stringify(date), stringify(value, ["date"])]).toEqual([
    JSON.stringify(value),
    JSON.stringify(date),
    JSON.stringify(value, ["date"]),
  ]);
}

describe("a plain date", () => {
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });

  test("a date has the native bytes at every edge, and anywhere in its range", () => {
    for (const time of EDGES) agrees(new Date(time));
    check(300, fc.property(fc.array(fc.noBias(fc.date()), { minLength: 99 }), agrees));
  });

  test("a date has the native bytes on every day of 400 years, in every second of a day, and in every year", () => {
    const times = [
      ...range(146_100).map((day) => (day - 70_000) * DAY),
      ...range(86_400).map((second) => second * 1000 + (second % 1000)),
      ...range(547_000).map((year) => -MOST + year * 365.25 * DAY),
    ];
    const dates = times.map((time) => new Date(time));
    expect(stringify(dates) === JSON.stringify(dates)).toBe(true);
  });

  test("a date is written without a call of its methods, in a pool's lazy value and a stream too", async () => {
    const apply = vi.spyOn(Reflect, "apply");
    const value = { at: new Date(0), by: new Map([["key", new Date(1)]]) };
    const texts = [stringify(value), `${pool.lazy(value)}`, await textOf(stream(value))];
    expect(texts).toEqual(
      Array(3).fill('{"at":"1970-01-01T00:00:00.000Z","by":{"key":"1970-01-01T00:00:00.001Z"}}'),
    );
    expect(apply.mock.calls.filter(([method]) => method === Date.prototype.toJSON)).toEqual([]);
    stringify(value, (_, same) => same); // a replacer is given the text, so the spy can tell
    expect(apply.mock.calls.filter(([method]) => method === Date.prototype.toJSON)).toHaveLength(2);
  });

  const PATCHES = [
    ["toJSON", () => "patched"],
    ["toISOString", () => "patched"],
    ["valueOf", () => NaN],
    [Symbol.toPrimitive, () => NaN],
    ["getTime", () => 5],
  ];

  test.each(PATCHES)("a date obeys %s from the prototype, a subclass or itself", (key, method) => {
    const own = { value: method, configurable: true };
    class Sub extends Date {}
    Object.defineProperty(Sub.prototype, key, own);
    agrees(new Sub(0));
    agrees(Object.defineProperty(new Date(0), key, own));

    // The patch comes between two dates of one value.
    const original = Object.getOwnPropertyDescriptor(Date.prototype, key);
    const patch = { toJSON: () => !!Object.defineProperty(Date.prototype, key, own) };
    const [ours, native] = [stringify, JSON.stringify].map((serialize) => {
      try {
        return serialize([new Date(0), patch, new Date(0)]);
      } finally {
        Object.defineProperty(Date.prototype, key, original);
      }
    });
    expect(ours).toBe(native);
  });

  test.each([
    "Date.prototype.toJSON = function toJSON() { return +this; }",
    "Date.prototype.toJSON = Date.prototype.toUTCString",
    "Date.prototype.toJSON = new Proxy(Date.prototype.toJSON, { apply: () => 1 })",
    "Date.prototype.toISOString = function toISOString() { return '[native code]'; }",
    "Date.prototype.valueOf = Number.bind(null, NaN)",
    "delete Date.prototype.toJSON",
  ])("a date obeys a patch from before the import: %s", (patch) => {
    const program = `${patch}; const { stringify } = await import("jemi-wasm");
      console.log(JSON.stringify([stringify, JSON.stringify].map((each) => each([new Date(0)]))));`;
    const [ours, native] = JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-e", program]),
    );
    expect(ours).toBe(native);
    expect(ours).not.toContain("1970-");
  });

  test.each(PATCHES)(
    "a date of another realm obeys %s, from before or after it is first met",
    (key, method) => {
      for (const isMet of [false, true]) {
        const date = runInNewContext("new Date(5)");
        if (isMet) agrees(date);
        Object.defineProperty(Object.getPrototypeOf(date), key, { value: method });
        agrees(date);
      }
    },
  );

  test("a date may be of fake timers, of another realm, or no date at all", () => {
    const real = new Date(7);
    vi.useFakeTimers({ now: 1e12 });
    for (const date of [real, new Date(), runInNewContext("new Date(5)")]) agrees(date);
    expect(`${pool.date(new Date())}`).toBe('"2001-09-09T01:46:40.000Z"');
    agrees({ toJSON: Date.prototype.toJSON, toISOString: () => "borrowed" });
    for (const fake of [Object.create(real), new Proxy(real, {})])
      expect(() => stringify([fake])).toThrow(TypeError);
  });

  test("a date becomes a string node, and when invalid is null under any option", () => {
    expect([pool.from(new Date(0)).kind, pool.from([new Date(NaN)]).at(0).kind]).toEqual([
      "string",
      "null",
    ]);
    expect(stringify([new Date(NaN)], { nonFinite: "error" })).toBe("[null]");
  });
});

describe("a date node", () => {
  const isFar = (time) => time < startOf(-9999) || time >= startOf(10_000);

  test("a number beyond the years -9999 to 9999 is refused, also once the node is set in place", () => {
    const node = pool.date(0).set(1).set(2);
    for (const time of [...EDGES.filter(isFar), 1.7e15, 1.7e18]) {
      expect(fails("OUT_OF_RANGE", () => pool.date(time)).message).toContain("milliseconds");
      fails("OUT_OF_RANGE", () => node.set(2).set(time));
      expect(node.value).toBe(2);
    }
  });

  test("a date node prints as Date#toJSON does, from milliseconds or a Date", () => {
    const node = pool.date(0);
    for (const time of EDGES) {
      const date = new Date(time);
      const made = pool.date(date);
      const given = isFar(time) ? date : time;
      const texts = [`${made}`, `${node.set(given)}`, `${node.set(date)}`];
      expect(texts).toEqual(Array(3).fill(JSON.stringify(date)));
      expect([made.value, node.set(given).value]).toEqual([date.getTime(), date.getTime()]);
      made.free();
    }
  });

  test("a date node is a scalar like any other", () => {
    const row = pool.object({ at: pool.date(1), next: 2 });
    const [copy, at] = [row.copy(), row.get("at")];
    expect([at.kind, at.length, `${at.set(null)}`, at.value]).toEqual([
      "date",
      undefined,
      "null",
      null,
    ]);
    expect(JSON.stringify([at.set(2), copy])).toBe(
      JSON.stringify([new Date(2), { at: new Date(1), next: 2 }]),
    );
    expect(`${row.put("at", 1)}`).toBe('{"at":1,"next":2}');
    for (const call of [
      () => pool.date("2026"),
      () => pool.date(1n),
      () => pool.date(0).set({}),
      () => pool.date(0).append(1),
      () => pool.date(0).clear(),
    ]) {
      fails("WRONG_TYPE", call);
    }
  });
});
