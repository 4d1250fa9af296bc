// Real queries of DuckDB-Wasm in a page, by the recipe of docs/arrow.md.

import { AsyncDuckDB, VoidLogger } from "@duckdb/duckdb-wasm";
import { asRows, stream, stringify } from "jemi-wasm";
import { query } from "./duckdb-wasm.mjs";

const database = new AsyncDuckDB(new VoidLogger(), new Worker("duckdb-browser-eh.worker.js"));
const ready = database.instantiate(new URL("duckdb-eh.wasm", location.href).href);

const WRITERS = {
  async stream(sql) {
    let text = "";
    for await (const part of stream(query(database, sql)).pipeThrough(new TextDecoderStream()))
      text += part;
    return text;
  },
  async table(sql, start = 0) {
    const connection = await database.connect();
    return stringify(asRows((await connection.query(sql)).slice(start)));
  },
  async failure(sql) {
    try {
      for await (const chunk of stream(query(database, sql))) void chunk;
    } catch (error) {
      return error.message;
    }
  },
  async withSettings(settings, how, sql) {
    await database.open(settings);
    return WRITERS[how](sql).finally(() => database.open({}));
  },
  async firstChunk(sql) {
    for await (const chunk of stream(query(database, sql))) return chunk.length;
  },
};

globalThis.write = (how, ...parameters) => ready.then(() => WRITERS[how](...parameters));
