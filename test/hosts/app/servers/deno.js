/* global Deno */

import { toResponse } from "jemi-wasm";
import { valueFor } from "./values.js";

Deno.serve({ hostname: "127.0.0.1", port: Number(process.env.PORT) }, ({ url }) =>
  toResponse(valueFor(url)),
);
