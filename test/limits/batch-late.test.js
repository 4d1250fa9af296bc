// `batches` of a source that is deferred or promised.

import { asArray, asPages, batches, deferred } from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { cursor, never, range, sleep } from "../support/expect.js";

const error = new Error("mine");
const options = { maxBytes: 5 };

function closable() {
  const iterator = { next: vi.fn(() => never), return: vi.fn() };
  return Object.assign(iterator, { [Symbol.asyncIterator]: () => iterator });
}

test("the generator is async, and its first request opens the source", async () => {
  const open = vi.fn(() => [[1, 2, 3]]);
  const output = batches(asPages(deferred(open)), options);
  await sleep(1);
  expect([Symbol.iterator in output, open.mock.calls]).toEqual([false, []]);
  expect(await all(output)).toEqual(["[1,2]", "[3]"]);
  expect(open.mock.calls).toMatchObject([[{ aborted: false }]]);
});

test("a run that ends before its first request opens nothing, and closes what is promised", async () => {
  for (const signal of [undefined, AbortSignal.abort(error)]) {
    const [open, source] = [vi.fn(), closable()];
    for (const items of [deferred(open), asArray(Promise.resolve(source))]) {
      const output = batches(items, { ...options, signal });
      if (signal) expect(await all(output)).toEqual([error]);
      else await output.return();
    }
    await sleep(0);
    expect([open, source.next, source.return].map(({ mock }) => mock.calls.length)).toEqual([
      0, 0, 1,
    ]);
  }
});

describe.each([0, 20])("a source that opens after %d ms", (ms) => {
  test.each(["the signal", "`return()`"])("%s ends the wait, and closes it once", async (how) => {
    const [aborter, source] = [new AbortController(), closable()];
    const open = vi.fn(() => (ms ? sleep(ms).then(() => source) : Promise.resolve(source)));
    const output = batches(deferred(open), { ...options, signal: aborter.signal });
    const texts = all(output);
    if (how === "the signal") aborter.abort(error);
    else void output.return();
    expect(await texts).toEqual(aborter.signal.aborted ? [error] : []);
    expect(open.mock.calls[0][0].aborted).toBe(true);
    await sleep(ms + 10);
    expect([source.next.mock.calls.length, source.return.mock.calls.length]).toEqual([0, 1]);
  });
});

test("a source whose opening ends the run is closed", async () => {
  const [aborter, source] = [new AbortController(), closable()];
  const items = deferred(() => (aborter.abort(error), source));
  expect(await all(batches(items, { ...options, signal: aborter.signal }))).toEqual([error]);
  expect(source.return).toHaveBeenCalledOnce();
});

test("the signal does not fire for an item that is dropped, and does for one that ends the run", async () => {
  for (const onDrop of [() => {}, undefined]) {
    const open = vi.fn(() => cursor([1, "too large", 2]));
    const texts = await all(batches(deferred(open), { ...options, onDrop }));
    expect(texts).toMatchObject(onDrop ? ["[1,2]"] : ["[1]", { path: "$[1]" }]);
    expect(open.mock.calls[0][0].aborted).toBe(!onDrop);
  }
});

test.each([
  ["throws", () => JSON.parse("{"), expect.any(SyntaxError)],
  ["rejects", () => Promise.reject(error), error],
  ["gives no source", async () => 7, expect.objectContaining({ code: "WRONG_TYPE" })],
  [
    "leads to itself",
    function open() {
      return asArray(deferred(open));
    },
    expect.objectContaining({ code: "CYCLE" }),
  ],
])("a function that %s ends the run, also with `onDrop`", async (_, open, failure) => {
  const onDrop = vi.fn();
  expect(await all(batches(deferred(open), { ...options, onDrop }))).toEqual([failure]);
  expect(onDrop).not.toHaveBeenCalled();
});

test("the loop may remove what it has sent from an array that was promised", async () => {
  const [queue, sent] = [range(9), []];
  for await (const { count } of batches(Promise.resolve(queue), options))
    sent.push(...queue.splice(0, count));
  expect(sent).toEqual(range(9));
});

test("the rest of a page is unsent, and a replacer's `this` is the source", async () => {
  const [source, unsent, holders] = [spied(true, [range(5), [9]]), [], new Set()];
  function replacer(_, value) {
    holders.add(this);
    return value;
  }
  const items = asPages(deferred(async () => source.items));
  const onUnsent = (item) => unsent.push(item);
  for await (const { count } of batches(items, { ...options, replacer, onUnsent }))
    if (count) break;
  expect([unsent, source.isClosed, holders.has(source.items)]).toEqual([[2, 3, 4], true, true]);
});
