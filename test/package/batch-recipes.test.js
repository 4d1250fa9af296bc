// Runs the two recipes of docs/limits.md.

import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { recipeOf } from "../support/blocks.js";

const app = mkdtempSync(join(tmpdir(), "jemi-recipes-"));
mkdirSync(join(app, "node_modules"));
symlinkSync(resolve("."), join(app, "node_modules/jemi-wasm"));
afterAll(() => rmSync(app, { recursive: true }));

function importRecipe(name) {
  writeFileSync(join(app, name), recipeOf(name));
  return import(join(app, name));
}

const MAX_BYTES = 2000;
const BUSY = { status: 429, error: { type: "es_rejected_execution_exception" } };
const UNPARSED = { status: 400, error: { type: "document_parsing_exception" } };

/**
 * A server with the replies of Elasticsearch's bulk API: a result for each action, in order, and
 * status 200 even if some failed. It refuses its second request whole.
 */
async function startBulkServer(action = "index", key = undefined) {
  const stored = [];
  const attempts = new Map();
  let requests = 0;
  function index(_id, document) {
    attempts.set(_id, (attempts.get(_id) ?? 0) + 1);
    if (attempts.get(_id) <= document.busyFor) return BUSY;
    if (typeof document.price !== "number") return UNPARSED;
    stored.push([_id, document]);
    return { status: 201, result: "created" };
  }
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const lines = body.split("\n");
    if (request.headers.authorization !== key) return response.writeHead(401).end();
    if (Buffer.byteLength(body) > MAX_BYTES) return response.writeHead(413).end();
    if (lines.pop() !== "" || lines.length % 2) return response.writeHead(400).end();
    if (++requests === 2) return response.writeHead(429).end(JSON.stringify(BUSY));
    const items = [];
    for (let at = 0; at < lines.length; at += 2) {
      const { _id } = JSON.parse(lines[at])[action];
      items.push({ [action]: { _index: "shop", _id, ...index(_id, JSON.parse(lines[at + 1])) } });
    }
    const errors = items.some((item) => item[action].error);
    response.end(JSON.stringify({ took: 1, errors, items }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { stored, url: `http://127.0.0.1:${server.address().port}/shop/_bulk` };
}

test("the bulk upload stores each document once, or returns it with its error", async () => {
  const { upload } = await importRecipe("upload.mjs");
  const { stored, url } = await startBulkServer();
  const good = Array.from({ length: 200 }, (_, i) => ({
    id: `é${i}`,
    price: i / 4,
    busyFor: i % 37 === 5 ? 1 + (i % 2) : 0,
  }));
  const [large, unparsed, refused] = [
    { id: "large", price: 1, note: "x".repeat(MAX_BYTES) },
    { id: "unparsed", price: "free" },
    { id: "refused", price: 1, busyFor: 99 },
  ];
  const documents = [large, ...good.slice(0, 100), unparsed, ...good.slice(100), refused];

  const failures = await upload(url, documents, { maxBytes: MAX_BYTES, retries: 3 });
  expect(stored.sort((a, b) => a[1].price - b[1].price)).toEqual(good.map((it) => [it.id, it]));
  expect(failures).toEqual([
    { document: large, error: expect.objectContaining({ code: "BUFFER_TOO_SMALL" }) },
    { document: unparsed, error: UNPARSED.error },
    { document: refused, error: BUSY.error },
  ]);
});

test("the bulk upload serves a data stream that needs an API key", async () => {
  const { upload } = await importRecipe("upload.mjs");
  const { stored, url } = await startBulkServer("create", "ApiKey abc");
  const document = { id: "a", price: 1 };
  expect(await upload(url, [document], { action: "create" })).toEqual([
    { document, error: "401 " },
  ]);
  const headers = { authorization: "ApiKey abc" };
  expect(await upload(url, [document], { action: "create", headers })).toEqual([]);
  expect(stored).toEqual([["a", document]]);
});

test("the shipper loses nothing when publishes fail", async () => {
  const { ship } = await importRecipe("ship.mjs");
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const burst = Array.from({ length: 5000 }, (_, id) => ({ id }));
  const [readings, received] = [new PassThrough({ objectMode: true }), []];
  let calls = 0;
  const shipping = ship(readings, async (message) => {
    if ([2, 3, 5].includes(++calls)) throw new Error("offline");
    received.push(...JSON.parse(message).items);
  });
  for (const reading of burst) readings.write(reading);
  readings.end();
  await shipping;
  expect([received, logged.mock.calls.length]).toEqual([burst, 3]);
});

test("the shipper flushes a quiet source, and loses nothing when it shuts down", async () => {
  const { ship } = await importRecipe("ship.mjs");
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const readings = new PassThrough({ objectMode: true });
  const messages = [];
  const shipping = ship(readings, async (message) => {
    await new Promise(setImmediate);
    messages.push(message);
  });

  readings.write({ id: 0 });
  await vi.waitFor(() => expect(messages).toHaveLength(1), 30_000);
  expect(`${messages[0]}`).toBe('{"device":"pump-7","items":[{"id":0}]}');

  const burst = Array.from({ length: 5000 }, (_, id) => ({ id: id + 1 }));
  for (const reading of [{ dump: "x".repeat(20_000) }, ...burst]) readings.write(reading);
  readings.end();
  await shipping;
  expect(messages.slice(1).flatMap((message) => JSON.parse(message).items)).toEqual(burst);
  expect(Math.max(...messages.map((message) => message.length))).toBeLessThanOrEqual(16_384);
  expect(logged).toHaveBeenCalledOnce();
});
