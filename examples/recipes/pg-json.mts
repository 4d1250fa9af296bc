// docs/databases.md explains this recipe.

import { asPages, deferred, raw } from "jemi-wasm";
import type { Pool } from "pg";
import Cursor from "pg-cursor";

export async function* pagesOf<Row>(pool: Pool, cursor: Cursor<Row>) {
  const client = await pool.connect();
  const onError = () => {}; // the next `read` rejects with the same error
  let isWhole = false;
  try {
    client.on("error", onError).query(cursor);
    for (let page; (page = await cursor.read(1000)).length;) yield page;
    isWhole = true;
  } finally {
    // `release(true)` ends the connection with its query, and the pool opens another.
    // `cursor.close()` would wait for good if the database has gone away.
    client.off("error", onError).release(!isWhole);
  }
}

export function query(pool: Pool, text: string, values?: unknown[]) {
  const json = `SELECT row_to_json(found.*)::text FROM (${text}\n) AS found`;
  async function* pages() {
    const cursor = new Cursor<[string]>(json, values, { rowMode: "array" });
    for await (const page of pagesOf(pool, cursor)) yield page.map(([row]) => raw(row));
  }
  return asPages(deferred(pages));
}
