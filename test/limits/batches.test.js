import { deepStrictEqual } from "node:assert";
import { Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import { reactive } from "@vue/reactivity";
import fc from "fast-check";
import { asArray, asString, batches, raw, stringify } from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { cursor, decode, fails, never, range, sleep } from "../support/expect.js";
import { check, text, value } from "../support/property.js";

const error = new Error("mine");
const envelope = (items) => ({ device: "é", items, version: 2 });

const item = fc.oneof(
  {
    weight: 20,
    arbitrary: fc.oneof(
      text(30),
      fc.double(),
      fc.constant(undefined),
      fc.dictionary(text(40), fc.nat(), { maxKeys: 3 }),
    ),
  },
  value,
);
const settings = fc.record({
  maxBytes: fc.oneof(fc.integer({ min: 50, max: 900 }), fc.integer({ min: 50, max: 90_000 })),
  maxItems: fc.option(fc.integer({ min: 1, max: 30 }), { nil: undefined }),
  shape: fc.constantFrom({}, { lines: true }, { envelope }),
  format: fc.record({ ascii: fc.boolean(), html: fc.boolean() }),
  times: fc.constantFrom(1, 1, 40),
});

test("joined, the batches are the items; none could take the next, and no more than that is read", () => {
  const property = fc.asyncProperty(fc.array(item), settings, async (some, given) => {
    const { maxBytes, maxItems, shape, format, times } = given;
    const items = Array(times).fill(some).flat();
    const jsons = items.map((each) => stringify([each], format).slice(1, -1));
    const [before, after] = shape.envelope
      ? stringify(envelope(0), format).split(/(?<=:)0/)
      : ["", ""];
    const textOf = (from, to) => {
      const part = jsons.slice(from, to);
      return shape.lines ? `${part.join("\n")}\n` : `${before}[${part}]${after}`;
    };
    const fits = (from, to) => Buffer.byteLength(textOf(from, to)) <= maxBytes;

    for (const source of [{ items, pulled: 0 }, spied(false, items), spied(true, items)]) {
      let done = 0;
      try {
        for await (const { bytes, count } of batches(source.items, {
          maxBytes,
          maxItems,
          ...shape,
          ...format,
        })) {
          const end = done + count;
          const isFull = end === items.length || count === maxItems || !fits(done, end + 1);
          const isReadAhead = source.pulled > end + (count === maxItems ? 0 : 1);
          deepStrictEqual(
            [
              decode(bytes),
              bytes.buffer.byteLength <= maxBytes,
              count > maxItems,
              isFull,
              isReadAhead,
            ],
            [textOf(done, end), true, false, true, false],
          );
          done = end;
        }
        expect(done).toBe(items.length);
      } catch (thrown) {
        if (thrown.code !== "BUFFER_TOO_SMALL") throw thrown;
        expect([thrown.path, fits(done, done + 1)]).toEqual([`$[${done}]`, false]);
      }
    }
  });
  return check(300, property);
});

test("`batches` is a generator of the items' kind, and no items give no batch", async () => {
  expect([...batches(new Set([1, 2, 3]), { maxBytes: 5 })].map(({ count }) => count)).toEqual([
    2, 1,
  ]);
  for (const items of [Readable.from([1, 2]), ReadableStream.from([1, 2]), cursor([1, 2])]) {
    const output = batches(items, { maxBytes: 9 });
    expect([Symbol.iterator in output, await all(output)]).toEqual([false, ["[1,2]"]]);
  }
  for (const items of [[], cursor([])])
    expect(await all(batches(items, { maxBytes: 1 }))).toEqual([]);
});

test("the options hold for the items and the envelope, which is made once", async () => {
  const made = vi.fn((items) => ({ z: 1n, secret: 1, items }));
  const copy = (key, it) =>
    key === "secret" ? undefined : it.constructor === Object ? { ...it } : it;
  const options = {
    maxBytes: 44,
    envelope: made,
    sortKeys: true,
    bigint: "string",
    replacer: copy,
  };
  expect(
    await all(batches([{ b: 1, a: 2n, secret: 3 }, raw("[1,\n2]"), "0123456789"], options)),
  ).toEqual(['{"items":[{"a":"2","b":1},[1,2]],"z":"1"}', '{"items":["0123456789"],"z":"1"}']);
  expect(made).toHaveBeenCalledOnce();
});

test("a batch that is full does not wait for a quiet source, and promises in an item are awaited", async () => {
  const later = { a: sleep(5).then(() => 1), b: cursor([2]) };
  const byCount = batches(spied(true, [1, later], () => never).items, {
    maxBytes: 999,
    maxItems: 2,
  });
  const bySize = batches(spied(true, [1, 2, 3], () => never).items, { maxBytes: 5 });
  expect(decode((await byCount.next()).value.bytes)).toBe('[1,{"a":1,"b":[2]}]');
  expect(decode((await bySize.next()).value.bytes)).toBe("[1,2]");
});

test("the library may be used between batches, and inside an item", () => {
  const items = range(9000).map((id) => ({ toJSON: () => stringify([id]) }));
  const parsed = [];
  for (const { bytes } of batches(items, { maxBytes: 700 }))
    parsed.push(...JSON.parse(stringify(raw(decode(bytes)))));
  expect(parsed).toEqual(range(9000).map((id) => `[${id}]`));
});

describe.each([false, true])("a source that is async: %s", (isAsync) => {
  test("`batches` gives the items in hand before the source's failure", async () => {
    const { items } = spied(isAsync, [1, 2, 3], () => {
      throw error;
    });
    expect(await all(batches(items, { maxBytes: 5 }))).toEqual(["[1,2]", "[3]", error]);
  });

  test("`batches` gives the items in hand before a fault in an item, and closes the source", async () => {
    const source = spied(isAsync, [1, { a: [2, NaN] }, 3]);
    const texts = await all(batches(source.items, { maxBytes: 99, nonFinite: "error" }));
    expect(texts).toMatchObject(["[1]", { code: "OUT_OF_RANGE", path: "$[1].a[1]" }]);
    expect(source).toMatchObject({ pulled: 2, isClosed: true });
  });

  test("a source is read no further than an item that cannot fit, even one with no end", async () => {
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: "x" }) }) };
    const source = spied(isAsync, [1, asString(endless), 3]);
    const texts = await all(batches(source.items, { maxBytes: 99 }));
    expect(texts).toMatchObject(["[1]", { code: "BUFFER_TOO_SMALL", path: "$[1]" }]);
    expect(source).toMatchObject({ pulled: 2, isClosed: true });
  });

  test("a source is closed by leaving the loop, or before the first batch", async () => {
    const source = spied(isAsync, range(99));
    for await (const { count } of batches(source.items, { maxBytes: 9 })) if (count) break;
    expect(source).toMatchObject({ pulled: 5, isClosed: true });

    const iterator = { next: vi.fn(), return: vi.fn() };
    const key = isAsync ? Symbol.asyncIterator : Symbol.iterator;
    await batches({ [key]: () => iterator }, { maxBytes: 9 }).return();
    expect([iterator.next.mock.calls.length, iterator.return.mock.calls.length]).toEqual([0, 1]);
  });

  test.each([
    ["WRONG_TYPE", undefined],
    ["WRONG_TYPE", {}],
    ["WRONG_TYPE", { maxBytes: "9" }],
    ...[0, -1, 1.5, NaN, Infinity].map((maxBytes) => ["OUT_OF_RANGE", { maxBytes }]),
    ["OUT_OF_RANGE", { maxBytes: 9, maxItems: 0 }],
    ...[-1, 1.5, NaN, Infinity].map((itemOverhead) => [
      "OUT_OF_RANGE",
      { maxBytes: 9, itemOverhead },
    ]),
    ["WRONG_TYPE", { maxBytes: 9, itemOverhead: "26" }],
    ["WRONG_TYPE", { maxBytes: 9, indent: 2 }],
    ["WRONG_TYPE", { maxBytes: 99, envelope, lines: true }],
    ["WRONG_TYPE", { maxBytes: 99, envelope, linesOf: Array.of }],
    ...[-1, NaN].map((maxWaitMs) => ["OUT_OF_RANGE", { maxBytes: 9, maxWaitMs }]),
    ...["maxWaitMs", "signal", "onDrop", "onUnsent", "linesOf"].flatMap((name) =>
      ["1", null, {}].map((bad) => ["WRONG_TYPE", { maxBytes: 9, [name]: bad }]),
    ),
    ["BUFFER_TOO_SMALL", { maxBytes: 38, envelope }],
    ...[
      {},
      () => ({}),
      () => undefined,
      (items) => [items, items],
      (items) => [...items],
      (items) => ({ count: items.length, items }),
      async (items) => ({ items }),
    ].map((bad) => ["WRONG_TYPE", { maxBytes: 99, envelope: bad }]),
  ])("a source is untouched when `batches` throws %s for %o", async (code, options) => {
    const { items } = spied(isAsync, [1]);
    fails(code, () => batches(items, options));
    expect(await all(batches(items, { maxBytes: 39, envelope }))).toHaveLength(1);
  });
});

