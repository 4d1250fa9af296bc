// Every call that takes a plain value, as a function from that value and options to its JSON.

import { once } from "node:events";
import { createServer } from "node:http";
import * as jemi from "jemi-wasm";
import { cursor, decode, textOf } from "./expect.js";

const { batches, chunks, deferred, encode, encodeAtMost, encodeInto, stream, stringify } = jemi;

const MAX_BYTES = 1 << 22;
const target = new Uint8Array(MAX_BYTES);
const pool = jemi.createPool({ nodes: 50_000, stringBytes: 1 << 20 });
const fresh = () => (pool.reset(), pool);
const joined = (output) => decode(Buffer.concat([...output]));

async function served(value, options) {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const answered = fetch(`http://127.0.0.1:${server.address().port}`).then((got) => got.text());
  answered.catch(() => {}); // a failure is that of `writeResponse`
  try {
    await jemi.writeResponse((await once(server, "request"))[1], value, options);
    return await answered;
  } finally {
    server.close().closeAllConnections();
  }
}

async function asItem(items, options) {
  for await (const { bytes } of batches(items, { maxBytes: MAX_BYTES, ...options }))
    return decode(bytes).slice(1, -1);
}

/** The value must be the same in each of two batches. */
async function inEnvelope(value, items, options) {
  const envelope = (list) => [list, deferred(() => 0), value];
  const texts = new Set();
  const all = { maxBytes: MAX_BYTES, maxItems: 1, envelope, ...options };
  for await (const { bytes } of batches(items, all))
    texts.add(decode(bytes).slice("[[0],0,".length, -1));
  return [...texts].join();
}

/** `root` is the path of the value. A pool's calls take no options about keys. */
export const CALLS = [
  { name: "stringify", write: stringify },
  { name: "encode", write: (value, options) => decode(encode(value, options)) },
  {
    name: "encodeInto",
    write: (value, options) => decode(target.subarray(0, encodeInto(value, target, options))),
  },
  {
    name: "encodeAtMost",
    write: (value, options) => decode(encodeAtMost(value, MAX_BYTES, options).bytes),
  },
  { name: "chunks", write: (value, options) => joined(chunks(value, options)) },
  { name: "batches", root: "$[0]", write: (value, options) => asItem([value], options) },
  {
    name: "an envelope",
    root: "$[2]",
    write: (value, options) => inEnvelope(value, [0, 0], options),
  },
  { name: "pool.from", isPool: true, write: (value) => `${fresh().from(value)}` },
  { name: "pool.lazy", isPool: true, write: (value) => `${fresh().lazy(value)}` },
  {
    name: "pool.each",
    isPool: true,
    root: "$[0]",
    write: (value) => `${fresh().each([0], () => value)}`.slice(1, -1),
  },
  { name: "stream", canWait: true, write: (value, options) => textOf(stream(value, options)) },
  {
    name: "toResponse",
    canWait: true,
    write: async (value, options) => (await jemi.toResponse(value, options)).text(),
  },
  { name: "writeResponse", canWait: true, write: served },
  {
    name: "async batches",
    canWait: true,
    root: "$[0]",
    write: (value, options) => asItem(cursor([value]), options),
  },
  {
    name: "an envelope of async batches",
    canWait: true,
    root: "$[2]",
    write: (value, options) => inEnvelope(value, cursor([0, 0]), options),
  },
  {
    name: "a lazy node's stream",
    isPool: true,
    canWait: true,
    write: (value) => textOf(fresh().lazy(value).stream()),
  },
].map((call) => ({ root: "$", ...call, write: async (...all) => call.write(...all) }));

/** What a refusal must match: its code, its path, and the words that its message has, in order. */
export const refusal = (code, path, ...words) => ({
  code,
  path,
  message: { asymmetricMatch: (message) => new RegExp(words.join(".*")).test(message) },
});
