// Every kind of source, inside every wrapper and pair of wrappers, in every call that takes one. A
// cell gives the same rows as an array would, or a refusal that docs/streams.md states.

import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { isDeepStrictEqual } from "node:util";
import { runInNewContext } from "node:vm";
import { tableFromArrays } from "apache-arrow";
import * as jemi from "jemi-wasm";
import { afterAll, describe, expect, test } from "vitest";
import { decode, range, textOf } from "../support/expect.js";

const { asArray, asBase64, asObject, asPages, asRows, asString, batches, deferred } = jemi;
const { chunks, encode, encodeAtMost, encodeInto, stream, stringify, toResponse } = jemi;

/**
 * The kinds of source. Each makes one of `items`, and notes in `cell` what a call must know of it.
 * A new kind joins by one line.
 */
const KINDS = {
  "an array": (items) => items,
  "an array of another realm": (items) => runInNewContext("[...items]", { items }),
  "a Set": (items) => new Set(items),
  "an iterator": (items, cell) => iterable(items, cell, Symbol.iterator),
  "an async iterator": (items, cell) => iterable(items, waits(cell), Symbol.asyncIterator),
  "a web stream": (items, cell) => webStream(items, waits(cell)),
  "a Node stream": (items, cell) => nodeStream(items, waits(cell)),
  "an iterator as a page": (items, cell) => asPages([[], iterable(items, cell, Symbol.iterator)]),
  columns: (items, cell) => asRows(columnsOf(items, cell)),
  "an Arrow table": (items, cell) => asRows(tableFromArrays(columnsOf(items, cell))),
  "columns as a page": (items, cell) => asPages([asRows(columnsOf(items, cell))]),
};

const waits = (cell) => Object.assign(cell, { mustWait: true });

function iterable(items, cell, key) {
  const inner = items.values();
  const iterator = {
    next: () => inner.next(),
    return: () => (cell.closes++, { done: true }),
    [key]: () => iterator,
  };
  cell.isClosable = true;
  return iterator;
}

function webStream(items, cell) {
  return ReadableStream.from(iterable(items, cell, Symbol.iterator));
}

function nodeStream(items, cell) {
  const inner = items.values();
  cell.isClosable = true;
  return new Readable({
    objectMode: true,
    read() {
      this.push(inner.next().value ?? null);
    },
    destroy(error, done) {
      if (!this.readableEnded) cell.closes++;
      done(error);
    },
  });
}

/** A table gives records, so a call that needs pages, pairs or pieces refuses it. */
function columnsOf(items, cell) {
  cell.hasWrongItems = items[0].id === undefined;
  return { id: Int32Array.from(items, ({ id }) => id), name: items.map(({ name }) => name) };
}

const PAGE_ROWS = 50;
const pagesOf = (items) =>
  range(Math.ceil(items.length / PAGE_ROWS)).map((page) =>
    items.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS),
  );

/** Each wraps what `make` gives for some items. */
const WRAPPERS = {
  asArray: (make, items) => asArray(make(items)),
  asPages: (make, items) => asPages(make(pagesOf(items))),
  promise: (make, items, cell) => (waits(cell), Promise.resolve(make(items))),
  deferred(make, items, cell) {
    return deferred((signal) => (cell.signals.push(signal), make(items)));
  },
};

/** No wrapper, each alone, and each inside each. The outermost comes first. */
const NAMES = Object.keys(WRAPPERS);
const CHAINS = [[], ...NAMES.flatMap((outer) => [[outer], ...NAMES.map((name) => [outer, name])])];

function build(kind, chain, items) {
  const cell = { closes: 0, signals: [] };
  const make = chain.reduceRight(
    (inner, name) => (some) => WRAPPERS[name](inner, some, cell),
    (some) => KINDS[kind](some, cell),
  );
  return [make(items), cell];
}

const RECORDS = {
  make: (id) => ({ id, name: `row ${id}`.padEnd(40) }),
  jsonOf: (items) => JSON.stringify(items),
};
const PAIRS = {
  make: (id) => [`key ${id}`.padEnd(40), id],
  jsonOf: (items) => JSON.stringify(Object.fromEntries(items)),
};
const STRINGS = {
  make: (id) => `piece ${id}`.padEnd(40),
  jsonOf: (items) => JSON.stringify(items.join("")),
};
const BYTES = {
  make: (id) => Buffer.from(`piece ${id}`.padEnd(40)),
  jsonOf: (items) => JSON.stringify(Buffer.concat(items).toString("base64")),
};

const pool = jemi.createPool({ nodes: 2000, stringBytes: 20_000 });
const fresh = () => (pool.reset(), pool);
const target = new Uint8Array(20_000);
const joined = (output) => decode(Buffer.concat([...output]));

const server = createServer();
await once(server.listen(0, "127.0.0.1"), "listening");
afterAll(() => server.close().closeAllConnections());

async function served(value) {
  const answered = fetch(`http://127.0.0.1:${server.address().port}`);
  const [, response] = await once(server, "request");
  const written = jemi.writeResponse(response, value).finally(() => response.end());
  return (await Promise.all([written, answered.then((got) => got.text())]))[1];
}

async function leave(output) {
  for await (const first of output) if (first) break;
}

/** The rows of all batches, which must be the same in their bytes and in their `items`. */
async function inBatches(source, options) {
  const rows = [];
  for await (const { bytes, items } of batches(source, { maxBytes: 900, ...options })) {
    expect(JSON.stringify(items)).toBe(decode(bytes));
    rows.push(...items);
  }
  return JSON.stringify(rows);
}

