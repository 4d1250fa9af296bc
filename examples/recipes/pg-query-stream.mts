// docs/databases.md explains this recipe.

import { deferred } from "jemi-wasm";
import type { Pool } from "pg";
import QueryStream from "pg-query-stream";
import { distinct, types } from "./parsers.mjs";

export function query(pool: Pool, text: string, values?: unknown[]) {
  return deferred(async function* () {
    const rows = new QueryStream(text, values, { types, batchSize: 1000 });
    const client = await pool.connect();
    // When its connection breaks, the stream waits for good and reports nothing.
    const onError = (error: Error) => rows.emit("error", error);
    try {
      yield* distinct(client.on("error", onError).query(rows), () => rows._result.fields);
    } finally {
      client.off("error", onError).release(!rows.readableEnded);
    }
  });
}
