// `onUnsent`: the items that `batches` has taken, and will neither send nor drop.

import { asPages, batches } from "jemi-wasm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { cursor, range, sleep } from "../support/expect.js";

const error = new Error("mine");

function start(source, options) {
  const unsent = [];
  const onUnsent = (item) => void unsent.push(item);
  return { unsent, output: batches(source, { maxBytes: 5, onUnsent, ...options }) };
}

describe.each([false, true])("from a source that is async: %s", (isAsync) => {
  test("a loop that leaves can put back all that it has not sent", async () => {
    const queue = range(9);
    function* drain() {
      while (queue.length) yield queue.shift();
    }
    const { output, unsent } = start(spied(isAsync, drain()).items);
    let failed;
    for await ({ items: failed } of output) break;
    expect([failed, unsent, queue]).toEqual([[0, 1], [2], [3, 4, 5, 6, 7, 8]]);
  });

  test("a run that ends by itself has no unsent item", async () => {
    const { output, unsent } = start(spied(isAsync, [1, 2, 3]).items);
    expect([await all(output), unsent]).toEqual([["[1,2]", "[3]"], []]);
  });

  test.each(["too large", NaN])("the item %j, which ends the run, is unsent", async (bad) => {
    const { output, unsent } = start(spied(isAsync, [1, bad, 3]).items, { nonFinite: "error" });
    expect([await all(output), unsent]).toEqual([["[1]", expect.any(Error)], [bad]]);
  });

  test.each([
    ["an array", (rows) => rows],
    ["a generator", (rows) => spied(false, rows).items],
    ["a page of pages", (rows) => rows, (pages) => asPages(pages)],
  ])("the rest of %s is unsent, after the signal too", async (_, pageOf, nest) => {
    const aborter = new AbortController();
    const pages = [pageOf([1, 2, 3, 4]), ...(nest ? [[5]] : [])];
    const source = spied(isAsync, nest ? [pages, [[9]]] : [...pages, [9]]).items;
    const { output, unsent } = start(asPages(nest?.(source) ?? source), { signal: aborter.signal });
    expect((await output.next()).value.items).toEqual([1, 2]);
    aborter.abort(error);
    expect([await all(output), unsent]).toEqual([["[3]", error], nest ? [4, 5] : [4]]);
  });

  test("a failure of `onUnsent` reaches the loop, and the other items are still reported", async () => {
    const onUnsent = vi.fn(() => {
      throw error;
    });
    const { output } = start(asPages(spied(isAsync, [range(5)]).items), { onUnsent });
    await output.next();
    await expect(async () => output.return()).rejects.toBe(error);
    expect(onUnsent.mock.calls).toEqual([[2], [3], [4]]);
  });
});

test("an array is taken only one item ahead", () => {
  const { output, unsent } = start(range(9));
  output.next();
  output.return();
  expect(unsent).toEqual([2]);
});

describe.each([
  ["an item", (source) => source, 2, [2]],
  ["a page", asPages, [2, 3], [2, 3]],
])("%s that arrives late", (_, wrap, late, reported) => {
  async function* slow() {
    yield wrap === asPages ? [1] : 1;
    yield sleep(20).then(() => late);
  }

  test("what arrives after the loop has left is unsent", async () => {
    const { output, unsent } = start(wrap(slow()), { maxWaitMs: 0 });
    for await (const { count } of output) if (count) break;
    await vi.waitFor(() => expect(unsent).toEqual(reported));
  });

  test("what arrives after the signal is unsent, behind the batch that is still out", async () => {
    const aborter = new AbortController();
    const { output, unsent } = start(wrap(slow()), { signal: aborter.signal });
    const first = output.next();
    await sleep(1);
    aborter.abort(error);
    expect((await first).value.items).toEqual([1]);
    await sleep(40);
    expect([[...unsent], await all(output), unsent]).toEqual([[], [error], reported]);
  });
});

test("leaving the loop waits for the promises of `onUnsent`", async () => {
  const stored = [];
  const onUnsent = (item) => sleep(5).then(() => stored.push(item));
  const { output } = start(spied(true, range(9)).items, { onUnsent });
  for await (const { count } of output) if (count) break;
  expect(stored).toEqual([2]);
});

test("an item whose own getter ends the run is unsent", async () => {
  const item = { toJSON: () => (output.return(), 2) };
  const { output, unsent } = start(spied(true, [1, item, 3]).items, { maxBytes: 99 });
  expect([await all(output), unsent]).toEqual([[], [1, item]]);
});

describe("a failure of `onUnsent` that the loop cannot be given is an unhandled rejection", () => {
  const other = new Error("other");
  const FAILURES = {
    throws() {
      throw error;
    },
    rejects: () => sleep(1).then(() => Promise.reject(error)),
  };

  /** Returns the reasons of the rejections that nothing handles, in the place of vitest's report. */
  function unhandled() {
    const [reasons, listeners] = [[], process.listeners("unhandledRejection")];
    process.removeAllListeners("unhandledRejection");
    process.on("unhandledRejection", (reason) => reasons.push(reason));
    onTestFinished(() => {
      process.removeAllListeners("unhandledRejection");
      for (const listener of listeners) process.on("unhandledRejection", listener);
    });
    return reasons;
  }

  describe.each(Object.entries(FAILURES))("if it %s", (_, onUnsent) => {
    test.each([false, true])("while another error ends the run, async: %s", async (isAsync) => {
      const reasons = unhandled();
      const { output } = start(spied(isAsync, ["too large"]).items, { onUnsent });
      expect(await all(output)).toMatchObject([{ code: "BUFFER_TOO_SMALL" }]);
      await vi.waitFor(() => expect(reasons).toEqual([error]));
    });

    test.each([false, true])("during `throw()`, async: %s", async (isAsync) => {
      const reasons = unhandled();
      const { output } = start(spied(isAsync, range(9)).items, { onUnsent });
      await output.next();
      await expect(async () => output.throw(other)).rejects.toBe(other);
      await vi.waitFor(() => expect(reasons).toEqual([error]));
    });

    test("for an item that arrives late", async () => {
      const reasons = unhandled();
      const slow = cursor([1, sleep(20).then(() => 2)]);
      for await (const { count } of start(slow, { onUnsent, maxWaitMs: 0 }).output)
        if (count) break;
      await vi.waitFor(() => expect(reasons).toEqual([error]));
    });
  });

  test("if it rejects where the source is sync", async () => {
    const reasons = unhandled();
    for (const { count } of start(range(9), { onUnsent: FAILURES.rejects }).output)
      if (count) break;
    await vi.waitFor(() => expect(reasons).toEqual([error]));
  });

  test("but a loop that leaves an async source is given the rejection", async () => {
    const reasons = unhandled();
    const { output } = start(asPages(cursor([range(9)])), { onUnsent: FAILURES.rejects });
    await output.next();
    await expect(output.return()).rejects.toBe(error);
    await sleep(10);
    expect(reasons).toEqual([]);
  });
});
