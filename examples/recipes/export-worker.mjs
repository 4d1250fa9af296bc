// docs/browsers.md explains this recipe.

import { deferred, stream } from "jemi-wasm";
import { rowsFor } from "./rows.mjs"; // your own source

self.onmessage = ({ data: { query, writable } }) => {
  const json = stream(
    deferred(() => rowsFor(query)),
    { chunkBytes: 1 << 20 },
  );
  json.pipeTo(writable).catch(() => {}); // the page gets the failure through the stream
};
