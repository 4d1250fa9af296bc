// A `deferred` value in an envelope, which is opened for each batch.

import { asObject, asPages, asString, batches, deferred } from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { cursor, fails, never, range, sleep } from "../support/expect.js";

const error = new Error("mine");

/** An envelope whose member `n` is what `open` gives for each batch's number. */
function numbered(open = (number) => number) {
  const opened = vi.fn((signal) => open(opened.mock.calls.length - 1, signal));
  return { opened, envelope: (items) => ({ n: deferred(opened), items }) };
}

describe.each([
  ["an array", (items) => items],
  ["a generator", (items) => spied(false, items).items],
  ["an async generator", (items) => cursor(items)],
  ["pages", (items) => asPages(cursor([[], items]))],
])("from %s", (_, sourceOf) => {
  test("each batch has its own number, whose text counts toward its limit", async () => {
    const { envelope, opened } = numbered((number) => 10 ** number);
    const output = batches(sourceOf(range(7)), { maxBytes: 23, envelope });
    expect(opened).not.toHaveBeenCalled();
    expect(await all(output)).toEqual([
      '{"n":1,"items":[0,1,2]}',
      '{"n":10,"items":[3,4]}',
      '{"n":100,"items":[5,6]}',
    ]);
    expect(opened).toHaveBeenCalledTimes(3);
  });

  test("no items open nothing, and nor does an item that is dropped for its own fault", async () => {
    const { envelope, opened } = numbered();
    const options = { maxBytes: 23, envelope, nonFinite: "error", onDrop() {} };
    expect(await all(batches(sourceOf([]), options))).toEqual([]);
    expect(await all(batches(sourceOf([NaN, "x".repeat(30)]), options))).toEqual([]);
    expect(opened).not.toHaveBeenCalled();
  });

  test("an item is too large only for the envelope of its own batch, which then serves the next", async () => {
    const { envelope } = numbered((number) => ["long", 1, 2][number]);
    const onDrop = vi.fn();
    const items = [1, "fits", "too long", 3];
    expect(await all(batches(sourceOf(items), { maxBytes: 24, envelope, onDrop }))).toEqual([
      '{"n":"long","items":[1]}',
      '{"n":1,"items":["fits"]}',
      '{"n":2,"items":[3]}',
    ]);
    expect(onDrop.mock.calls).toMatchObject([["too long", { path: "$[2]" }]]);
  });

  test.each([
    ["throws", () => JSON.parse("{"), expect.any(SyntaxError)],
    [
      "leaves no room",
      () => "x".repeat(50_000),
      expect.objectContaining({ code: "BUFFER_TOO_SMALL" }),
    ],
  ])("an envelope that %s ends the run, and its items are unsent", async (_, bad, failure) => {
    const { envelope } = numbered((number) => (number ? bad() : 0));
    const [onDrop, onUnsent] = [vi.fn(), vi.fn()];
    const options = { maxBytes: 21, envelope, onDrop, onUnsent };
    expect(await all(batches(sourceOf([1, 2, 3]), options))).toEqual([
      '{"n":0,"items":[1,2]}',
      failure,
    ]);
    expect([onDrop.mock.calls, onUnsent.mock.calls]).toEqual([[], [[3]]]);
  });
});

test.each([
  ["in a wrapper", (next, items) => [asString(deferred(() => [`${next()}`])), items], '["1",[2]]'],
  ["around the items", (next, items) => deferred(() => [next(), items]), "[1,[2]]"],
  [
    "with no text",
    (next, items) => ({ n: deferred(() => (next() ? undefined : 0)), items }),
    '{"items":[2]}',
  ],
])("a deferred value may stand %s", async (_, make, second) => {
  let number = 0;
  const envelope = (items) => make(() => number++, items);
  expect((await all(batches([1, 2], { maxBytes: 99, maxItems: 1, envelope })))[1]).toBe(second);
});

test("an iterator beside a deferred value gives its items to every batch", async () => {
  const tags = new Map([["a", 1]]);
  const envelope = (items) => [tags.keys(), deferred(() => 0), asObject(tags.entries()), items];
  expect(await all(batches([1, 2], { maxBytes: 99, maxItems: 1, envelope }))).toEqual([
    '[["a"],0,{"a":1},[1]]',
    '[["a"],0,{"a":1},[2]]',
  ]);
});

