// Serves a generated NDJSON feed on loopback, no faster than each client reads.
//
//     node examples/feed.js [PORT]

import { createServer } from "node:http";
import { argv } from "node:process";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { createPool } from "jemi-wasm";

/** @typedef {{ id: number, temp: number }} Reading */

/**
 * @param {() => Iterable<Reading> | AsyncIterable<Reading>} openSource
 * @returns {import("node:http").Server}
 */
export function createFeed(openSource) {
  const j = createPool();

  async function* frames() {
    // Each client has its own template, since its emit may pause in the middle of one.
    const frame = j.object({ device: "pump-7" });
    try {
      const [id, temp] = [j.integer(0), j.float(0, { decimals: 2 })];
      frame.append("id", id, "temp", temp);
      for await (const reading of openSource()) {
        id.set(reading.id);
        temp.set(reading.temp);
        yield frame;
      }
    } finally {
      frame.free();
    }
  }

  // Async iterables are opened anew by each emit, so one node serves every client.
  const feed = j.lazy({ [Symbol.asyncIterator]: frames });
  const NODES_PER_CLIENT = 7;

  const server = createServer((_, response) => {
    response.setHeader("content-type", "application/x-ndjson");
    pipeline(feed.stream({ lines: true }), response).catch((error) => {
      if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") console.error(error);
    });
  });
  server.maxConnections = Math.floor(j.available() / NODES_PER_CLIENT);
  return server;
}

/** @returns {Generator<Reading>} */
function* readings() {
  for (let id = 0; id < 1_000_000; id++) yield { id, temp: 20 + 5 * Math.sin(id / 100) };
}

if (argv[1] === fileURLToPath(import.meta.url)) {
  const port = Number(argv[2] ?? 8080);
  createFeed(readings).listen(port, "127.0.0.1", () => console.log(`http://127.0.0.1:${port}/`));
}
