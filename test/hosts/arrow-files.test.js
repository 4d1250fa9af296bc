// The recipes for Parquet, for Arrow's files and for changing a table, on files of DuckDB and polars.

import { existsSync, readFileSync, readdirSync, readlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { range, textOf } from "../support/expect.js";
import { folderWith } from "./arrow-recipes.js";
import { driver, installed, run, tool } from "./hosts.js";

const folder = folderWith("arrow-files", [
  "parquet.mjs",
  "to-ndjson.mjs",
  "arrow.mjs",
  "edits.mjs",
]);
const pathOf = (name) => join(folder, name);
const polars = createRequire(import.meta.url)(installed("nodejs-polars"));

const COLUMNS = [
  ["true", "true"],
  ["-9223372036854775807", "-9223372036854775807"],
  ["12345678901234567890123.50::DECIMAL(30, 2)", "12345678901234567890123.50"],
  ["-0.05::DECIMAL(4, 2)", "-0.05"],
  ["23.8::FLOAT", "23.8"],
  ["0.1::DOUBLE", "0.1"],
  [`'é "x", in more than twelve bytes'`, '"é \\"x\\", in more than twelve bytes"'],
  ["'\\xDE'::BLOB", '"3g=="'],
  ["DATE '2019-07-04'", '"2019-07-04"'],
  ["TIMESTAMP '2026-03-01 08:30:00.00025'", '"2026-03-01T08:30:00.000250"'],
  ["TIMESTAMPTZ '2026-03-01 08:30:00.00025+00'", '"2026-03-01T08:30:00.000250Z"'],
  ["[41.07, NULL]", "[41.07,null]"],
  ["{'net': 41.07, 'tags': ['a']}", '{"net":41.07,"tags":["a"]}'],
];
const ROWS = 20_000;
const lineOf = (n) =>
  `{"n":${n},${COLUMNS.map(([, json], at) => `"c${at}":${n % 3 === 1 ? null : json}`)}}\n`;
const LINES = range(ROWS).map(lineOf).join("");

let modules, frame;
beforeAll(async () => {
  const names = {
    arrow: "apache-arrow",
    flechette: "@uwdata/flechette",
    jemi: "jemi-wasm",
    parquet: "./parquet.mjs",
    ipc: "./arrow.mjs",
    edits: "./edits.mjs",
    wasm: "parquet-wasm",
  };
  const exports = Object.entries(names).map(
    ([name, from]) => `export * as ${name} from "${from}";`,
  );
  writeFileSync(pathOf("all.mjs"), exports.join("\n"));
  modules = await import(pathToFileURL(pathOf("all.mjs")));

  const connection = await (
    await (await driver("@duckdb/node-api")).DuckDBInstance.create()
  ).connect();
  const cells = COLUMNS.map(([sql], at) => `CASE WHEN n % 3 <> 1 THEN ${sql} END AS c${at}`);
  await connection.run(`
    COPY (SELECT n, ${cells} FROM range(${ROWS}) AS t(n)) TO '${pathOf("duckdb.parquet")}' (ROW_GROUP_SIZE 4096);
    COPY (
      SELECT 7 AS id, 1.5::DOUBLE AS price, TIMESTAMP '2026-03-01' AS "at", '{"a": 1.50}' AS doc,
        '00112233-4455-6677-8899-aabbccddeeff'::UUID AS key
    ) TO '${pathOf("edited.parquet")}'`);
  frame = polars.readParquet(pathOf("duckdb.parquet"));
});

const linesOf = (recipe, name) =>
  textOf(modules.jemi.stream(modules[recipe].query(pathOf(name)), { lines: true }));

function openLinks() {
  const isOurs = (link) => existsSync(link) && readlinkSync(link).startsWith(folder);
  return readdirSync("/proc/self/fd").filter((fd) => isOurs(`/proc/self/fd/${fd}`));
}

describe("Parquet", () => {
  test.each([
    ["this Node", () => process.execPath],
    ["the newest Node", () => tool("node")],
  ])("on %s, a file of DuckDB becomes NDJSON with every type exact", (_, node) => {
    run(folder, node(), ["to-ndjson.mjs", "duckdb.parquet", "out.ndjson"]);
    expect(readFileSync(pathOf("out.ndjson"), "utf8") === LINES).toBe(true);
  });

  test("so does a file of polars", async () => {
    frame.writeParquet(pathOf("polars.parquet"));
    expect((await linesOf("parquet", "polars.parquet")) === LINES).toBe(true);
  });

  test("a file that is cut short or missing fails, and a reader may leave", async () => {
    writeFileSync(pathOf("cut.parquet"), readFileSync(pathOf("duckdb.parquet")).subarray(0, -9));
    await expect(linesOf("parquet", "cut.parquet")).rejects.toThrow(/Parquet/);
    await expect(linesOf("parquet", "none.parquet")).rejects.toThrow(/open/);
    const reader = modules.jemi.stream(modules.parquet.query(pathOf("duckdb.parquet"))).getReader();
    await reader.read();
    await reader.cancel();
    await expect.poll(openLinks).toEqual([]);
  });
});

describe("Arrow's files", () => {
  test.each(
    ["writeIPC", "writeIPCStream"].flatMap((way) =>
      ["uncompressed", "lz4", "zstd"].map((codec) => [way, codec]),
    ),
  )("what polars gives by %s, %s, is exact", async (way, compression) => {
    writeFileSync(pathOf("polars.arrow"), frame[way]({ compression }));
    expect((await linesOf("ipc", "polars.arrow")) === LINES).toBe(true);
  });

  test("two streams in one file are both read, and so is one with the old end marker", async () => {
    const bytes = frame.head(2).writeIPCStream();
    writeFileSync(
      pathOf("two.arrows"),
      Buffer.concat([bytes, bytes.subarray(0, -8), Buffer.alloc(4)]),
    );
    expect(await linesOf("ipc", "two.arrows")).toBe((lineOf(0) + lineOf(1)).repeat(2));
  });

  test.each(["stream", "file"])("a %s is whole, or fails wherever it is cut", async (format) => {
    const { tableFromArrays, tableToIPC } = modules.arrow;
    // Each record batch ends in bytes that look like the end of a stream.
    const batch = () => tableFromArrays({ n: BigInt64Array.of(1n, 2n ** 32n - 1n) });
    const bytes = tableToIPC(batch().concat(batch()), format);
    const read = (size) => (
      writeFileSync(pathOf(format), bytes.subarray(0, size)),
      linesOf("ipc", format)
    );
    expect(await read(bytes.length)).toBe('{"n":1}\n{"n":4294967295}\n'.repeat(2));
    for (const size of range(bytes.length))
      await expect(read(size), `${size} bytes`).rejects.toThrow();
    await expect.poll(openLinks).toEqual([]);
  });
});

describe("changing a table", () => {
  const written = (table) => modules.jemi.stringify(modules.jemi.asRows(table));
  const read = (name) =>
    modules.arrow.tableFromIPC(
      modules.wasm.readParquet(readFileSync(pathOf(name))).intoIPCStream(),
    );

  test("a column is selected, renamed, computed, or given a zone or an extension type", () => {
    const { add, extend, inUtc, rename } = modules.edits;
    const table = read("edited.parquet");
    const edited = [
      table.select(["price", "id"]),
      rename(table, "id", "order").select(["order"]),
      add(table.select(["price"]), "tax", ({ price }) => price / 4),
      inUtc(table, "at").select(["at"]),
      inUtc(modules.arrow.tableFromArrays({ at: [new Date(0)] }), "at"),
      extend(extend(table, "doc", "arrow.json"), "key", "arrow.uuid").select(["doc", "key"]),
    ];
    expect(edited.map(written)).toEqual([
      '[{"price":1.5,"id":7}]',
      '[{"order":7}]',
      '[{"price":1.5,"tax":0.375}]',
      '[{"at":"2026-03-01T00:00:00.000000Z"}]',
      '[{"at":"1970-01-01T00:00:00.000Z"}]',
      '[{"doc":{"a":1.50},"key":"00112233-4455-6677-8899-aabbccddeeff"}]',
    ]);
  });

  test("a frame of polars and a table of flechette are converted", () => {
    const { edits, flechette } = modules;
    const json = `[${range(3).map((n) => lineOf(n).trim())}]`;
    expect(written(edits.fromPolars(frame.head(3)))).toBe(json);
    const theirs = flechette.tableFromIPC(
      modules.arrow.tableToIPC(read("duckdb.parquet").slice(0, 3)),
    );
    expect(written(edits.fromFlechette(theirs))).toBe(json);
  });
});
