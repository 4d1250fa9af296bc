// `asPages`: the rows of all pages, wherever a source can stand.

import { PassThrough } from "node:stream";
import fc from "fast-check";
import {
  asArray,
  asBase64,
  asObject,
  asPages,
  asString,
  batches,
  chunks,
  createPool,
  deferred,
  encodeAtMost,
  stream,
  stringify,
  toResponse,
} from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { all, spied } from "../support/batches.js";
import { cursor, decode, expected, fails, never, range, sleep, textOf } from "../support/expect.js";
import { check, options, value } from "../support/property.js";

const PAGES = [[1, 2], [], [3]];
const error = new Error("connection lost");

test("any pages give the bytes of their rows in one array, sync or async", () =>
  check(
    40,
    fc.asyncProperty(
      fc.array(fc.array(value, { maxLength: 3 }), { maxLength: 4 }),
      options,
      async (pages, chosen) => {
        const json = expected(pages.flat(), chosen);
        expect(stringify(asPages(pages), chosen)).toBe(json);
        expect(await textOf(stream(asPages(cursor(pages)), chosen))).toBe(json);
      },
    ),
  ));

test("a page may be any sync iterable, and a Float32Array keeps its digits", async () => {
  const pages = () => [
    new Set([1]),
    range(2).values(),
    Float32Array.of(23.8, NaN),
    [Math.fround(0.1)],
  ];
  const json = "[1,0,1,23.8,null,0.10000000149011612]";
  expect(stringify(asPages(pages()))).toBe(json);
  expect(stringify(asPages(pages()), (_, same) => same)).toBe(json);
  expect(await all(batches(asPages(pages()), { maxBytes: 99 }))).toEqual([json]);
});

describe.each([
  ["an array", () => PAGES],
  ["an async generator", () => cursor(PAGES)],
  ["a web stream", () => ReadableStream.from(PAGES)],
  ["a promise", () => Promise.resolve(cursor(PAGES))],
  ["a deferred value", () => deferred(async () => cursor(PAGES))],
  ["pages of pages", () => asPages(cursor([PAGES.slice(0, 2), PAGES.slice(2)]))],
])("pages from %s", (_, make) => {
  const pool = createPool({ bufferBytes: 3 });

  test.each([
    ["a member", () => stream({ rows: asPages(make()) }), '{"rows":[1,2,3]}'],
    ["lines", () => stream(asPages(make()), { lines: true }), "1\n2\n3\n"],
    ["no other iterables", () => stream(asPages(make()), { iterables: false }), "[1,2,3]"],
    ["asArray", () => stream(asArray(asPages(make()))), "[1,2,3]"],
    ["a lazy node", () => pool.lazy(asPages(make())).stream(), "[1,2,3]"],
    ["each", () => pool.each(asPages(make()), (row, i) => 10 * row + i).stream(), "[10,21,32]"],
    [
      "each, through a deferred value",
      () =>
        pool
          .each(
            deferred(() => asPages(make())),
            String,
          )
          .stream(),
      '["1","2","3"]',
    ],
  ])("the rows are written with %s", async (_, write, json) => {
    expect(await textOf(write())).toBe(json);
  });
});

test("the other wrappers take rows as their pairs or pieces", () => {
  const pairs = asPages([[["a", 1]], new Map([["b", 2]])]);
  const [text, bytes] = [asPages([["a"], ["b", "c"]]), asPages([[Buffer.of(1)], [Buffer.of(2)]])];
  expect(stringify([asObject(pairs), asString(text), asBase64(bytes)])).toBe(
    '[{"a":1,"b":2},"abc","AQI="]',
  );
});

test("a pool builds the rows at once, and deferred pages at each emit", () => {
  const pool = createPool();
  const open = vi.fn(() => [[["a", 1]]]);
  const [now, later] = [pool.from(asPages(PAGES)), pool.from(asObject(asPages(deferred(open))))];
  expect([now.length, later.kind, open.mock.calls.length]).toEqual([3, "lazy", 0]);
  expect(`${later}${later}`).toBe('{"a":1}{"a":1}');
});

test("paths and a replacer's keys count rows across the pages", () => {
  const withNaN = { rows: asPages([[1, 2], [], [{ a: NaN }]]) };
  expect(fails("OUT_OF_RANGE", () => stringify(withNaN, { nonFinite: "error" })).path).toBe(
    "$.rows[2].a",
  );
  function keyAndRow(key, row) {
    return key ? `${key}:${this[key]}` : row;
  }
  expect(stringify(asPages(PAGES), keyAndRow)).toBe('["0:1","1:2","2:3"]');
});

test.each([
  ["a string", "ab"],
  ["a boxed string", Object("ab")],
  ["a record", { rows: [] }],
  ["null", null],
  ["a promise", never],
  ["an async iterable", cursor([])],
  ["a wrapper", asArray([])],
])("%s is no page, and the source is closed", (_, page) => {
  const source = spied(false, [[1], page, [2]]);
  const { message, path } = fails("WRONG_TYPE", () => stringify({ rows: asPages(source.items) }));
  expect([message, path, source.isClosed]).toEqual([
    expect.stringContaining("Page 1 must be an array"),
    "$.rows",
    true,
  ]);
});