test("a replacer sees the value that is opened, and never the wrapper", async () => {
  const replacer = (key, value) => (key === "n" ? value + 1 : value);
  expect(
    await all(batches([7], { maxBytes: 99, replacer, envelope: numbered().envelope })),
  ).toEqual(['{"n":1,"items":[7]}']);
});

test("a fault beside a deferred value is thrown at the call, and one inside it by the run", async () => {
  const options = { maxBytes: 99, nonFinite: "error" };
  const beside = (items) => [deferred(() => 0), NaN, items];
  fails("OUT_OF_RANGE", () => batches([1], { ...options, envelope: beside }));
  const twice = (items) => [items, deferred(() => items)];
  expect(await all(batches([1], { ...options, envelope: twice }))).toMatchObject([
    { code: "WRONG_TYPE" },
  ]);
});

describe("a promise", () => {
  test("a promise is awaited for an async source, also once its batch is overdue", async () => {
    const { envelope } = numbered((number) => sleep(10).then(() => number));
    const output = batches(spied(true, [1], () => never).items, {
      maxBytes: 99,
      maxWaitMs: 1,
      envelope,
    });
    expect(`${Buffer.from((await output.next()).value.bytes)}`).toBe('{"n":0,"items":[1]}');
    await output.return();
  });

  test("a promise ends the run of a sync source with a clear error", async () => {
    const [source, onUnsent] = [spied(false, [1, 2]), vi.fn()];
    const { envelope } = numbered(() => Promise.reject(error));
    expect(await all(batches(source.items, { maxBytes: 99, envelope, onUnsent }))).toMatchObject([
      { code: "WRONG_TYPE", message: expect.stringContaining("needs an async source") },
    ]);
    expect([onUnsent.mock.calls, source.isClosed]).toEqual([[[1]], true]);
  });

  test.each(["the signal", "`return()`"])("%s ends the wait, and fires its signal", async (how) => {
    const [aborter, onUnsent] = [new AbortController(), vi.fn()];
    const { envelope, opened } = numbered(() => never);
    const output = batches(cursor([1, 2]), {
      maxBytes: 99,
      envelope,
      onUnsent,
      signal: aborter.signal,
    });
    const texts = all(output);
    await sleep(2);
    if (how === "the signal") aborter.abort(error);
    else void output.return();
    expect(await texts).toEqual(aborter.signal.aborted ? [error] : []);
    expect([onUnsent.mock.calls, opened.mock.calls[0][0].aborted]).toEqual([[[1]], true]);
  });
});

test("a loop that leaves has opened no envelope for the item that was read ahead", async () => {
  const { envelope, opened } = numbered();
  for await (const { count } of batches(cursor(range(9)), { maxBytes: 21, envelope }))
    if (count) break;
  expect(opened).toHaveBeenCalledOnce();
});

describe.each([
  ["alone", {}, ""],
  ["beside a deferred value", { n: deferred(() => 0) }, '"n":0,'],
])("%s", (_, beside, text) => {
  const around = (p) => ({
    maxBytes: 99,
    maxItems: 1,
    envelope: (items) => ({ p, ...beside, items }),
  });
  const twice = (json) => [1, 2].map((item) => `{"p":${json},${text}"items":[${item}]}`);

  test("pages that run only once give their rows to every batch", async () => {
    const pages = asPages(spied(false, [[7], spied(false, [8, 9]).items]).items);
    expect(await all(batches([1, 2], around(pages)))).toEqual(twice("[7,8,9]"));
  });

  test("an iterator that reuses its result gives its items to every batch", async () => {
    const result = { value: 0 };
    const next = () => Object.assign(result, { done: ++result.value > 2 });
    const iterator = { next, [Symbol.iterator]: () => iterator };
    expect(await all(batches([1, 2], around(iterator)))).toEqual(twice("[1,2]"));
  });

  test("a promise is awaited if the source is async", async () => {
    expect(await all(batches(cursor([1, 2]), around(Promise.resolve(1))))).toEqual(twice("1"));
  });

  test("an async source is refused if the items are sync", () => {
    fails("WRONG_TYPE", () => batches([1], around(cursor([1]))));
  });

  test("an endless iterator leaves no room, and is closed", async () => {
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) };
    const [now, later] = [spied(false, endless), spied(true, endless)];
    fails("BUFFER_TOO_SMALL", () => batches([1], around(now.items)));
    expect(await all(batches(cursor([1]), around(later.items)))).toMatchObject([
      { code: "BUFFER_TOO_SMALL" },
    ]);
    await vi.waitFor(() => expect([now.isClosed, later.isClosed]).toEqual([true, true]));
  });
});
