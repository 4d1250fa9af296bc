// Arrow and Parquet against the JSON writers of two native engines, each on one thread.
// test/hosts/install provides the engines, and parquet-wasm.

import { mkdtempSync, openAsBlob, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { devNull, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { type Rows, asPages, asRows, encodeInto, stream } from "jemi-wasm";
import { target } from "../../host.js";
import { ordersOf, readOrderLines, readOrders } from "../../orders.js";
import { collect } from "../../peers.js";
import { type Work, isWanted, race } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";
import { wideOf } from "../../tables.js";

// The little of each engine that is used here. Neither is installed at the root.

interface Frame {
  writeJSON(options: { format: "json" | "lines" }): Uint8Array;
  writeParquet(): Uint8Array;
}

interface Polars {
  readIPCStream(bytes: Buffer): Frame;
  readParquet(path: string): Frame;
}

interface ParquetWasm {
  ParquetFile: {
    fromFile(file: Blob): Promise<{
      stream(options: {
        batchSize: number;
      }): Promise<AsyncIterable<{ intoIPCStream(): Uint8Array }>>;
      free(): void;
    }>;
  };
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

process.env.POLARS_MAX_THREADS = "1";
const polars = load("nodejs-polars") as Polars;

const folder = mkdtempSync(join(tmpdir(), "jemi-bench-"));
const parquet = join(folder, "orders.parquet");
process.on("exit", () => rmSync(folder, { recursive: true }));

/** The timed runs write to the null device, which spares DuckDB the cost of a file. */
async function copyByDuckDB(from: string, isArray: boolean): Promise<Work> {
  const { DuckDBInstance } = load("@duckdb/node-api") as DuckDB;
  const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  const copyTo = (path: string): Promise<unknown> =>
    connection.run(
      `COPY (FROM ${from}) TO '${path}' (FORMAT json, ARRAY ${isArray}, USE_TMP_FILE false)`,
    );

  const output = join(folder, "orders.json");
  await connection.run(`SET TimeZone = 'UTC'; CREATE TABLE orders AS FROM '${parquet}'`);
  await copyTo(output);
  const json = readFileSync(output);
  return () => copyTo(devNull).then(() => json);
}

/** Returns the IPC bytes of the orders and their frame, and writes their Parquet file. */
function prepareOrders(): [Uint8Array, Frame] {
  meetOtherShapes();
  const bytes = ordersOf("flat");
  const frame = polars.readIPCStream(Buffer.from(bytes));
  writeFileSync(parquet, frame.writeParquet());
  return [bytes, frame];
}

// The engines have their table ready. We start from the IPC bytes.
const TABLE = "an Arrow table of orders";
if (isWanted(TABLE)) {
  const [bytes, frame] = prepareOrders();
  await race(
    TABLE,
    () => encodeInto(asRows(tableFromIPC(bytes)), target),
    {
      polars: () => frame.writeJSON({ format: "json" }),
      DuckDB: await copyByDuckDB("orders", true),
    },
    { polars: readOrders, DuckDB: readOrders },
  );
}

const WIDE = "an Arrow table of 1,000 floats a row";
if (isWanted(WIDE)) {
  meetOtherShapes();
  const bytes = wideOf(1000);
  const frame = polars.readIPCStream(Buffer.from(bytes));
  await race(
    WIDE,
    () => encodeInto(asRows(tableFromIPC(bytes)), target),
    { polars: () => frame.writeJSON({ format: "json" }) },
    { polars: JSON.parse },
  );
}

// All start from the file. Ours is the recipe of docs/arrow.md.
const FILE = "a Parquet file of orders to NDJSON";
if (isWanted(FILE)) {
  prepareOrders();
  const { ParquetFile } = load("parquet-wasm") as ParquetWasm;
  async function* pages(): AsyncGenerator<Rows<unknown>> {
    const file = await ParquetFile.fromFile(await openAsBlob(parquet));
    for await (const batch of await file.stream({ batchSize: 8192 }))
      yield asRows(tableFromIPC(batch.intoIPCStream()));
    file.free();
  }
  await race(
    FILE,
    () => collect(stream(asPages(pages()), { lines: true, chunkBytes: 1 << 18 })),
    {
      polars: () => polars.readParquet(parquet).writeJSON({ format: "lines" }),
      DuckDB: await copyByDuckDB(`'${parquet}'`, false),
    },
    { polars: readOrderLines, DuckDB: readOrderLines },
  );
}