test.each([undefined, "text", {}, raw("[]")])("`batches` refuses %o as its items", (items) => {
  fails("WRONG_TYPE", () => batches(items, { maxBytes: 9 }));
});

test("`asArray` of a source is read as the source", async () => {
  expect([...batches(asArray([1, 2]), { maxBytes: 9 })]).toMatchObject([{ items: [1, 2] }]);
  expect(await all(batches(asArray(cursor([1, 2])), { maxBytes: 9 }))).toEqual(["[1,2]"]);
  fails("WRONG_TYPE", () => batches(asString(["a"]), { maxBytes: 9 }));
});

test.each([{}, { decimals: 3 }, { replacer: (_, value) => value }])(
  "a Float32Array's items have the digits that `stringify` gives them, with %o",
  async (options) => {
    const numbers = Float32Array.of(23.8, NaN, 1e10, -0, 0.1);
    expect(await all(batches(numbers, { maxBytes: 99, ...options }))).toEqual([
      "[23.8,null,10000000000,0,0.1]",
    ]);
  },
);

test("a list of keys filters the items, and not the envelope", async () => {
  const options = { maxBytes: 99, replacer: ["id"], envelope };
  expect(await all(batches([{ id: 1, secret: 2 }], options))).toEqual([
    '{"device":"é","items":[{"id":1}],"version":2}',
  ]);
});

