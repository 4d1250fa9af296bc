// A long stream lets the event loop run where it can, and ends where it cannot.

import { mock } from "node:test";
import { asBase64, asObject, asPages, asString, batches, deferred, stream } from "jemi-wasm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { all } from "../support/batches.js";
import { cursor, textOf } from "../support/expect.js";

const real = { setImmediate, clearImmediate };
const ROWS = Array(8000).fill("x".repeat(997));

function broken() {
  throw new Error("A Node.js API is used which is not supported in the Edge Runtime");
}
const stub = (value, ...names) => names.forEach((name) => vi.stubGlobal(name, value));
const TIMERS = ["setImmediate", "setTimeout", "clearTimeout"];

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
  mock.timers.reset();
  vi.restoreAllMocks();
});

/** Reads a stream to its end, and counts the turns of the event loop that came between chunks. */
async function read(value) {
  let [hasTurned, turns, size] = [false, 0, 0];
  let ticker = real.setImmediate(function tick() {
    hasTurned = true;
    ticker = real.setImmediate(tick);
  });
  for await (const chunk of stream(value)) {
    [hasTurned, turns, size] = [false, turns + hasTurned, size + chunk.length];
  }
  real.clearImmediate(ticker);
  return { size, turns };
}

test.each([
  ["setImmediate throws", () => stub(broken, "setImmediate")],
  ["MessageChannel throws too", () => stub(broken, "setImmediate", "MessageChannel")],
  ["timers are faked", () => vi.useFakeTimers()],
  ["timers are faked by node:test", () => mock.timers.enable()],
  ["timers never call back", () => stub(() => 1, ...TIMERS)],
  ["there are no timers", () => stub(undefined, ...TIMERS, "MessageChannel")],
  [
    "timers are faked, and are all that there is",
    () => (vi.useFakeTimers(), stub(undefined, "setImmediate", "MessageChannel")),
  ],
])("a stream ends, and the loop turns, where %s", async (_, change) => {
  change();
  for (const value of [ROWS, cursor(ROWS)]) {
    const { size, turns } = await read(value);
    expect(size).toBe(8_000_001);
    expect(turns).toBeGreaterThanOrEqual(3);
  }
});

test("a stream ends where nothing can ask for a turn", async () => {
  stub(undefined, ...TIMERS, "MessageChannel");
  vi.spyOn(WebAssembly, "compile").mockImplementation(broken);
  expect(await read(cursor(ROWS))).toEqual({ size: 8_000_001, turns: 0 });
});

test("real timers are not raced by the fallback for fake ones", async () => {
  const compile = vi.spyOn(WebAssembly, "compile");
  expect((await read(ROWS)).turns).toBeGreaterThanOrEqual(7);
  expect(compile).not.toHaveBeenCalled();
});

test("a stream ends after a test has run its fake timers for a while, and then stopped", async () => {
  vi.useFakeTimers();
  const reading = read(ROWS);
  for (let step = 0; step < 3; step++) await vi.advanceTimersToNextTimerAsync();
  expect((await reading).size).toBe(8_000_001);
});

describe.each([
  ["sync", (items) => items],
  ["async", cursor],
])("a %s source that adds nothing lets timers run", (_, kindOf) => {
  /** Gives `nothing` until a timer has run, or far longer than that should take. */
  function* untilTimer(nothing, last) {
    let hasRun = false;
    setTimeout(() => (hasRun = true), 5);
    for (const end = Date.now() + 5000; !hasRun && Date.now() < end;) yield nothing;
    if (hasRun) yield last;
  }

  test.each([
    ["empty pages", asPages, [], [1], "[1]"],
    ["members with no text", asObject, ["a", undefined], ["b", 1], '{"b":1}'],
    ["empty strings", asString, "", "a", '"a"'],
    ["no bytes", asBase64, Buffer.of(), Buffer.of(0), '"AA=="'],
  ])("in a stream of %s", async (_, wrap, nothing, last, json) => {
    expect(await textOf(stream(wrap(kindOf(untilTimer(nothing, last)))))).toBe(json);
  });

  test("in async batches of empty pages", async () => {
    const pages = asPages(deferred(() => kindOf(untilTimer([], [1]))));
    expect(await all(batches(pages, { maxBytes: 9 }))).toEqual(["[1]"]);
  });
});
