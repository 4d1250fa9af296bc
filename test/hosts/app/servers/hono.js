import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { toResponse } from "jemi-wasm";
import { valueFor } from "./values.js";

const app = new Hono().get("/*", (context) => toResponse(valueFor(context.req.url)));
serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT) });
