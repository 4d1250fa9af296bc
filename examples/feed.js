// Serves an NDJSON feed on loopback, no faster than each client reads.
//
//     node examples/feed.js [PORT]

import { createServer } from "node:http";
import { argv } from "node:process";
import { fileURLToPath } from "node:url";
import { createPool, deferred, writeResponse } from "jemi-wasm";

/** @typedef {{ id: number, temp: number }} Reading */

/**
 * @param {(signal: AbortSignal) => Iterable<Reading> | AsyncIterable<Reading>} openSource
 * @returns {import("node:http").Server}
 */
export function createFeed(openSource) {
  const j = createPool();
  const [id, temp] = [j.integer(0), j.float(0, { decimals: 2 })];
  const frame = j.object({ device: "pump-7", id, temp });
  // One node and one template serve every client. Each emit opens a source of its own.
  const feed = j.each(deferred(openSource), (reading) => {
    id.set(reading.id);
    temp.set(reading.temp);
    return frame;
  });

  return createServer((request, response) => {
    writeResponse(response, feed, { lines: true }).catch((error) => {
      console.error(error);
      if (!response.headersSent) response.writeHead(500).end();
    });
  });
}

/** @returns {Generator<Reading>} */
function* readings() {
  for (let id = 0; id < 1_000_000; id++) yield { id, temp: 20 + 5 * Math.sin(id / 100) };
}

if (argv[1] === fileURLToPath(import.meta.url)) {
  const port = Number(argv[2] ?? 8080);
  createFeed(readings).listen(port, "127.0.0.1", () => console.log(`http://127.0.0.1:${port}/`));
}