test("a source that is none, or must be awaited, is refused", () => {
  fails("WRONG_TYPE", () => asPages("ab"));
  fails("WRONG_TYPE", () => stringify(asPages({})));
  fails("WRONG_TYPE", () => stringify(asPages(cursor(PAGES))));
  fails("WRONG_TYPE", () => batches(asPages({}), { maxBytes: 9 }));
});

test("a loop over a wrapper is refused, with that cause in the message", async () => {
  const rows = asPages(deferred(() => PAGES));
  await expect(textOf(stream(cursor(rows)))).rejects.toThrow(/looped over.*batches\(\)/);
});

test("the next page is not asked for until the rows before it are needed", async () => {
  const source = spied(true, Array(100).fill(Array(100).fill("x".repeat(997))));
  const reader = stream(asPages(source.items)).getReader();
  await reader.read();
  await sleep(10);
  expect(source.pulled).toBe(1);
  await reader.cancel();
  expect(source.isClosed).toBe(true);
});

test("leaving early closes the page in hand, and then its source", () => {
  const closed = [];
  function* endless(name, item) {
    try {
      for (;;) yield item();
    } finally {
      closed.push(name);
    }
  }
  const pages = () => asPages(endless("source", () => endless("page", () => 1)));
  for (const chunk of chunks(pages())) if (chunk.length) break;
  expect(decode(encodeAtMost(pages(), 6).bytes)).toBe("[1,1]");
  expect(closed).toEqual(["page", "source", "page", "source"]);
});

test.each([0, 1])("a cancel after %d reads closes a quiet source at once", async (reads) => {
  const pages = new PassThrough({ objectMode: true });
  pages.write([1]);
  const reader = stream(asPages(pages)).getReader();
  if (reads) expect(decode((await reader.read()).value)).toBe("[1");
  await reader.cancel();
  expect(pages.destroyed).toBe(true);
});

test("a page that fails closes its source", () => {
  const source = spied(false, [spied(false, [1], () => JSON.parse("{")).items]);
  expect(() => stringify(asPages(source.items))).toThrow(SyntaxError);
  expect(source.isClosed).toBe(true);
});

test("`toResponse` waits for the first row, and not for the first page", async () => {
  const source = spied(true, [[], []], () => sleep(5).then(() => Promise.reject(error)));
  await expect(toResponse(asPages(source.items))).rejects.toBe(error);
});

describe.each([false, true])("`batches`, async: %s", (isAsync) => {
  test("the items are the rows", async () => {
    const seen = [];
    for await (const { bytes, items } of batches(asPages(spied(isAsync, PAGES).items), {
      maxBytes: 5,
    }))
      seen.push([decode(bytes), items]);
    expect(seen).toEqual([
      ["[1,2]", [1, 2]],
      ["[3]", [3]],
    ]);
  });

  test("the rest of a page follows a row that is dropped", async () => {
    const onDrop = vi.fn();
    const { items } = spied(isAsync, [[1], ["too large", 2], [3]]);
    expect(await all(batches(asPages(items), { maxBytes: 7, onDrop }))).toEqual(["[1,2,3]"]);
    expect(onDrop.mock.calls).toMatchObject([["too large", { path: "$[1]" }]]);
  });

  test("a page that is none ends the run after the rows before it", async () => {
    const source = spied(isAsync, [[1], 2]);
    expect(await all(batches(asPages(source.items), { maxBytes: 9, onDrop() {} }))).toMatchObject([
      "[1]",
      { code: "WRONG_TYPE" },
    ]);
    expect(source.isClosed).toBe(true);
  });
});

describe("a page that arrives after the run has ended", () => {
  const ENDINGS = {
    async "a cancel"(source) {
      const reader = stream(source).getReader();
      reader.read();
      await sleep(2);
      await reader.cancel();
    },
    async "a loop that leaves"(source) {
      const output = batches(source, { maxBytes: 9 });
      output.next();
      await sleep(2);
      await output.return();
    },
    "a signal": (source) =>
      expect(
        batches(source, { maxBytes: 9, signal: AbortSignal.timeout(2) }).next(),
      ).rejects.toThrow(),
  };

  test.each(Object.keys(ENDINGS))("by %s is closed once, and is not read", async (ending) => {
    const calls = [];
    const page = {
      next: () => (calls.push("next"), { value: 1 }),
      return: () => (calls.push("return"), { done: true }),
      [Symbol.iterator]: () => page,
    };
    let release;
    async function* pages() {
      yield await new Promise((resolve) => (release = resolve));
    }
    await ENDINGS[ending](asPages(pages()));
    release(page);
    await sleep(2);
    expect(calls).toEqual(["return"]);
  });
});
