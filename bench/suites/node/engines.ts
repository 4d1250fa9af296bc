// An Arrow table against the JSON writers of two native engines, each on one thread and with its
// table ready. We start from the IPC bytes. test/hosts/install provides the engines.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { devNull, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { asRows, encodeInto } from "jemi-wasm";
import { target } from "../../host.js";
import { ordersOf, readOrders } from "../../orders.js";
import { type Work, isWanted, race } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";

// The little of each engine that is used here. Neither is installed at the root.

interface Frame {
  writeJSON(options: { format: "json" }): Uint8Array;
  writeParquet(): Uint8Array;
}

interface Polars {
  readIPCStream(bytes: Buffer): Frame;
}

interface DuckDB {
  DuckDBInstance: {
    create(
      path: string,
      settings: Record<string, string>,
    ): Promise<{ connect(): Promise<{ run(sql: string): Promise<unknown> }> }>;
  };
}

const load = createRequire(resolve("test/hosts/package.json"));

/** The timed runs write to the null device, which spares DuckDB the cost of a file. */
async function copyByDuckDB(frame: Frame): Promise<Work> {
  const { DuckDBInstance } = load("@duckdb/node-api") as DuckDB;
  const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  const copyTo = (path: string): Promise<unknown> =>
    connection.run(`COPY orders TO '${path}' (FORMAT json, ARRAY true, USE_TMP_FILE false)`);

  const folder = mkdtempSync(join(tmpdir(), "jemi-bench-"));
  const [input, output] = [join(folder, "orders.parquet"), join(folder, "orders.json")];
  writeFileSync(input, frame.writeParquet());
  await connection.run(`SET TimeZone = 'UTC'; CREATE TABLE orders AS FROM '${input}'`);
  await copyTo(output);
  const json = readFileSync(output);
  rmSync(folder, { recursive: true });
  return () => copyTo(devNull).then(() => json);
}

const NAME = "an Arrow table of orders";
if (isWanted(NAME)) {
  meetOtherShapes();
  process.env.POLARS_MAX_THREADS = "1";
  const bytes = ordersOf("flat");
  const frame = (load("nodejs-polars") as Polars).readIPCStream(Buffer.from(bytes));
  await race(
    NAME,
    () => encodeInto(asRows(tableFromIPC(bytes)), target),
    { polars: () => frame.writeJSON({ format: "json" }), DuckDB: await copyByDuckDB(frame) },
    { polars: readOrders, DuckDB: readOrders },
  );
}
