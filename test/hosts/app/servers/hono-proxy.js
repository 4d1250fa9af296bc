// A proxy on HTTP/2, whose upstream server speaks HTTP/1.1 and so sends `keep-alive`.

import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { toResponse } from "jemi-wasm";

const upstream = http.createServer((_, response) => response.end("[1]"));
await once(upstream.listen(0, "127.0.0.1"), "listening");

const app = new Hono().get("/", async () => {
  const answer = await fetch(`http://127.0.0.1:${upstream.address().port}/`);
  return toResponse({ upstream: await answer.json() }, {}, answer);
});
const port = Number(process.env.PORT);
serve({ fetch: app.fetch, createServer: http2.createServer, hostname: "127.0.0.1", port });