/** The source stands in the envelope, and must be the same in each batch. */
async function inEnvelopes(source, items) {
  const envelope = (list) => ({ source, n: deferred(() => 0), list });
  const texts = new Set();
  for await (const { bytes } of batches(items, { maxBytes: 20_000, maxItems: 1, envelope }))
    texts.add(JSON.stringify(JSON.parse(decode(bytes)).source));
  return [...texts].join();
}

/** A call that writes a value of any type, and can pause. `open` returns its chunks. */
const pausing = (open, more) => ({
  write: (value) => joined(open(value)),
  leave: (value) => leave(open(value)),
  ...more,
});
const streaming = (open, more) => ({
  canWait: true,
  write: async (value) => textOf(await open(value)),
  leave: async (value) => leave(await open(value)),
  ...more,
});
const packing = (options) => ({
  canWait: true,
  drainsPages: "onUnsent" in options,
  write: (source) => inBatches(source, options),
  leave: (source) => leave(batches(source, { maxBytes: 900, ...options })),
});
const same = (item) => item;

/** `write` gives the JSON, and `leave` stops after the first output. */
const CALLS = {
  stringify: { write: (value) => stringify(value) },
  "stringify with a replacer": { write: (value) => stringify(value, (_, it) => it) },
  encode: { write: (value) => decode(encode(value)) },
  encodeInto: { write: (value) => decode(target.subarray(0, encodeInto(value, target))) },
  encodeAtMost: {
    write: (value) => decode(encodeAtMost(value, 20_000).bytes),
    leave: (value) => encodeAtMost(value, 99),
  },
  "pool.from": { write: (value) => `${fresh().from(value)}` },
  chunks: pausing(chunks),
  "a lazy node's chunks": pausing((value) => fresh().lazy(value).chunks()),
  "the chunks of each": pausing((source) => fresh().each(source, same).chunks()),
  "asObject in chunks": pausing((source) => chunks(asObject(source)), { of: PAIRS }),
  stream: streaming(stream),
  "a lazy node's stream": streaming((value) => fresh().lazy(value).stream()),
  "the stream of each": streaming((source) => fresh().each(source, same).stream()),
  asObject: streaming((source) => stream(asObject(source)), { of: PAIRS }),
  asString: streaming((source) => stream(asString(source)), { of: STRINGS }),
  asBase64: streaming((source) => stream(asBase64(source)), { of: BYTES }),
  "asArray with no other iterables": streaming((source) =>
    stream(asArray(source), { iterables: false }),
  ),
  toResponse: streaming(async (value) => (await toResponse(value)).body),
  writeResponse: { canWait: true, write: served },
  batches: packing({}),
  "batches with a replacer": packing({ replacer: (_, it) => it }),
  "batches with every callback": packing({ maxWaitMs: 1e4, onDrop() {}, onUnsent() {} }),
  "an envelope of async batches": {
    canWait: true,
    write: (source) => inEnvelopes(source, Promise.resolve([1, 2, 3])),
  },
};

/** What docs/streams.md promises for a cell that has been run. */
function promised(call, cell, json) {
  return cell.hasWrongItems || (cell.mustWait && !call.canWait) ? "WRONG_TYPE" : json;
}

async function outcomeOf(run) {
  try {
    return await run();
  } catch (error) {
    if (error instanceof jemi.JemiError) return error.code;
    throw error;
  }
}

const settle = () => new Promise((resolve) => setImmediate(resolve));

describe.each(Object.entries(CALLS))("%s", (_, call) => {
  const { make, jsonOf } = call.of ?? RECORDS;
  const [few, many] = [range(120).map(make), range(4 * PAGE_ROWS ** 2).map(make)];

  test.each(Object.keys(KINDS))("%s gives its rows, in any wrappers", async (kind) => {
    const wrong = [];
    for (const chain of CHAINS) {
      const [source, cell] = build(kind, chain, few);
      const got = await outcomeOf(() => call.write(source));
      const isWhole = got === jsonOf(few);
      const wasClosed = cell.closes > 0 || cell.signals.some(({ aborted }) => aborted);
      if (got !== promised(call, cell, jsonOf(few)) || (isWhole && wasClosed))
        wrong.push({ chain, got, wasClosed });
    }
    expect(wrong).toEqual([]);
  });

  if (!call.leave) return;

  test.each(Object.keys(KINDS))("%s is closed once when the loop leaves", async (kind) => {
    const wrong = [];
    let count = 0;
    for (const chain of CHAINS) {
      const [source, cell] = build(kind, chain, many);
      const outcome = await outcomeOf(() => call.leave(source));
      await settle();
      if (promised(call, cell, "rows") !== "rows") continue;
      // With `onUnsent`, a page is read to its end instead.
      const isDrained = kind === "an iterator as a page" && call.drainsPages;
      const got = [
        typeof outcome === "string",
        cell.closes,
        cell.signals.every((it) => it.aborted),
      ];
      if (!isDeepStrictEqual(got, [false, cell.isClosable && !isDrained ? 1 : 0, true]))
        wrong.push({ chain, got });
      count++;
    }
    expect(wrong).toEqual([]);
    if (call.canWait && !call.of) expect(count).toBeGreaterThan(10);
  });
});
