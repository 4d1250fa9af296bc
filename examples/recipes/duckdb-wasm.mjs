// docs/arrow.md explains this recipe.

import { RecordBatchReader } from "apache-arrow";
import { asPages, asRows, deferred } from "jemi-wasm";

export function query(database, sql) {
  /** `connection.send` would fetch ahead, and leave a failure of that unhandled. */
  async function* messagesOf(id, signal) {
    let bytes = await database.startPendingQuery(id, sql, true);
    for (; !bytes; signal.throwIfAborted()) bytes = await database.pollPendingQuery(id);
    for (; bytes?.length !== 0; signal.throwIfAborted()) {
      if (bytes) yield bytes;
      bytes = await database.fetchQueryResults(id);
    }
  }
  async function* pages(signal) {
    const connection = await database.connect();
    try {
      const messages = connection.useUnsafe((_, id) => messagesOf(id, signal));
      for await (const batch of await RecordBatchReader.from(messages)) yield asRows(batch);
    } finally {
      await connection.cancelSent();
      await connection.close();
    }
  }
  return asPages(deferred(pages));
}
