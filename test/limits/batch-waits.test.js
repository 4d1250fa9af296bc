// How `batches` stops waiting for a quiet source: by `maxWaitMs`, by `signal`, or since its consumer has left.

import { EventEmitter, getEventListeners, on, once } from "node:events";
import { PassThrough, Readable } from "node:stream";
import { batches, deferred } from "jemi-wasm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { cursor, decode, fails, never, range, sleep } from "../support/expect.js";

const reason = new Error("shutting down");

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** Sources that give what is pushed, and are quiet otherwise. */
const QUIET = {
  "a web stream"() {
    let controller, isClosed;
    const items = new ReadableStream({
      start: (given) => void (controller = given),
      cancel: () => void (isClosed = true),
    });
    return { items, push: (item) => controller.enqueue(item), isClosed: () => !!isClosed };
  },
  "a Node stream"() {
    const items = new PassThrough({ objectMode: true });
    return { items, push: (item) => items.write(item), isClosed: () => items.destroyed };
  },
  "an emitter's events"() {
    const emitter = new EventEmitter();
    const events = on(emitter, "item");
    const next = () => events.next().then(({ done, value }) => ({ done, value: value?.[0] }));
    return {
      items: { [Symbol.asyncIterator]: () => ({ next, return: () => events.return() }) },
      push: (item) => emitter.emit("item", item),
      isClosed: () => !emitter.listenerCount("item"),
    };
  },
};

