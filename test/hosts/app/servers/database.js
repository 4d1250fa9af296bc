// The Express recipe around one of the database recipes. /rows?sql=… exports a query, or one that is posted, /users exports
// a million rows, /batches?sql=…&most=… packs a query, and /state tells how many connections are in use.
//
//     PORT=8080 DRIVER=pg-cursor DATABASE=postgres://… node database.js

import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { text } from "node:stream/consumers";
import { batches, writeResponse } from "jemi-wasm";
import { createApp } from "./express.mjs";

const { DATABASE, DRIVER, PORT } = process.env;
const { query } = await import(`./${DRIVER}.mjs`);

async function withPg() {
  const { default: pg } = await import("pg");
  const { default: Cursor } = await import("pg-cursor");
  const pool = new pg.Pool({ connectionString: DATABASE, max: 3 }).on("error", () => {});
  return {
    rowsOf: (sql) => query(pool, sql),
    inUse: () => pool.totalCount - pool.idleCount + pool.waitingCount,
    /** The mistake of writing a cursor itself. Its connection must still work afterwards. */
    async misuse(response) {
      const client = await pool.connect();
      const cursor = client.query(new Cursor("SELECT $1::text", ["secret"]));
      const error = await writeResponse(response, { users: cursor }).catch((thrown) => thrown);
      const rows = await cursor.read(9);
      client.release();
      response.status(500).json({ code: error.code, path: error.path, rows });
    },
  };
}

async function withDuckDB() {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const instance = await DuckDBInstance.create();
  const watcher = await instance.connect();
  const count = "SELECT count::INTEGER FROM duckdb_connection_count()";
  return {
    rowsOf: (sql) => query(instance, sql),
    inUse: async () => (await watcher.runAndReadAll(count)).getRows()[0][0] - 1,
  };
}

const DRIVERS = {
  "pg-json": withPg,
  "pg-cursor": withPg,
  "pg-query-stream": withPg,
  async postgres() {
    const { default: postgres } = await import("postgres");
    const sql = postgres(DATABASE, { max: 3, transform: postgres.camel });
    const reserveAll = () => Promise.all([1, 2, 3].map(() => sql.reserve()));
    return {
      rowsOf: (text) => query(() => sql.unsafe(text)),
      // The driver has no count, so this waits until all three can be had.
      inUse: async () => ((await reserveAll()).forEach((one) => one.release()), 0),
    };
  },
  duckdb: withDuckDB,
  /** Here a query is the path of a file. */
  arrow() {
    const isOpen = (name) => existsSync(name) && readlinkSync(name).startsWith(process.cwd());
    return {
      rowsOf: query,
      inUse: () =>
        readdirSync("/proc/self/fd").filter((fd) => isOpen(`/proc/self/fd/${fd}`)).length,
    };
  },
};

const { rowsOf, inUse, misuse } = await DRIVERS[DRIVER]();
const MILLION = `
  SELECT 9007199254740992 + n AS id, (n / 100.0)::numeric(10, 2) AS total
  FROM generate_series(1, 1000000) AS n`;

/** The texts of a query's batches. The loop leaves after `most` of them. */
async function batchesOf({ sql, most }) {
  const texts = [];
  for await (const { bytes } of batches(rowsOf(sql), { maxBytes: 4096 }))
    if (texts.push(`${Buffer.from(bytes)}`) >= most) break;
  return texts;
}

const REPLACERS = {
  mask: (key, value) => (key === "password" ? "***" : value),
  list: ["id"],
};

createApp(() => rowsOf(MILLION))
  .all("/rows", async (request, response) => {
    const rows = rowsOf(request.query.sql ?? (await text(request)));
    const replacer = REPLACERS[request.query.replacer];
    await writeResponse(response, "twice" in request.query ? [rows, rows] : rows, { replacer });
  })
  .get("/batches", async (request, response) => response.json(await batchesOf(request.query)))
  .get("/state", async (_, response) => response.json(await inUse()))
  .get("/cursor", (_, response) => misuse(response))
  .listen(Number(PORT), "127.0.0.1");
