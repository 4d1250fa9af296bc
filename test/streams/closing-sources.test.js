// However an emit ends, its sources are told.

import { createInterface } from "node:readline";
import { PassThrough, Readable } from "node:stream";
import { asObject, asString, chunks, createPool, deferred, stream, stringify } from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { decode, fails, never, range, sleep, textOf } from "../support/expect.js";

const reason = new Error("hung up");

/** Each gives a source that never answers, and what it has been told. */
const quiet = {
  "a web stream"() {
    const told = [];
    return [new ReadableStream({ cancel: (why) => void told.push(why) }), told];
  },
  "a Node stream"() {
    const told = [];
    return [new PassThrough({ destroy: (why, done) => (told.push(why), done(why)) }), told];
  },
  "a deferred generator"() {
    const told = [];
    async function* open(signal) {
      signal.onabort = () => told.push(signal.reason);
      yield await never;
    }
    return [deferred(open), told];
  },
};

describe.each(Object.keys(quiet))("%s that is quiet", (name) => {
  test("a quiet source hears of a cancel at once, with the reason", async () => {
    const [source, told] = quiet[name]();
    const reader = stream({ source }).getReader();
    await reader.read();
    const read = reader.read();
    await reader.cancel(reason);
    expect([told, (await read).done, source.locked ?? false]).toEqual([[reason], true, false]);
  });

  test.each([
    ["set", (_, count) => count.set(1)],
    ["free", (_, count) => count.free()],
    ["reset", (pool) => pool.reset()],
  ])("a quiet source hears of a failure, as when `%s` changes the document", async (_, change) => {
    const pool = createPool();
    const [source, told] = quiet[name]();
    const count = pool.integer(0).set(0);
    const text = textOf(pool.array(count, pool.lazy(source)).stream());
    await sleep(20);
    change(pool, count);
    await expect(text).rejects.toMatchObject({ code: "DOCUMENT_CHANGED" });
    expect(told).toMatchObject([{ code: "DOCUMENT_CHANGED" }]);
  });
});

test("a change to another document leaves a waiting stream alone", async () => {
  const pool = createPool();
  const text = textOf(pool.lazy(sleep(60).then(() => 1)).stream());
  await sleep(20);
  pool.array(1).append(2).free();
  expect(await text).toBe("1");
});

test("a change wakes only the streams that hold its tree, and costs nothing for the others", async () => {
  let calls = 0;
  const { Instance } = WebAssembly;
  const spy = vi.spyOn(WebAssembly, "Instance").mockImplementation(function (...parameters) {
    const counted = Object.entries(new Instance(...parameters).exports).map(([name, call]) => [
      name,
      (...values) => (calls++, call(...values)),
    ]);
    return { exports: Object.fromEntries(counted) };
  });
  const pool = createPool();
  spy.mockRestore();
  const numbers = range(200).map(() => pool.integer(0));
  const failed = [];
  const readers = numbers.map((number) =>
    pool.array(number, pool.lazy(never)).stream().getReader(),
  );
  for (const reader of readers) await reader.read();
  readers.forEach((reader, index) => reader.read().catch(() => failed.push(index)));
  // Each stream flushes on a timer before it rests.
  while (calls) {
    calls = 0;
    await sleep(20);
  }

  pool.string("").set("unrelated");
  numbers[7].set(1);
  await vi.waitUntil(() => failed.length);
  await sleep(10);
  expect([failed, calls > 0, calls < 20]).toEqual([[7], true, true]);
});

test("a change reaches the streams of a tree and of its part at once", async () => {
  const pool = createPool();
  const number = pool.integer(0);
  const part = pool.array(number, pool.lazy(never));
  const [outer, other] = [pool.array(part), pool.array(pool.lazy(sleep(40)))];
  const texts = Promise.allSettled([part, outer, other].map((node) => textOf(node.stream())));
  await sleep(10);
  number.set(1);
  expect((await texts).map(({ reason, value }) => reason?.code ?? value)).toEqual([
    "DOCUMENT_CHANGED",
    "DOCUMENT_CHANGED",
    "[null]",
  ]);
});

