// Whatever the source, the consumer and the signal do, `batches` accounts for each item that it took.

import { deepStrictEqual, ok } from "node:assert";
import { getEventListeners } from "node:events";
import fc from "fast-check";
import { batches, deferred } from "jemi-wasm";
import { afterEach, expect, test, vi } from "vitest";
import { decode, sleep } from "../support/expect.js";
import { check } from "../support/property.js";

const [SOURCE_ERROR, ITEM_ERROR, REASON] = ["source", "item", "signal"].map((name) => Error(name));
const fail = () => {
  throw ITEM_ERROR;
};

/** For each kind of item, the member that follows its text. */
const TAILS = {
  good: () => 1,
  refused: () => [1, NaN],
  throwing: () => ({ toJSON: fail }),
  slow: () => deferred(() => sleep(7).then(() => 1)),
  rejecting: () => deferred(() => sleep(7).then(fail)),
};

const often = (usual, rare) => fc.oneof({ weight: 5, arbitrary: usual }, rare);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const pause = often(fc.constant(0), fc.nat(30));

const anyScenario = fc.record({
  steps: fc.array(
    fc.record({
      pause,
      size: often(fc.nat(40), fc.oneof(fc.nat(400), fc.nat(40_000))),
      kind: often(fc.constant("good"), fc.constantFrom(...Object.keys(TAILS))),
    }),
    { maxLength: 40, size: "max" },
  ),
  isAsync: often(fc.constant(true), fc.constant(false)),
  sourceFails: fc.boolean(),
  shape: fc.constantFrom("array", "lines", "envelope", "linesOf"),
  ascii: fc.boolean(),
  maxBytes: often(fc.integer({ min: 60, max: 600 }), fc.integer({ min: 60, max: 60_000 })),
  maxItems: maybe(fc.integer({ min: 1, max: 6 })),
  maxWaitMs: maybe(fc.nat(20)),
  abortAt: maybe(fc.nat(150)),
  consumerPause: pause,
  dropPause: pause,
});

/** Only an async source may have promises in its items. */
const scenario = anyScenario.map((given) => ({
  ...given,
  steps: given.steps.filter(({ kind }) => given.isAsync || !["slow", "rejecting"].includes(kind)),
}));

const SHAPES = {
  array: { options: {}, textOf: JSON.stringify },
  envelope: {
    options: { envelope: (items) => ({ items, end: 0 }) },
    textOf: (items) => JSON.stringify({ items, end: 0 }),
  },
  lines: {
    options: { lines: true },
    textOf: (items) => items.map((item) => `${JSON.stringify(item)}\n`).join(""),
  },
  linesOf: {
    options: { linesOf: (item) => [[item.id], item] },
    textOf: (items) => items.map((item) => `[${item.id}]\n${JSON.stringify(item)}\n`).join(""),
  },
};

/** A source that notes each item which it gives before the signal. */
function sourceFor({ steps, isAsync, sourceFails }, signal) {
  const state = { taken: [], isOver: false };
  function give(id) {
    state.isOver ||= id === steps.length;
    if (id === steps.length && sourceFails) throw SOURCE_ERROR;
    if (id === steps.length) return { done: true };
    const item = { id, text: "x".repeat(steps[id].size), tail: TAILS[steps[id].kind]() };
    if (!signal.aborted) state.taken.push(item);
    return { value: item };
  }
  let asked = 0;
  async function nextLater() {
    const id = asked++;
    if (steps[id]?.pause) await sleep(steps[id].pause);
    return signal.aborted ? new Promise(() => {}) : give(id);
  }
  const iterator = {
    next: isAsync ? nextLater : () => give(asked++),
    return: () => ({ done: (state.isOver = true) }),
  };
  const items = { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
  return Object.assign(state, { items });
}

async function play(given) {
  const { shape, ascii, maxBytes, maxItems, maxWaitMs, abortAt, consumerPause, dropPause } = given;
  const aborter = new AbortController();
  const { signal } = aborter;
  const source = sourceFor(given, signal);
  const run = { source, signal, sent: [], dropped: [], error: undefined };
  const onDrop = (item, error) =>
    run.dropped.push({ item, error }) && dropPause && sleep(dropPause);
  const limits = { maxBytes, maxItems, maxWaitMs, signal, onDrop };
  const options = { ...limits, ...SHAPES[shape].options, ascii, nonFinite: "error" };
  const aborting = abortAt === undefined || setTimeout(() => aborter.abort(REASON), abortAt);
  try {
    for await (const batch of batches(source.items, options)) {
      run.sent.push(batch);
      if (consumerPause) await sleep(consumerPause);
    }
  } catch (error) {
    run.error = error;
  }
  clearTimeout(aborting);
  return run;
}

afterEach(() => vi.useRealTimers());

test("each item that was taken is in one batch or was dropped for a reason, in order", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const endings = new Set();
  const property = fc.asyncProperty(scenario, async (given) => {
    const playing = play(given);
    await vi.runAllTimersAsync();
    const { source, signal, sent, dropped, error } = await playing;
    const { steps, maxBytes, maxItems, sourceFails } = given;
    const textOf = (items) => SHAPES[given.shape].textOf(items.map((it) => ({ ...it, tail: 1 })));

    const droppedItems = dropped.map(({ item }) => item);
    const isDropped = (item) => droppedItems.includes(item);
    const sentItems = sent.flatMap(({ items }) => items);
    deepStrictEqual(droppedItems, source.taken.filter(isDropped));
    ok(source.taken.filter((it) => !isDropped(it)).every((it, index) => it === sentItems[index]));
    deepStrictEqual(sentItems.length + dropped.length, source.taken.length);

    for (const { bytes, count, items } of sent) {
      deepStrictEqual([decode(bytes), count], [textOf(items), items.length]);
      ok(count > 0 && bytes.length <= maxBytes && !(count > maxItems));
    }
    const isWritable = ({ id }) => ["good", "slow"].includes(steps[id].kind);
    ok(sentItems.every(isWritable));
    for (const { item, error } of dropped) {
      const wasCutOff = error === REASON && steps[item.id].kind === "slow";
      ok(!isWritable(item) || textOf([item]).length > maxBytes || wasCutOff);
    }

    if (signal.aborted) ok(error === REASON || (sourceFails && error === SOURCE_ERROR));
    else
      deepStrictEqual(
        [error, source.taken.length],
        [sourceFails ? SOURCE_ERROR : undefined, steps.length],
      );
    deepStrictEqual([source.isOver, getEventListeners(signal, "abort")], [true, []]);
    endings.add(error);
  });
  await check(600, property);
  expect(endings).toEqual(new Set([undefined, SOURCE_ERROR, REASON]));
});
