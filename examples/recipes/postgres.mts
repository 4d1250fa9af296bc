// docs/databases.md explains this recipe.

import { asPages, deferred, raw } from "jemi-wasm";
import type { PendingQuery, Row, RowList } from "postgres";
import { distinct, parsers } from "./parsers.mjs";

// A transform such as `postgres.camel` would copy a JSON column's wrapper, but leaves a function alone.
const json = (text: string) => Object.assign(() => {}, { toJSON: () => raw(text) });

export function query(open: () => PendingQuery<Row[]>) {
  function pages(signal: AbortSignal) {
    const cursor = open()
      .parsers({ ...parsers, 114: json, 3802: json })
      .signal(signal)
      .cursor(1000);
    // Keep a generator around the cursor, whose own iterator ignores a close that comes while it
    // waits for a page, and would then hold its connection for good.
    return distinct(cursor, (page) => (page as RowList<Row[]>).columns);
  }
  return asPages(deferred(pages));
}