describe("before the first pull", () => {
  const cursor = () => {
    const iterator = { next: vi.fn(), return: vi.fn(), [Symbol.iterator]: () => iterator };
    return iterator;
  };
  const pool = createPool();

  test.each([
    ["a lazy node", (source) => pool.lazy(source).stream().cancel()],
    ["a lazy node in another", (source) => pool.lazy(pool.lazy(source)).stream().cancel()],
    ["each", (source) => pool.each(source, String).stream().cancel()],
    ["stream", (source) => stream(source).cancel()],
    ["asObject", (source) => stream(asObject(source)).cancel()],
    ["a promise", (source) => stream(Promise.resolve(source)).cancel()],
    ["chunks", (source) => chunks(source).return()],
    ["a node's chunks", (source) => pool.lazy(source).chunks().return()],
    [
      "a node that is freed",
      (source) => {
        const node = pool.lazy(source);
        const output = node.stream();
        node.free();
        return expect(textOf(output)).rejects.toMatchObject({ code: "STALE_NODE" });
      },
    ],
  ])("a cancel before the first pull closes the root source of %s", async (_, cancel) => {
    const source = cursor();
    await cancel(source);
    await sleep(0);
    expect([source.next.mock.calls.length, source.return.mock.calls.length]).toEqual([0, 1]);
  });

  test.each(["a web stream", "a Node stream"])(
    "a cancel before the first pull reaches %s",
    async (name) => {
      const [source, told] = quiet[name]();
      await stream(asString(source)).cancel(reason);
      expect(told).toEqual([reason]);
    },
  );

  test("a node that is a lazy value has nothing to close, even if it is stale", async () => {
    const stale = pool.array();
    const lazies = [pool.integer(1), pool.string(""), pool.object(), stale].map(pool.lazy);
    stale.free();
    for (const lazy of lazies) {
      await expect(lazy.stream().cancel()).resolves.toBeUndefined();
      expect(lazy.chunks().return().done).toBe(true);
    }
  });

  test("a cancel before the first pull opens no deferred value", async () => {
    const open = vi.fn();
    await stream(deferred(open)).cancel();
    expect(open).not.toHaveBeenCalled();
  });
});

describe.each([
  [
    "a stream",
    async (value, own) => {
      const reader = stream(value).getReader();
      own.cancel = () => reader.cancel();
      return (await reader.read()).done;
    },
  ],
  [
    "an iterator",
    (value, own) => {
      const iterator = chunks(value);
      own.cancel = () => iterator.return();
      return iterator.next().done;
    },
  ],
])("a generator that cancels %s of its own", (_, start) => {
  test("a generator that cancels its own emit is closed, and what it yields then shows nowhere", async () => {
    const own = { isClosed: false };
    function* source() {
      try {
        own.cancel();
        for (;;) yield "secret".repeat(300);
      } finally {
        own.isClosed = true;
      }
    }
    expect([await start(source(), own), own.isClosed, stringify({ a: 1 })]).toEqual([
      true,
      true,
      '{"a":1}',
    ]);
  });
});

test("a source cannot pull its own iterator", () => {
  const iterator = chunks({
    get a() {
      return iterator.next();
    },
  });
  fails("CYCLE", () => iterator.next());
});

describe("deferred", () => {
  test("a deferred value opens when it is reached, anew for each emit, at any depth", () => {
    const log = [];
    const value = {
      a: [deferred((signal) => (log.push(signal), new Date(log.length)))],
      b: deferred(() => {}),
    };
    const node = createPool().from(value);
    expect(log).toEqual([]);
    expect([stringify(value), `${node.get("a")}`]).toEqual([
      '{"a":["1970-01-01T00:00:00.001Z"]}',
      '["1970-01-01T00:00:00.002Z"]',
    ]);
    expect(log.map((signal) => signal.aborted)).toEqual([false, false]);
  });

  test("a deferred value that gives undefined is left out of a plain value, and is null as a node", () => {
    const value = { a: deferred(() => undefined) };
    expect([stringify(value), `${createPool().from(value)}`]).toEqual(["{}", '{"a":null}']);
  });

  test("a deferred value's signal fires when a later part fails", () => {
    let signal;
    const error = fails("OUT_OF_RANGE", () =>
      stringify([deferred((given) => void (signal = given)), NaN], { nonFinite: "error" }),
    );
    expect(signal.reason).toBe(error);
  });

  test("a source that opens after the cancel is closed", async () => {
    const [source, told] = quiet["a web stream"]();
    const reader = stream([deferred(() => sleep(20).then(() => source))]).getReader();
    expect(decode((await reader.read()).value)).toBe("[");
    await reader.cancel(reason);
    await vi.waitFor(() => expect(told).toEqual([reason]));
  });

  test("a deferred value that leads to itself is a cycle, and `deferred` takes only a function", () => {
    const loop = deferred(() => loop);
    expect(fails("CYCLE", () => stringify({ loop })).path).toBe("$.loop");
    fails("WRONG_TYPE", () => deferred([]));
  });
});

test("a source that fails to close spares none of the others", async () => {
  const log = [];
  const source = (name, item) => ({
    [Symbol.iterator]: () => ({
      next: () => ({ value: item }),
      return() {
        throw log[log.push(new Error(name)) - 1];
      },
    }),
  });
  const reader = stream(source("outer", source("inner", 1))).getReader();
  await reader.read();
  await expect(reader.cancel()).rejects.toThrow("inner");
  expect(log.map(({ message }) => message)).toEqual(["inner", "outer"]);
});

test("a `readline` that is made inside `deferred` loses no line while a promise is awaited", async () => {
  const input = Readable.from(["a\n", "b\n"]);
  const value = {
    size: sleep(20).then(() => 2),
    lines: deferred(() => createInterface({ input })),
  };
  expect(await textOf(stream(value))).toBe('{"size":2,"lines":["a","b"]}');
});
