import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { chunks, createPool, stream, stringify } from "jemi-wasm";
import { beforeEach, expect, test } from "vitest";
import { decode, fails, never, range, sleep, textOf } from "../support/expect.js";

let pool;
beforeEach(() => {
  pool = createPool();
});

const ROWS = Array.from({ length: 3000 }, (_, id) => ({ id, name: "é" }));

async function* cursor(rows = ROWS) {
  yield* rows;
}

test.each(["chunks", "stream"])(
  "%s works with Readable.from, pipeline and a slow writer",
  async (method) => {
    const kept = [];
    const slow = new Writable({
      highWaterMark: 1,
      write: (chunk, _, done) => (kept.push(chunk), setImmediate(done)),
    });
    await pipeline(Readable.from(pool.lazy(ROWS)[method]()), slow);
    expect(decode(Buffer.concat(kept))).toBe(JSON.stringify(ROWS));
  },
);

test("async sources may sit anywhere, and nest", async () => {
  const node = pool.object({
    a: pool.lazy({ b: cursor([cursor(), pool.lazy(true), undefined]) }),
    c: 1,
  });
  expect(await new Response(node.stream()).json()).toEqual({ a: { b: [ROWS, true, null] }, c: 1 });
});

test("a fast async source fills whole buffers", async () => {
  const sizes = [];
  for await (const chunk of pool.lazy(cursor()).stream()) sizes.push(chunk.length);
  expect(new Set(sizes.slice(0, -1))).toEqual(new Set([4096]));
});

test.each([
  [{}, '[{"a":1},2'],
  [{ lines: true }, '{"a":1}\n2\n'],
])("a slow source's finished items arrive at once, with %j", async (options, json) => {
  async function* slow() {
    yield { a: 1 };
    await sleep(5);
    yield pool.lazy(pool.integer(2));
    await never;
  }
  const reader = pool.lazy(slow()).stream(options).getReader();
  let received = "";
  while (received.length < json.length) received += decode((await reader.read()).value);
  expect(received).toBe(json);
  await reader.cancel(); // settles although the source is stuck
});

test("nothing is read until the stream is, and cancelling waits for the source to close", async () => {
  const log = [];
  async function* source() {
    try {
      log.push("open");
      for (;;) yield 1;
    } finally {
      await sleep(5);
      log.push("closed");
    }
  }
  const reader = pool.lazy(source()).stream().getReader();
  await sleep(5);
  expect(log).toEqual([]);
  await reader.read();
  await reader.cancel();
  expect(log).toEqual(["open", "closed"]);
});

test("cancelling during a read closes the source when it answers", async () => {
  let answer, closed;
  const closing = new Promise((resolve) => (closed = resolve));
  async function* source() {
    try {
      yield await new Promise((resolve) => (answer = resolve));
    } finally {
      closed("closed");
    }
  }
  const reader = pool.lazy(source()).stream({ lines: true }).getReader();
  const read = reader.read();
  await sleep(5);
  await reader.cancel();
  answer(1);
  expect([await read, await closing]).toEqual([{ done: true, value: undefined }, "closed"]);
  expect(`${pool.lazy([1])}`).toBe("[1]");
});

test("a source's error reaches the reader as it is, and closes the outer sources", async () => {
  const error = new Error("mine");
  let closed = false;
  async function* failing() {
    yield 1;
    throw error;
  }
  async function* outer() {
    try {
      yield failing();
    } finally {
      closed = true;
    }
  }
  await expect(new Response(pool.lazy(outer()).stream()).text()).rejects.toBe(error);
  expect([closed, `${pool.array(1)}`]).toEqual([true, "[1]"]);
});

test("a change while a source is awaited gives DOCUMENT_CHANGED", async () => {
  const count = pool.integer(0);
  async function* source() {
    await sleep(5);
    yield count.set(1).value;
  }
  const text = new Response(pool.array(count, pool.lazy(source())).stream()).text();
  await expect(text).rejects.toMatchObject({ code: "DOCUMENT_CHANGED" });
});

test("many streams run at once in one pool", async () => {
  async function* rows(id) {
    for (let i = 0; i < 500; i++) yield i % 100 ? { id } : await sleep(1).then(() => ({ id }));
  }
  const ids = [...Array(20).keys()];
  const all = await Promise.all(
    ids.map((id) => new Response(pool.lazy(rows(id)).stream({ indent: id })).text()),
  );
  expect(all).toEqual(ids.map((id) => JSON.stringify(Array(500).fill({ id }), null, id)));
});