describe("an array that the loop changes", () => {
  const rows = (count, first = 0) => range(count).map((id) => ({ id: first + id }));
  const sentBy = (queue, change) => {
    const sent = [];
    for (const { bytes, count } of batches(queue, { maxBytes: 1000 })) {
      sent.push(...JSON.parse(decode(bytes)));
      change(count, sent.length);
    }
    return sent;
  };

  test.each([
    ["a plain array", (items) => items],
    ["an array of another realm", (items) => runInNewContext("[...items]", { items })],
    ["a reactive array", reactive],
    ["an array of a subclass", (items) => class extends Array {}.from(items)],
  ])("each item of %s is sent once, though the loop removes what it has sent", (_, make) => {
    const queue = make(rows(5000));
    expect(sentBy(queue, (count) => queue.splice(0, count))).toEqual(rows(5000));
    expect(queue).toHaveLength(0);
  });

  test.each([1, 200])("with %d added for each batch removed, each is sent or stays", (added) => {
    const queue = rows(5000);
    let total = 5000;
    const sent = sentBy(queue, (count) => {
      queue.splice(0, count);
      queue.push(...rows(added, total));
      total += added;
    });
    expect([...sent, ...queue]).toEqual(rows(total));
  });

  test("items that are added stay in the array for the next call", () => {
    const queue = rows(5000);
    expect(sentBy(queue, () => queue.push({ id: queue.length }))).toEqual(rows(5000));
    expect(queue.length).toBeGreaterThan(5000);
  });

  test("equal numbers that the loop drains and refills are each sent once", () => {
    const [queue, later, sent] = [[0, 0, 0, 0], [0, 0, 7, 8], []];
    while (queue.length) {
      for (const { items, count } of batches(queue, { maxBytes: 5, onDrop() {} })) {
        sent.push(...items);
        queue.splice(0, count);
        queue.push(...later.splice(0));
      }
    }
    expect(sent).toEqual([0, 0, 0, 0, 0, 0, 7, 8]);
  });

  test("the items are those that the array has when the first batch is asked for", () => {
    const queue = [1];
    const output = batches(queue, { maxBytes: 99 });
    queue.splice(0, 1, 2, 3);
    expect([...output]).toMatchObject([{ items: [2, 3] }]);
  });
});

describe.each([false, true])("`itemOverhead`, async: %s", (isAsync) => {
  test("the overhead counts for each item", async () => {
    const options = { maxBytes: 59, itemOverhead: 26 };
    expect(await all(batches(spied(isAsync, [1, 22, 33, 444, 5]).items, options))).toEqual([
      "[1,22]",
      "[33]",
      "[444,5]",
    ]);
  });

  test.each([7, 99])("an item is too large with an overhead of %d", async (itemOverhead) => {
    const [options, onDrop] = [{ maxBytes: 9, itemOverhead }, vi.fn()];
    const open = () => spied(isAsync, [1, isAsync ? never : 2]).items;
    expect(await all(batches(open(), options))).toMatchObject([{ path: "$[0]" }]);
    const dropping = batches(open(), { ...options, maxWaitMs: 1, onDrop }).next();
    await Promise.race([dropping, sleep(20)]);
    expect(onDrop.mock.calls[0]).toMatchObject([1, { code: "BUFFER_TOO_SMALL" }]);
  });
});
