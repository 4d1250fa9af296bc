// A server that answers by `writeResponse`. /state tells what the last call has left behind. A
// query has the handler set a `header` first, or leave its head `begun` or `flushed`.
//
//     PORT=8080 KIND=http|http2|compression node node-response.js

import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { asString, batches, writeResponse } from "jemi-wasm";

const { KIND, PORT } = process.env;
const compress = KIND === "compression" && (await import("compression")).default();

/** Whether the caller of the function that asks is the library. */
const isCalledByLibrary = () => new Error().stack.split("\n")[3]?.includes("jemi-wasm");

const timers = new Set();
const { setTimeout: start, clearTimeout: stop } = globalThis;
globalThis.setTimeout = (task, ...rest) => {
  const timer = start(() => (timers.delete(timer), task()), ...rest);
  if (isCalledByLibrary()) timers.add(timer);
  return timer;
};
globalThis.clearTimeout = (timer) => (timers.delete(timer), stop(timer));

const unhandled = [];
process.on("unhandledRejection", (error) => unhandled.push(`${error}`));

/** Hardly compresses, so that a client which does not read stalls the server soon. */
const noise = () => Math.random();

const failAfter = (ms, message) => sleep(ms).then(() => Promise.reject(new Error(message)));
const never = new Promise(() => {});

/** Each gives the row of an index, or a promise of it, and null at the end. */
const SOURCES = {
  "/gone": () => never,
  "/no-row": () => never,
  "/quiet": (index) => (index ? never : 1),
  "/endless": () => [noise(), noise()],
  "/long": (id) => (id < 50_000 ? { id } : null),
  "/short": (index) => (index ? null : 2n ** 63n),
  "/early": () => failAfter(10, "no such table"),
  "/late": (index) => (index ? failAfter(50, "connection lost") : 1),
};

/** Each fails at the first piece of an upload. */
const UPLOADS = {
  "/upload-string": (request, response) => writeResponse(response, asString(request)),
  "/upload-batches": (request) => batches(request, { maxBytes: 9 }).next(),
};

let call;

/** Returns a function that counts the library's listeners which are still on the response. */
function watchListeners(response) {
  const added = [];
  for (const emitter of [response, response.stream].filter(Boolean)) {
    const { on } = emitter;
    emitter.on = (event, listener) => {
      if (isCalledByLibrary()) added.push(() => emitter.listeners(event).includes(listener));
      return on.call(emitter, event, listener);
    };
  }
  return () => ({ added: added.length, listeners: added.filter((isLeft) => isLeft()).length });
}

async function answer(request, response) {
  const { pathname: path, searchParams: query } = new URL(request.url, "http://localhost");
  const own = (call = { pulled: 0, outcome: "pending" });
  own.rows = new Readable({
    objectMode: true,
    read() {
      Promise.resolve(SOURCES[path](own.pulled++)).then(
        (row) => this.push(row),
        (error) => this.destroy(error),
      );
    },
  });
  if (path === "/gone") await once(response, "close");
  if (query.has("header")) response.setHeader(query.get("header"), "x-checksum");
  if (query.has("begun")) response.writeHead(200);
  if (query.has("flushed")) response.flushHeaders();
  const countListeners = watchListeners(response);
  try {
    await (UPLOADS[path]?.(request, response) ?? writeResponse(response, own.rows));
    own.outcome = "resolved";
  } catch (error) {
    own.outcome = error.code ?? error.message;
    if (!response.headersSent) response.writeHead(500).end();
  }
  Object.assign(own, countListeners());
}

function handle(request, response) {
  if (request.url !== "/state") {
    return compress
      ? compress(request, response, () => answer(request, response))
      : answer(request, response);
  }
  const { rows, ...state } = call ?? {};
  response.end(
    JSON.stringify({ ...state, isClosed: rows?.destroyed, timers: timers.size, unhandled }),
  );
}

(KIND === "http2" ? http2 : http).createServer(handle).listen(Number(PORT), "127.0.0.1");
