import fastify from "fastify";
import { toResponse } from "jemi-wasm";
import { valueFor } from "./values.js";

const app = fastify().get("/*", (request) => toResponse(valueFor(request.url)));
await app.listen({ host: "127.0.0.1", port: Number(process.env.PORT) });
