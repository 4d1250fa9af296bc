// The recipe for DuckDB-Wasm in Node, where an unhandled rejection ends the process.

import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { stream } from "jemi-wasm";
import { query } from "./duckdb-wasm.mjs";

const require = createRequire(import.meta.url);
const { AsyncDuckDB, VoidLogger } = require("@duckdb/duckdb-wasm");
const dist = dirname(require.resolve("@duckdb/duckdb-wasm"));

// DuckDB-Wasm expects a web worker on both sides.
const IN_WORKER = `
  const { parentPort, workerData } = require("node:worker_threads");
  globalThis.postMessage = (message, transfer) => parentPort.postMessage(message, transfer);
  require(workerData);
  parentPort.on("message", (data) => globalThis.onmessage({ data }));`;
const worker = new Worker(IN_WORKER, {
  eval: true,
  workerData: join(dist, "duckdb-node-eh.worker.cjs"),
  stdout: true,
});
let requests = 0;
const database = new AsyncDuckDB(new VoidLogger(), {
  addEventListener: (name, listener) => worker.on(name, (data) => listener({ data })),
  postMessage: (message, transfer) => (requests++, worker.postMessage(message, transfer)),
});
await database.instantiate(join(dist, "duckdb-eh.wasm"));

const slow = stream(
  query(database, "SELECT sum(hash(n)) FROM range(1000000000000) AS t(n)"),
).getReader();
slow.read();
await sleep(300);
await slow.cancel();
await sleep(2000);
const before = requests;
await sleep(500);
const laterPolls = requests - before;

const LATE = "SELECT if(n < 300000, n, error('late')) FROM range(3000000) AS t(n)";
let failure;
try {
  for await (const chunk of stream(query(database, LATE))) await sleep(chunk.length && 2);
} catch (error) {
  failure = error.message;
}
console.log(JSON.stringify({ laterPolls, failure }));
await worker.terminate();
