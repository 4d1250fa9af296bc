/* global Bun */

import { toResponse } from "jemi-wasm";
import { valueFor } from "./values.js";

Bun.serve({
  hostname: "127.0.0.1",
  port: Number(process.env.PORT),
  fetch: ({ url }) => toResponse(valueFor(url)),
});
