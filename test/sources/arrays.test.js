// An array that changes while it is a source.

import { runInNewContext } from "node:vm";
import { asArray, asPages, batches, chunks, createPool, stream, stringify } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { decode, fails, range, textOf } from "../support/expect.js";

const resizable = (count) => new Int32Array(new ArrayBuffer(4 * count, { maxByteLength: 4e6 }));

describe.each([
  ["a page", (rows) => chunks({ rows: asPages([rows]) }), "$.rows"],
  ["the pages", (rows) => chunks({ rows: asPages(rows.fill([7])) }), "$.rows"],
  ["asArray", (rows) => chunks({ rows: asArray(rows) }), "$.rows"],
  ["the source of each", (rows) => createPool().each(rows, String).chunks(), "$"],
])("as %s", (_, start, path) => {
  test.each([
    ["an array", () => range(50_000)],
    ["an array of another realm", () => runInNewContext("Array(50_000).fill(1)")],
  ])("%s that loses items gives DOCUMENT_CHANGED", (_, make) => {
    for (const length of [0, 49_999]) {
      const rows = make();
      const output = start(rows);
      output.next();
      rows.length = length;
      expect(fails("DOCUMENT_CHANGED", () => [...output]).path).toBe(path);
    }
  });
});

test.each([
  ["stream", (rows) => stream(rows)],
  ["stream of lines", (rows) => stream(rows, { lines: true, iterables: false })],
  ["stream of asArray", (rows) => stream(asArray(rows))],
  ["chunks", (rows) => ReadableStream.from(chunks(rows))],
  ["a lazy node's stream", (rows) => createPool().lazy(rows).stream()],
  ["the stream of each", (rows) => createPool().each(rows, Number).stream()],
])(
  "an array that loses an item right after %s gives DOCUMENT_CHANGED, and its copy does not",
  async (_, start) => {
    const queue = [1, 2];
    const outputs = [start(queue), start(queue.slice())];
    queue.pop();
    const error = {
      code: "DOCUMENT_CHANGED",
      path: "$",
      message: expect.stringContaining("slice"),
    };
    await expect(textOf(outputs[0])).rejects.toMatchObject(error);
    expect(await textOf(outputs[1])).toMatch(/1.2/s);
  },
);

test("a typed array that shrinks as a page gives DOCUMENT_CHANGED", () => {
  const rows = resizable(50_000);
  const output = chunks(asPages([rows]));
  output.next();
  rows.buffer.resize(0);
  fails("DOCUMENT_CHANGED", () => [...output]);
});

test("items that are added follow, and a page may be emptied once it has been read", () => {
  const rows = [{ toJSON: () => rows.push(3) }];
  expect(stringify(asArray(rows))).toBe("[2,3]");

  const page = [];
  function* reusing() {
    for (const next of [[1, 2], [3]]) {
      page.splice(0, page.length, ...next);
      yield page;
    }
  }
  const sent = [...batches(asPages(reusing()), { maxBytes: 9, maxItems: 1 })];
  expect(sent.map(({ bytes }) => decode(bytes))).toEqual(["[1]", "[2]", "[3]"]);
});

describe("a loop that removes what `batches` has sent", () => {
  function send(queue, source, options, isLeaving) {
    const sent = [];
    for (const { items, count } of batches(source, { maxBytes: 5, ...options })) {
      sent.push(...items);
      queue.splice(0, count);
      if (isLeaving) break;
    }
    return sent;
  }

  test("from a page it gets an error, after each item that was taken", () => {
    const [queue, unsent] = [[1, 2, 3, 4, 5, 6, 7], []];
    const onUnsent = (item) => unsent.push(item);
    fails("DOCUMENT_CHANGED", () => send(queue, asPages([queue]), { onUnsent }));
    expect([queue, unsent]).toEqual([[4, 5, 6, 7], []]);
  });

  test("if it then leaves, it hears that the rest of the page cannot go to `onUnsent`", () => {
    const [queue, unsent] = [[1, 2, 3, 4, 5, 6, 7], []];
    const onUnsent = (item) => unsent.push(item);
    fails("DOCUMENT_CHANGED", () => send(queue, asPages([queue]), { onUnsent }, true));
    expect(unsent).toEqual([3]);
  });

  test("from the source itself, also in `asArray`, it sends each item once", () => {
    const queue = range(9);
    expect(send(queue, asArray(asArray(queue)))).toEqual(range(9));
  });
});

test("a subclass's own iterator is used, also if it is its `values`", () => {
  class Reversed extends Array {
    *values() {
      for (let index = this.length; index--;) yield this[index];
    }
  }
  Reversed.prototype[Symbol.iterator] = Reversed.prototype.values;
  const rows = Reversed.of(1, 2);
  const [{ bytes }] = batches(rows, { maxBytes: 9 });
  expect([stringify([asArray(rows), asPages([rows])]), decode(bytes)]).toEqual([
    "[[2,1],[2,1]]",
    "[2,1]",
  ]);
});
