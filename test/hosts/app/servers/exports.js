// The server of bench/suites/node/exports.ts. Each path exports one table in another way, and /cpu gives the
// milliseconds of CPU that this process and PostgreSQL have used.
//
//     DATABASE=postgres://… node exports.js

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { devNull } from "node:os";
import { DuckDBInstance } from "@duckdb/node-api";
import { writeResponse } from "jemi-wasm";
import pg from "pg";
import Cursor from "pg-cursor";
import * as duckdb from "./duckdb.mjs";
import * as pgCursor from "./pg-cursor.mjs";
import * as pgJson from "./pg-json.mjs";

const ALL = "SELECT * FROM orders";

/** Twelve ordinary columns, three of them with nulls. */
const create = ({ bytes, json }) => `
  CREATE TABLE orders AS SELECT
    9007199254740992 + n AS id,
    md5(n::text)::uuid AS key,
    'Customer é ' || n % 5000 AS name,
    CASE WHEN n % 10 <> 0 THEN 'user' || n || '@example.com' END AS email,
    (n % 200)::integer AS quantity,
    CASE WHEN n % 11 <> 0 THEN (n * 37 % 1000000 / 100.0)::numeric(12, 2) END AS total,
    (n * 7919::bigint % 1000000 / 1000.0)::float8 AS weight,
    n % 2 = 0 AS paid,
    timestamptz '2026-01-01 00:00:00+00' + n * interval '61.000123 seconds' AS placed,
    CASE WHEN n % 12 <> 0 THEN date '2026-01-01' + (n % 365)::integer END AS due,
    ('{"tags": ["gift"], "floor": ' || n % 9 || '}')::${json} AS extra,
    ${bytes} AS digest
  FROM generate_series(1, 100000) AS t(n)`;

const pool = new pg.Pool({ connectionString: process.env.DATABASE, max: 1, idleTimeoutMillis: 0 });
await pool.query(create({ bytes: "decode(md5(n::text), 'hex')", json: "jsonb" }));
const [{ pid }] = (await pool.query("SELECT pg_backend_pid() AS pid")).rows;

const instance = await DuckDBInstance.create(":memory:", { threads: "1" });
const connection = await instance.connect();
await connection.run(create({ bytes: "unhex(md5(n::text))", json: "json" }));

/** Sends pages as one array, no faster than the client reads. `textOf` gives a page's items. */
async function byHand(response, pages, textOf) {
  let before = "[";
  for await (const page of pages) {
    if (!response.write(before + textOf(page))) await once(response, "drain");
    before = ",";
  }
  response.end("]");
}

const stringified = (page) => JSON.stringify(page).slice(1, -1);
const joined = (page) => page.map(([row]) => row).join();

/** The ids of bytea, date and timestamptz. pg keeps bigint and numeric as text by itself. */
const KEPT_AS_TEXT = [17, 1082, 1184];
const types = {
  getTypeParser: (id) => (KEPT_AS_TEXT.includes(id) ? String : pg.types.getTypeParser(id)),
};
const pagesOf = (text, config) => pgJson.pagesOf(pool, new Cursor(text, [], config));

const ROUTES = {
  "/pg-json": (response) => writeResponse(response, pgJson.query(pool, ALL)),
  "/pg-values": (response) => writeResponse(response, pgCursor.query(pool, ALL)),
  "/pg-stringify": (response) => byHand(response, pagesOf(ALL, { types }), stringified),
  "/pg-joined"(response) {
    const json = "SELECT row_to_json(orders.*)::text FROM orders";
    return byHand(response, pagesOf(json, { rowMode: "array" }), joined);
  },
  "/duckdb": (response) => writeResponse(response, duckdb.query(instance, ALL)),
  "/duckdb-stringify": async (response) =>
    byHand(response, (await connection.stream(ALL)).yieldRowObjectJson(), stringified),
  async "/duckdb-joined"(response) {
    const result = await connection.stream("SELECT to_json(orders) FROM orders");
    return byHand(response, result.yieldRows(), joined);
  },
  async "/duckdb-copy"(response) {
    await connection.run(`COPY orders TO '${devNull}' (FORMAT json, USE_TMP_FILE false)`);
    response.end();
  },
  "/cpu"(response) {
    const { user, system } = process.cpuUsage();
    const nanoseconds = parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8"));
    response.end(JSON.stringify({ server: (user + system) / 1e3, database: nanoseconds / 1e6 }));
  },
};

const server = createServer(({ url }, response) => ROUTES[url](response));
await once(server.listen(0, "127.0.0.1"), "listening");
console.log(server.address().port);
