// Whatever the source, the consumer and the signal do, `batches` accounts for each item that it took,
// and keeps its deadlines. The clock is virtual.

import { deepStrictEqual, ok } from "node:assert";
import { getEventListeners } from "node:events";
import fc from "fast-check";
import { asPages, batches, deferred } from "jemi-wasm";
import { afterEach, expect, test, vi } from "vitest";
import { decode, sleep } from "../support/expect.js";
import { check } from "../support/property.js";

const [SOURCE_ERROR, ITEM_ERROR, LOOP_ERROR, REASON] = ["source", "item", "loop", "signal"].map(
  (name) => Error(name),
);
const fail = () => {
  throw ITEM_ERROR;
};

/** How long a promise in an item or an envelope takes. */
const PROMISE_MS = 7;
/** A fake timer with no delay takes a millisecond, and an overdue batch waits for one. */
const SLACK_MS = 1;

/** For each kind of item, the member that follows its text. */
const TAILS = {
  good: () => 1,
  refused: () => [1, NaN],
  throwing: () => ({ toJSON: fail }),
  slow: () => deferred(() => sleep(PROMISE_MS).then(() => 1)),
  rejecting: () => deferred(() => sleep(PROMISE_MS).then(fail)),
};

const often = (usual, rare) => fc.oneof({ weight: 5, arbitrary: usual }, rare);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const seldom = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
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
  supply: fc.constantFrom("records", "records", "one record", "pages"),
  shape: fc.constantFrom("array", "lines", "envelope", "linesOf", "numbered", "promised"),
  ascii: fc.boolean(),
  maxBytes: often(fc.integer({ min: 60, max: 600 }), fc.integer({ min: 60, max: 60_000 })),
  maxItems: maybe(fc.integer({ min: 1, max: 6 })),
  itemOverhead: often(fc.constant(0), fc.nat(70)),
  maxWaitMs: maybe(fc.nat(20)),
  abortAt: maybe(fc.nat(150)),
  leaving: seldom(fc.record({ after: fc.nat(4), throws: fc.boolean() })),
  consumerPause: pause,
  dropPause: pause,
});

/** Only an async source may have promises in its items and its envelope. */
const scenario = anyScenario.map((given) => ({
  ...given,
  shape: given.shape === "promised" && !given.isAsync ? "numbered" : given.shape,
  steps: given.steps.filter(({ kind }) => given.isAsync || !["slow", "rejecting"].includes(kind)),
}));

const numberedText = (items, number) => JSON.stringify({ n: 7 ** number, items });

/** `next` gives the member `n` for the next batch. */
const SHAPES = {
  array: { optionsOf: () => ({}), textOf: (items) => JSON.stringify(items) },
  envelope: {
    optionsOf: () => ({ envelope: (items) => ({ items, end: 0 }) }),
    textOf: (items) => JSON.stringify({ items, end: 0 }),
  },
  numbered: {
    optionsOf: (next) => ({ envelope: (items) => ({ n: deferred(next), items }) }),
    textOf: numberedText,
  },
  promised: {
    optionsOf: (next) => ({
      envelope: (items) => ({ n: deferred(() => sleep(PROMISE_MS).then(next)), items }),
    }),
    textOf: numberedText,
  },
  lines: {
    optionsOf: () => ({ lines: true }),
    textOf: (items) => items.map((item) => `${JSON.stringify(item)}\n`).join(""),
  },
  linesOf: {
    optionsOf: () => ({ linesOf: (item) => [[item.id], item] }),
    textOf: (items) => items.map((item) => `[${item.id}]\n${JSON.stringify(item)}\n`).join(""),
  },
};

const PAGE_ROWS = 3;
const recordOf = (steps, id, tail) => ({ id, text: "x".repeat(steps[id].size), tail });