describe("`maxWaitMs`", () => {
  function start(options) {
    vi.useFakeTimers();
    const { items, push } = QUIET["a web stream"]();
    const output = batches(items, { maxBytes: 99, maxWaitMs: 100, ...options });
    const seen = [];
    const pull = () => void output.next().then(({ value }) => seen.push(value?.items));
    return { output, push, pull, seen, wait: vi.advanceTimersByTimeAsync };
  }

  test("the wait starts with a batch's first item, and later items do not lengthen it", async () => {
    const { push, pull, seen, wait } = start();
    pull();
    await wait(1000);
    expect(vi.getTimerCount()).toBe(0);
    push(1);
    await wait(60);
    push(2);
    await wait(39);
    expect(seen).toEqual([]);
    await wait(1);
    expect([seen, vi.getTimerCount()]).toEqual([[[1, 2]], 0]);
  });

  test("the item that did not fit starts the next wait", async () => {
    const { push, pull, seen, wait } = start({ maxBytes: 4 });
    pull();
    pull();
    push(1);
    await wait(60);
    push(2);
    await wait(99);
    expect(seen).toEqual([[1]]);
    await wait(1);
    expect(seen).toEqual([[1], [2]]);
  });

  test("after a slow consumer, an overdue batch comes at once, with all that the source has ready", async () => {
    const { push, pull, seen, wait } = start();
    pull();
    push(1);
    await wait(100);
    [2, 3, 4].forEach(push);
    await wait(500);
    pull();
    await wait(1);
    expect(seen).toEqual([[1], [2, 3, 4]]);
  });

  test("an item that still waits for a promise makes no batch, and holds up none", async () => {
    const { push, pull, seen, wait } = start();
    const slow = { a: sleep(500) };
    pull();
    pull();
    [1, slow].forEach(push);
    await wait(499);
    expect(seen).toEqual([[1]]);
    await wait(2);
    expect(seen).toEqual([[1], [slow]]);
  });

  test("an item behind another has its own deadline, and so does not wait twice", async () => {
    const { push, pull, seen, wait } = start();
    const slow = { a: sleep(110) };
    pull();
    pull();
    [1, slow].forEach(push);
    await wait(111);
    expect(seen).toEqual([[1], [slow]]);
  });

  test("the item that did not fit waits from its arrival, however slow the consumer is", async () => {
    const { push, pull, seen, wait } = start({ maxBytes: 4 });
    pull();
    [1, 2].forEach(push);
    await wait(70);
    pull();
    await wait(30);
    expect(seen).toEqual([[1], [2]]);
  });

  test("after the timer has dropped an item, the next one comes", async () => {
    const onDrop = vi.fn();
    const { push, pull, seen, wait } = start({ onDrop });
    pull();
    [{ text: "x".repeat(200), late: never }, 2].forEach(push);
    await wait(200);
    expect([onDrop.mock.calls.length, seen]).toEqual([1, [[2]]]);
  });

  test("an item is read when it arrives, even while no pull waits", async () => {
    vi.useFakeTimers();
    const record = { n: 0 };
    const ticking = setInterval(() => record.n++, 10);
    const yielded = [];
    async function* readings() {
      for (let left = 3; left; left--) {
        await sleep(15);
        yielded.push(`[{"n":${record.n}}]`);
        yield record;
      }
    }
    const written = [];
    async function consume() {
      for await (const { bytes } of batches(readings(), { maxBytes: 99, maxWaitMs: 1 }))
        await sleep(written.push(decode(bytes)) && 40);
    }
    await Promise.all([consume(), vi.advanceTimersByTimeAsync(300)]);
    clearInterval(ticking);
    expect([written.length, written]).toEqual([3, yielded]);
  });

  test("a source that never waits still gets its batches on time, and is stopped by a timer", async () => {
    const aborter = new AbortController();
    function* busy() {
      for (let id = 0; id < 500; id++) {
        for (const end = performance.now() + 5; performance.now() < end;);
        yield id;
      }
    }
    const options = { maxBytes: 1e6, maxWaitMs: 20, signal: aborter.signal };
    const counts = [];
    async function consume() {
      for await (const { count } of batches(Readable.from(busy()), options))
        if (counts.push(count) === 3) setTimeout(() => aborter.abort(reason), 10);
    }
    await expect(consume()).rejects.toBe(reason);
    // Each item takes 5 ms at least, so a slow machine gives no higher a count.
    expect(Math.max(...counts)).toBeLessThan(12);
    expect(counts.length).toBeLessThan(8);
  });

  test("a dropped item starts no wait", async () => {
    const { push, pull, wait } = start({ maxBytes: 4, onDrop() {} });
    pull();
    push("too large");
    await wait(0);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("a wait longer than a timer can hold does not end at once", async () => {
    const { push, pull, seen, wait } = start({ maxWaitMs: 2 ** 40 });
    pull();
    push(1);
    await wait(1e9);
    expect(seen).toEqual([]);
  });

  test("no timer outlives the loop, even if an item arrives later", async () => {
    const { output, push, pull, wait } = start();
    pull();
    [1, { a: sleep(50) }].forEach(push);
    await wait(10);
    await output.return();
    await wait(40);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("a host with no timers refuses `maxWaitMs` for an async source alone", () => {
    vi.stubGlobal("setTimeout", undefined);
    const options = { maxBytes: 9, maxWaitMs: 0 };
    expect([...batches([1, 2], options)]).toMatchObject([{ items: [1, 2] }]);
    fails("UNAVAILABLE", () => batches(cursor([1]), options));
  });
});

describe.each(Object.keys(QUIET))("while %s is quiet", (kind) => {
  function start(options) {
    const source = QUIET[kind]();
    const output = batches(source.items, { maxBytes: 99, ...options });
    source.push(1);
    return { ...source, output };
  }

  test("`return()` settles with the pending `next()`, and closes the source", async () => {
    const { output, isClosed } = start();
    const pending = output.next();
    await sleep(2);
    const ends = await Promise.all([pending, output.return()]);
    expect([ends.map(({ done }) => done), isClosed()]).toEqual([[true, true], true]);
  });

  test("a `break` after a timer's batch closes the source", async () => {
    const { output, isClosed } = start({ maxWaitMs: 1 });
    for await (const { count } of output) if (count) break;
    expect(isClosed()).toBe(true);
  });

  test.each([undefined, reason])(
    "destroying a Readable of batches with %s closes the source",
    async (error) => {
      const { output, isClosed } = start();
      const readable = Readable.from(output).resume();
      await sleep(2);
      const ending = await once(readable.destroy(error), "close").catch((thrown) => [thrown]);
      expect([ending[0], isClosed()]).toEqual([error, true]);
    },
  );

  test("the signal closes the source at once, and the items in hand come before its reason", async () => {
    const aborter = new AbortController();
    const { output, isClosed } = start({ signal: aborter.signal });
    const texts = all(output);
    await sleep(2);
    aborter.abort(reason);
    expect(isClosed()).toBe(true);
    expect(await texts).toEqual(["[1]", reason]);
  });
});

describe("`signal`", () => {
  test("an item that was given just before the signal still comes out", async () => {
    const aborter = new AbortController();
    const { items, push } = QUIET["a web stream"]();
    async function* passOn(source) {
      for await (const item of source) yield item;
    }
    const texts = all(batches(passOn(passOn(items)), { maxBytes: 9, signal: aborter.signal }));
    await sleep(2);
    push(1);
    aborter.abort(reason);
    expect(await texts).toEqual(["[1]", reason]);
  });

  test("a generator that never yields again does not hold the run up", async () => {
    const aborter = new AbortController();
    const texts = all(
      batches(spied(true, [1], () => never).items, { maxBytes: 9, signal: aborter.signal }),
    );
    await sleep(2);
    aborter.abort(reason);
    expect(await texts).toEqual(["[1]", reason]);
  });

  test("an item that still waits for a promise is dropped, for the signal's reason", async () => {
    const [aborter, onDrop, open] = [new AbortController(), vi.fn(), vi.fn(() => never)];
    const slow = { a: deferred(open) };
    const texts = all(batches(cursor([1, slow]), { maxBytes: 99, signal: aborter.signal, onDrop }));
    await sleep(2);
    aborter.abort(reason);
    expect(await texts).toEqual(["[1]", reason]);
    expect([onDrop.mock.calls, open.mock.calls[0][0].aborted]).toEqual([[[slow, reason]], true]);
  });

  test("an array is not read far past the signal", async () => {
    const aborter = new AbortController();
    const output = batches(range(1000), { maxBytes: 5, signal: aborter.signal });
    output.next();
    aborter.abort(reason);
    expect(await all(output)).toEqual(["[2]", reason]);
  });

  describe.each([false, true])("with a source that is async: %s", (isAsync) => {
    test("a signal that has already fired reads nothing, and closes the source", async () => {
      const iterator = { next: vi.fn(), return: vi.fn() };
      const items = { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
      const signal = AbortSignal.abort(reason);
      expect(await all(batches(items, { maxBytes: 9, signal }))).toEqual([reason]);
      expect([iterator.next.mock.calls.length, iterator.return.mock.calls.length]).toEqual([0, 1]);
    });

    test.each(["the source", "an item"])("%s may fire the signal", async (who) => {
      const aborter = new AbortController();
      const second = () => (aborter.abort(reason), 2);
      function* items() {
        yield 1;
        yield who === "an item" ? { toJSON: second } : second();
        yield 3;
      }
      const source = spied(isAsync, items());
      const texts = await all(batches(source.items, { maxBytes: 9, signal: aborter.signal }));
      expect([texts, source.isClosed]).toEqual([["[1,2]", reason], true]);
    });

    test.each([
      ["its end", all],
      ["a failure", all],
      ["`return()` before the first batch", (output) => output.return()],
    ])("no listener outlives %s", async (name, finish) => {
      const { signal } = new AbortController();
      const items = name === "a failure" ? [1, "too large"] : [1];
      const output = batches(spied(isAsync, items).items, { maxBytes: 5, signal });
      expect(getEventListeners(signal, "abort")).toHaveLength(1);
      await finish(output);
      expect(getEventListeners(signal, "abort")).toEqual([]);
    });
  });
});
