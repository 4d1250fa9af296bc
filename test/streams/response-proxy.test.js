// `toResponse` in a real proxy, which passes its upstream's Response as `init`.

import { once } from "node:events";
import { createServer } from "node:http";
import { Readable, pipeline } from "node:stream";
import { gzipSync } from "node:zlib";
import { toResponse } from "jemi-wasm";
import { describe, expect, onTestFinished, test } from "vitest";
import { range } from "../support/expect.js";

const UPSTREAMS = {
  plain(response, json) {
    response.setHeader("content-length", json.length).end(json);
  },
  chunked(response, json) {
    response.write(json.slice(0, 1));
    response.end(json.slice(1));
  },
  "hashed and trailed"(response, json) {
    response.setHeader("content-digest", "sha-256=:AAAA:").setHeader("trailer", "x-checksum");
    response.write(json);
    response.end();
  },
  gzipped(response, json) {
    response.setHeader("content-encoding", "gzip").end(gzipSync(json));
  },
};

async function serve(handler) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

describe.each(Object.keys(UPSTREAMS))("behind a proxy with a %s upstream", (name) => {
  test.each([3, 5000])("a client of the proxy reads all of %d rows", async (count) => {
    const enrich = (ids) => ids.map((id) => ({ id, seen: true }));
    const upstream = await serve((_, response) => {
      response.statusCode = 201;
      UPSTREAMS[name](response.setHeader("x-request", "7"), JSON.stringify(range(count)));
    });
    const proxy = await serve(async (_, response) => {
      const answer = await fetch(upstream);
      const { status, headers, body } = await toResponse(enrich(await answer.json()), {}, answer);
      response.writeHead(status, Object.fromEntries(headers));
      pipeline(Readable.fromWeb(body), response, () => {});
    });

    const response = await fetch(proxy);
    expect(["content-digest", "trailer"].filter((it) => response.headers.has(it))).toEqual([]);
    expect([response.status, response.headers.get("x-request"), await response.json()]).toEqual([
      201,
      "7",
      enrich(range(count)),
    ]);
  });
});
