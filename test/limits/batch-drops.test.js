// The options of `batches` that are about single items: `onDrop` and `linesOf`.

import { asString, batches, deferred, raw } from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { never, range, sleep } from "../support/expect.js";

const error = new Error("mine");
const fail = () => {
  throw error;
};
const LARGE = "x".repeat(50_000);

describe.each([
  ["an array", (items) => items],
  ["a generator", (items) => spied(false, items).items],
  ["an async generator", (items) => spied(true, items).items],
])("from %s", (_, sourceOf) => {
  test.each([
    ["is just too large", "x".repeat(97), { code: "BUFFER_TOO_SMALL", path: "$[1]" }],
    ["is larger than a chunk", { LARGE }, { code: "BUFFER_TOO_SMALL", path: "$[1]" }],
    ["has a number that is refused", { a: [2, NaN] }, { code: "OUT_OF_RANGE", path: "$[1].a[1]" }],
    ["has raw text that is no JSON", [7, raw("[1,")], { code: "INVALID_JSON" }],
    ["has a toJSON that throws", [{ a: 1, b: { toJSON: fail } }], error],
  ])("an item that %s is dropped, and its neighbours share a batch", async (_, bad, reason) => {
    const onDrop = vi.fn();
    const options = { maxBytes: 99, nonFinite: "error", onDrop };
    expect(await all(batches(sourceOf([1, bad, 3]), options))).toEqual(["[1,3]"]);
    expect(onDrop.mock.calls).toMatchObject([[expect.anything(), reason]]);
    expect(onDrop.mock.calls[0][0]).toBe(bad);
  });

  test("a dropped item with no end is read only a little, and its own source is closed", async () => {
    const endless = spied(false, { [Symbol.iterator]: () => ({ next: () => ({ value: "x" }) }) });
    const output = batches(sourceOf([asString(endless.items), 2]), { maxBytes: 99, onDrop() {} });
    expect(await all(output)).toEqual(["[2]"]);
    expect([endless.isClosed, endless.pulled < 500]).toEqual([true, true]);
  });

  test("a failure of `onDrop` ends the run, after the items before it", async () => {
    const output = batches(sourceOf([1, LARGE, 3]), { maxBytes: 99, onDrop: fail });
    expect(await all(output)).toEqual(["[1]", error]);
  });

  const linesOf = (id) => [{ index: id }, { id }];

  test("the lines of an item stay in one batch, and count as one item", async () => {
    const [first, second, third] = range(3).map((id) => `{"index":${id}}\n{"id":${id}}\n`);
    for (const limits of [{ maxBytes: 60 }, { maxBytes: 999, maxItems: 2 }]) {
      expect(await all(batches(sourceOf(range(3)), { ...limits, linesOf }))).toEqual([
        first + second,
        third,
      ]);
    }
  });

  test("an item may have more lines than a chunk holds, and a line may be an array", async () => {
    const options = { maxBytes: 1e6, linesOf: (count) => Array(count).fill([1]) };
    const { value } = await batches(sourceOf([20_000, 1]), options).next();
    expect([value.bytes.length, value.items]).toEqual([80_004, [20_000, 1]]);
  });

  test.each([
    ["cannot fit together", () => ["x".repeat(9), "y".repeat(9)], "BUFFER_TOO_SMALL", "$[1]"],
    ["have a fault after a good line", () => [5, { a: NaN }], "OUT_OF_RANGE", "$[1][1].a"],
    ["are no array", () => "5", "WRONG_TYPE", "$[1]"],
    ["are none", () => [], "WRONG_TYPE", "$[1]"],
  ])("lines that %s are one item at fault", async (_, bad, code, path) => {
    const options = {
      maxBytes: 20,
      nonFinite: "error",
      linesOf: (id) => (id === 2 ? bad() : [id]),
    };
    expect(await all(batches(sourceOf([1, 2, 3]), options))).toMatchObject(["1\n", { code, path }]);
    const onDrop = vi.fn();
    expect(await all(batches(sourceOf([1, 2, 3]), { ...options, onDrop }))).toEqual(["1\n3\n"]);
    expect(onDrop.mock.calls).toMatchObject([[2, { code, path }]]);
  });
});

test.each([false, true])(
  "a failure of the source ends the run and is no drop (async: %s)",
  async (isAsync) => {
    const onDrop = vi.fn();
    const output = batches(spied(isAsync, [1], fail).items, { maxBytes: 9, onDrop });
    expect(await all(output)).toEqual(["[1]", error]);
    expect(onDrop).not.toHaveBeenCalled();
  },
);

test("an item whose promise rejects is dropped", async () => {
  const onDrop = vi.fn();
  const bad = { a: deferred(() => sleep(1).then(fail)) };
  const output = batches(spied(true, [1, bad, 3]).items, { maxBytes: 99, onDrop });
  expect(await all(output)).toEqual(["[1,3]"]);
  expect(onDrop.mock.calls).toEqual([[bad, error]]);
});

test("a full batch does not wait for the end of the next item, which might be dropped", async () => {
  const items = [LARGE, [LARGE, never]];
  const output = batches(spied(true, items).items, { maxBytes: 70_000, onDrop() {} });
  expect((await output.next()).value.items).toEqual([LARGE]);
});

test("for an async source, the promise of `onDrop` is awaited, and its rejection ends the run", async () => {
  const source = spied(true, [1, LARGE, 3]);
  const output = batches(source.items, { maxBytes: 9, onDrop: () => sleep(5).then(fail) });
  expect(await all(output)).toEqual(["[1]", error]);
  expect(source).toMatchObject({ pulled: 2, isClosed: true });
});