test.each([
  [
    "a generator",
    function* (error) {
      yield* [{ a: 1 }, 2];
      throw error;
    },
  ],
  [
    "an async generator",
    async function* (error) {
      yield* [{ a: 1 }, 2];
      throw error;
    },
  ],
  [
    "a getter in the third",
    function* (error) {
      yield* [
        { a: 1 },
        2,
        [
          3n,
          {
            get b() {
              throw error;
            },
          },
        ],
      ];
    },
  ],
])("finished lines go out before the error of %s", async (_, source) => {
  const error = new Error("mine");
  for (const output of [
    stream(source(error), { lines: true }),
    pool.lazy(source(error)).stream({ lines: true }),
  ]) {
    const reader = output.getReader();
    expect(decode((await reader.read()).value)).toBe('{"a":1}\n2\n');
    await expect(reader.read()).rejects.toBe(error);
  }
});

test.each([1, 10, "\t", "\n", " \n", "--", "→", "-", "1\n", '"', "{\n["])(
  "with the indent %j, only whole items go out before an error",
  (indent) => {
    const options = { lines: true, indent, nonFinite: "error" };
    const whole = [-1, { a: [1, {}] }, "text", [[]]];
    for (const bad of [NaN, { a: 1, b: NaN }, [[1], [2, [NaN]]], [{ a: [] }, NaN]]) {
      for (const good of [[], whole, whole.slice(0, 2)]) {
        pool.reset();
        const items = [...good, bad];
        for (const output of [chunks(items, options), pool.from(items).chunks(options)]) {
          let text = "";
          fails("OUT_OF_RANGE", () => {
            for (const chunk of output) text += decode(chunk);
          });
          expect(text).toBe(stringify(good, options));
        }
      }
    }
  },
);

test("promises are awaited in a stream", async () => {
  const value = {
    total: Promise.resolve(3),
    none: sleep(1),
    rows: Promise.resolve(cursor([Promise.resolve(new Date(0))])),
    thenable: { then: (resolve) => resolve({ toJSON: (key) => key }) },
  };
  expect(() => stringify(value)).toThrow("at $.total");
  expect(await textOf(stream(value))).toBe(
    '{"total":3,"rows":["1970-01-01T00:00:00.000Z"],"thenable":"thenable"}',
  );
  const error = new Error("mine");
  await expect(textOf(stream([Promise.reject(error)]))).rejects.toBe(error);
});

test("of two iterators, a stream takes the async one", async () => {
  const pages = {
    [Symbol.iterator]: () => [1].values(),
    [Symbol.asyncIterator]: () => cursor([1, 2]),
  };
  expect([stringify(pages), await textOf(stream(pages))]).toEqual(["[1]", "[1,2]"]);
});

test("a web stream is read where those are not async iterable", async () => {
  const make = () =>
    Object.defineProperty(
      new ReadableStream({ start: (queue) => (queue.enqueue(1), queue.enqueue(2), queue.close()) }),
      Symbol.asyncIterator,
      { value: undefined },
    );
  const source = make();
  expect([await textOf(stream({ source })), source.locked]).toEqual(['{"source":[1,2]}', false]);
  expect(await textOf(stream([make()], { replacer: (_, value) => value }))).toBe("[[1,2]]");
  expect(fails("WRONG_TYPE", () => stringify({ source: make() })).path).toBe("$.source");
});

test("the event loop gets turns during long output to a fast reader", async () => {
  let turns = 0;
  let ticker = setImmediate(function tick() {
    turns++;
    ticker = setImmediate(tick);
  });
  let size = 0;
  for await (const chunk of stream(Array(30_000).fill("x".repeat(997)))) size += chunk.length;
  clearImmediate(ticker);
  expect(size).toBe(30_000_001);
  expect(turns).toBeGreaterThanOrEqual(25);
});

test("streams that take turns copy their output aside once, however large the buffer", async () => {
  pool = createPool({ bufferBytes: 1 << 20 });
  const row = pool.object({ id: 0, text: "x".repeat(100) });
  const { set, slice } = Uint8Array.prototype;
  let copied = 0;
  Uint8Array.prototype.set = function (source, offset) {
    copied += source.length;
    set.call(this, source, offset);
  };
  Uint8Array.prototype.slice = function (...bounds) {
    const copy = slice.apply(this, bounds);
    copied += copy.length;
    return copy;
  };
  const ids = [range(10_000), range(10_000).map((i) => -i - 1)];
  const fill = (id) => (row.get("id").set(id), row);
  const texts = await Promise.all(
    ids.map((all) => textOf(pool.each(cursor(all), fill).stream())),
  ).finally(() => {
    delete Uint8Array.prototype.set;
    delete Uint8Array.prototype.slice;
  });
  expect(texts.map((text) => JSON.parse(text).map(({ id }) => id))).toEqual(ids);
  expect(copied / 20_000).toBeLessThan(3000); // a row, and the emitter's state there and back
});
