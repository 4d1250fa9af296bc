// A source that runs once is refused the second time, and so is one that has flowed unread.

import { on, EventEmitter } from "node:events";
import { createInterface } from "node:readline";
import { PassThrough, Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import * as jemi from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { CALLS, refusal } from "../support/calls.js";
import { cursor, decode, fails, range, sleep, textOf } from "../support/expect.js";

const { asArray, asPages, batches, chunks, createPool, deferred, stream, stringify } = jemi;

function* generator(items = [1, 2]) {
  yield* items;
}

/** An iterator such as a database driver's. With `rewinds`, each loop starts it anew. */
function ownIterator(items, rewinds) {
  let index = 0;
  return {
    next: () => ({ done: index >= items.length, value: items[index++] }),
    return: () => ((index = Infinity), { done: true }),
    [Symbol.iterator]() {
      if (rewinds) index = 0;
      return this;
    },
  };
}

const SYNC = {
  "a generator": generator,
  "a generator of another realm": () => runInNewContext("(function* () { yield 1; yield 2; })()"),
  "an array's iterator": () => [1, 2].values(),
  "a Map's iterator": () => new Map([[1], [2]]).keys(),
  "an iterable of one generator": (it = generator()) => ({ [Symbol.iterator]: () => it }),
  "a driver's iterator": () => ownIterator([1, 2]),
};
const ASYNC = {
  "an async generator": () => cursor([1, 2]),
  "a web stream": () => ReadableStream.from([1, 2]),
  "a Node stream": () => Readable.from([1, 2]),
};
const spent = (path) => refusal("WRONG_TYPE", path, "runs once", "deferred");

describe.each(CALLS)("$name", ({ write, root, canWait }) => {
  test.each(Object.entries({ ...SYNC, ...(canWait && ASYNC) }))(
    "refuses %s the second time, unless it is deferred",
    async (_, make) => {
      const source = make();
      expect(await write({ a: source })).toBe('{"a":[1,2]}');
      await expect(write({ a: source })).rejects.toMatchObject(spent(`${root}.a`));
      await expect(write([asArray(source)])).rejects.toMatchObject(spent(`${root}[0]`));
      const anew = deferred(() => make());
      expect([await write(anew), await write(anew)]).toEqual(["[1,2]", "[1,2]"]);
    },
  );

  test("reads an iterator that rewinds each time", async () => {
    const source = ownIterator([1, 2], true);
    expect([await write(source), await write(source)]).toEqual(["[1,2]", "[1,2]"]);
  });
});

test("a lazy generator is refused after `byteLength`", () => {
  const node = createPool().lazy(generator());
  expect(node.byteLength()).toBe(5);
  expect(fails("WRONG_TYPE", () => `${node}`)).toMatchObject(spent("$"));
});

test("a generator is refused twice in one value, as a page, and as the source of batches", () => {
  const source = generator();
  expect(fails("WRONG_TYPE", () => stringify([source, source]))).toMatchObject(spent("$[1]"));
  expect(fails("WRONG_TYPE", () => stringify(asPages([source])))).toMatchObject(spent("$"));
  const options = { maxBytes: 9, onDrop() {} };
  expect(fails("WRONG_TYPE", () => [...batches(source, options)])).toMatchObject(spent("$"));
});

test("an iterator of the user's own that cannot be closed may be empty one time and not the next", () => {
  const queue = [1];
  const drain = {
    next: () => ({ done: !queue.length, value: queue.shift() }),
    [Symbol.iterator]: () => drain,
  };
  expect([stringify(drain), stringify(drain), queue.push(2), stringify(drain)]).toEqual([
    "[1]",
    "[]",
    1,
    "[2]",
  ]);
});

test.each(Object.entries({ ...SYNC, ...ASYNC, events: () => on(new EventEmitter(), "item") }))(
  "%s is refused once it has been closed unread",
  async (_, make) => {
    const source = make();
    await stream(source).cancel();
    await expect(textOf(stream(source))).rejects.toMatchObject(spent("$"));
  },
);

test("a second emit neither takes from nor closes the source that the first is reading", async () => {
  const source = generator(range(20_000));
  const first = chunks(source);
  const start = first.next().value;
  fails("WRONG_TYPE", () => stringify(source));
  await stream(source).cancel();
  expect(decode(Buffer.concat([start, ...first]))).toBe(JSON.stringify(range(20_000)));
});

describe("an interface of readline", () => {
  const linesOf = (input) => createInterface({ input });
  const flowing = refusal("WRONG_TYPE", "$.lines", "readline", "deferred");

  test.each([
    ["has ended", (input) => input.end("a\n")],
    ["is still open", (input) => input.write("a\n")],
  ])("is refused if it has given lines during a wait, and %s", async (_, feed) => {
    for (const wrap of [(it) => it, asArray, (it) => Promise.resolve(it)]) {
      const input = new PassThrough();
      const lines = wrap(linesOf(input));
      feed(input);
      await expect(textOf(stream({ size: sleep(5), lines }))).rejects.toMatchObject(flowing);
    }
  });

  test("gives every line inside `deferred`, also of an input that has been read from", async () => {
    const input = new PassThrough().end("header\na\nb\n");
    input.read(7);
    const value = { size: sleep(5), lines: deferred(() => linesOf(input)) };
    expect(await textOf(stream(value))).toBe('{"lines":["a","b"]}');
  });

  test("gives every line to batches that are asked for later", async () => {
    const output = batches(linesOf(new PassThrough().end("a\nb\n")), { maxBytes: 99 });
    await sleep(5);
    expect((await output.next()).value.items).toEqual(["a", "b"]);
  });
});
