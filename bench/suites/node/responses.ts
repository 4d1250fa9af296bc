// Exports from a database's cursor: rows in pages, single rows, and a real server's response.

import { once } from "node:events";
import { type IncomingMessage, type ServerResponse, createServer, get } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeWebStream } from "node:stream/web";
import { asPages, stream, toResponse, writeResponse } from "jemi-wasm";
import { cursorOver, dated } from "../../data.js";
import { collect } from "../../peers.js";
import { race } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";

meetOtherShapes();

function tenPagesOf(rows: unknown[]): unknown[][] {
  return Array.from({ length: 10 }, (_, index) => rows.slice(1000 * (index % 2)).slice(0, 1000));
}

async function* flattened(pages: unknown[][]): AsyncGenerator<unknown> {
  for await (const page of cursorOver(pages)) yield* page;
}

// `asPages` saves a fixed time for each row, so the ratio depends on the width of the rows.
const narrow = dated.map(({ id, balance, created }) => ({ id, balance, created }));
for (const [name, rows] of Object.entries({
  "a date and two numbers": narrow,
  "two dates": dated,
})) {
  const pages = tenPagesOf(rows);
  const whole = pages.flat();
  await race(`pages of rows with ${name}`, () => collect(stream(asPages(cursorOver(pages)))), {
    "the same rows flattened by yield*": () => collect(stream(flattened(pages))),
    "the same rows as one array": () => collect(stream(whole)),
  });
}

async function byPipeline(response: ServerResponse, value: unknown): Promise<void> {
  const { status, headers, body } = await toResponse(value);
  response.writeHead(status, Object.fromEntries(headers));
  await pipeline(Readable.fromWeb(body as NodeWebStream), response);
}

let handler: (response: ServerResponse) => Promise<void>;
const server = createServer((_, response) => handler(response));
await once(server.listen(0, "127.0.0.1"), "listening");

/** The client is in this process, so its time counts on both sides. */
async function request(answer: typeof handler): Promise<number> {
  handler = answer;
  const { port } = server.address() as AddressInfo;
  const [response] = (await once(get({ host: "127.0.0.1", port }), "response")) as [
    IncomingMessage,
  ];
  return collect(response);
}

const PAGES = tenPagesOf(dated);
const VALUES = { "10,000 dated rows": () => asPages(cursorOver(PAGES)), "one row": () => dated[0] };
for (const [name, make] of Object.entries(VALUES)) {
  await race(
    `${name} by writeResponse`,
    () => request((response) => writeResponse(response, make())),
    {
      "toResponse and pipeline": () => request((response) => byPipeline(response, make())),
    },
  );
}
server.close().closeAllConnections();
