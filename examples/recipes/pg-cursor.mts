// docs/databases.md explains this recipe.

import { asPages, deferred } from "jemi-wasm";
import type { FieldDef, Pool } from "pg";
import Cursor from "pg-cursor";
import { distinct, types } from "./parsers.mjs";
import { pagesOf } from "./pg-json.mjs";

export function query<Row>(pool: Pool, text: string, values?: unknown[]) {
  function pages() {
    const cursor = new Cursor<Row>(text, values, { types });
    let columns: FieldDef[] = [];
    cursor.once("row", (_, result) => (columns = result.fields));
    return distinct(pagesOf(pool, cursor), () => columns);
  }
  return asPages(deferred(pages));
}