/** A source that notes each item which it gives, and when. It ignores the signal. */
function sourceFor({ steps, isAsync, sourceFails, supply }) {
  const state = { taken: [], arrivals: [], isOver: false };
  const reused = {};
  function nextRecord() {
    const id = state.taken.length;
    const fresh = recordOf(steps, id, TAILS[steps[id].kind]());
    state.taken.push(supply === "one record" ? Object.assign(reused, fresh) : fresh);
    state.arrivals.push(Date.now());
    // Other code writes to a reused record soon after it has been given.
    if (supply === "one record") setTimeout(() => reused.id === id && (reused.text = "later"));
    return state.taken[id];
  }
  function give() {
    const left = steps.length - state.taken.length;
    state.isOver ||= !left;
    if (!left && sourceFails) throw SOURCE_ERROR;
    if (!left) return { done: true };
    if (supply !== "pages") return { value: nextRecord() };
    return { value: Array.from({ length: Math.min(left, PAGE_ROWS) }, nextRecord) };
  }
  async function giveLater() {
    const ms = steps[state.taken.length]?.pause;
    if (ms) await sleep(ms);
    return give();
  }
  const iterator = {
    next: isAsync ? giveLater : give,
    return: () => ({ done: (state.isOver = true) }),
  };
  const items = { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
  return Object.assign(state, { items: supply === "pages" ? asPages(items) : items });
}

async function play(given) {
  const { shape, ascii, maxBytes, maxItems, itemOverhead, maxWaitMs, abortAt, leaving } = given;
  const aborter = new AbortController();
  const { signal } = aborter;
  const source = sourceFor(given);
  const run = { source, signal, sent: [], dropped: [], unsent: [], opened: 0, error: undefined };
  function onDrop(item, error) {
    run.dropped.push({ item, id: item.id, error, number: run.sent.length });
    return given.dropPause && sleep(given.dropPause);
  }
  const onUnsent = (item) => void run.unsent.push(item);
  const limits = { maxBytes, maxItems, itemOverhead, maxWaitMs, signal, onDrop, onUnsent };
  const shaping = SHAPES[shape].optionsOf(() => 7 ** run.opened++);
  const aborting = abortAt === undefined || setTimeout(() => aborter.abort(REASON), abortAt);
  try {
    let askedAt = Date.now();
    for await (const batch of batches(source.items, {
      ...limits,
      ...shaping,
      ascii,
      nonFinite: "error",
    })) {
      run.sent.push({ ...batch, askedAt, cameAt: Date.now() });
      if (given.consumerPause) await sleep(given.consumerPause);
      run.hasLeft = run.sent.length > leaving?.after;
      if (run.hasLeft && leaving.throws) throw LOOP_ERROR;
      if (run.hasLeft) break;
      askedAt = Date.now();
    }
  } catch (error) {
    run.error = error;
  }
  clearTimeout(aborting);
  run.timersLeft = libraryTimers.size;
  return run;
}

/** The pending timers that were not set by this file or by `sleep`. */
const libraryTimers = new Set();

function watchTimers() {
  const { setTimeout: start, clearTimeout: stop } = globalThis;
  vi.stubGlobal("setTimeout", (task, delay) => {
    const timer = start(() => (libraryTimers.delete(timer), task()), delay);
    if (!new Error().stack.split("\n")[2].includes("/test/")) libraryTimers.add(timer);
    return timer;
  });
  vi.stubGlobal("clearTimeout", (timer) => (libraryTimers.delete(timer), stop(timer)));
}

/** Returns the ids of each batch: the taken items that were not dropped fill them in order. */
function checkFates({ source, sent, dropped, unsent }) {
  const droppedIds = dropped.map(({ id }) => id);
  deepStrictEqual(
    droppedIds,
    [...new Set(droppedIds)].sort((a, b) => a - b),
  );
  const keptIds = [...source.taken.keys()].filter((id) => !droppedIds.includes(id));
  const kept = [...sent.flatMap(({ items }) => items), ...unsent];
  deepStrictEqual(kept.length, keptIds.length);
  ok(kept.every((item, index) => item === source.taken[keptIds[index]]));
  return sent.map(({ count }) => keptIds.splice(0, count));
}

function checkContents(given, { sent, dropped, opened }, idsByBatch) {
  const { steps, maxBytes, maxItems, itemOverhead } = given;
  const textOf = (ids, number) =>
    SHAPES[given.shape].textOf(
      ids.map((id) => recordOf(steps, id, 1)),
      number,
    );
  const isWritable = (id) => ["good", "slow"].includes(steps[id].kind);
  sent.forEach(({ bytes, count, items }, number) => {
    deepStrictEqual([decode(bytes), count], [textOf(idsByBatch[number], number), items.length]);
    ok(count > 0 && bytes.length + itemOverhead * count <= maxBytes && !(count > maxItems));
    ok(idsByBatch[number].every(isWritable));
  });
  for (const { id, error, number } of dropped) {
    const wasCutOff = error === REASON && steps[id].kind === "slow";
    ok(!isWritable(id) || textOf([id], number).length + itemOverhead > maxBytes || wasCutOff);
  }
  ok(opened <= sent.length + 1);
}

/** A batch comes by its first item's deadline, unless the loop, that item or the envelope is later. */
function checkDeadlines(
  { steps, isAsync, maxWaitMs, shape, supply },
  { source, sent },
  idsByBatch,
) {
  // A page's rows are read as the batches need them, so their waits start later.
  if (!isAsync || maxWaitMs === undefined || supply === "pages") return;
  sent.forEach(({ askedAt, cameAt }, number) => {
    const [first] = idsByBatch[number];
    const arrival = source.arrivals[first];
    const readyAt = Math.max(arrival + (steps[first].kind === "slow" ? PROMISE_MS : 0), askedAt);
    const envelopeAt = readyAt + (shape === "promised" ? PROMISE_MS : 0);
    ok(cameAt <= Math.max(arrival + maxWaitMs, envelopeAt) + SLACK_MS);
  });
}

function checkEnding({ steps, sourceFails, leaving }, run) {
  const { source, signal, error, unsent, hasLeft, timersLeft } = run;
  if (hasLeft) deepStrictEqual(error, leaving.throws ? LOOP_ERROR : undefined);
  else if (signal.aborted) ok(error === REASON || (sourceFails && error === SOURCE_ERROR));
  else
    deepStrictEqual(
      [error, source.taken.length, unsent],
      [sourceFails ? SOURCE_ERROR : undefined, steps.length, []],
    );
  deepStrictEqual([source.isOver, getEventListeners(signal, "abort"), timersLeft], [true, [], 0]);
}

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

test("each item that was taken is sent on time, dropped for a reason or unsent, in order", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  watchTimers();
  const endings = new Set();
  let unsentCount = 0;
  const property = fc.asyncProperty(scenario, async (given) => {
    let run;
    void play(given).then((result) => (run = result));
    await vi.runAllTimersAsync();
    ok(run, "the run has stalled");
    const idsByBatch = checkFates(run);
    checkContents(given, run, idsByBatch);
    checkDeadlines(given, run, idsByBatch);
    checkEnding(given, run);
    endings.add(run.error);
    unsentCount += run.unsent.length;
  });
  await check(1000, property);
  expect(endings).toEqual(new Set([undefined, SOURCE_ERROR, LOOP_ERROR, REASON]));
  expect(unsentCount).toBeGreaterThan(50);
});
