// Arrow as its users get it: from each end of apache-arrow's versions, from files, and from DuckDB-Wasm.

import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, inject, test } from "vitest";
import { chooser, jsonOf, modelBy, treeOfRows } from "../support/arrow-model.js";
import {
  byApacheArrow,
  byFlechette,
  everyPart,
  isForFlechette,
  sliced,
} from "../support/arrow-writers.js";
import { blockOf } from "../support/blocks.js";
import { range, textOf } from "../support/expect.js";
import { browser, driver, installed, root, run } from "./hosts.js";

/** A folder in the application, which has one of the page's recipes and these packages. */
function folderWith(name, recipe, packages) {
  const folder = join(inject("app"), name);
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  for (const [as, release] of Object.entries(packages))
    symlinkSync(installed(release), join(folder, "node_modules", as));
  writeFileSync(join(folder, recipe), blockOf("docs/arrow.md", `// ${recipe}`));
  return folder;
}

const isIn17 = (type) =>
  everyPart(type, ({ is, layout, unit }) => {
    // It slices intervals of 16 bytes wrongly, which has a test of its own.
    if (is === "interval") return unit < 2;
    return layout !== "view" && !(is === "list" && layout === "large");
  });

describe.each([
  ["apache-arrow-17", isIn17],
  ["apache-arrow", () => true],
])("%s", (release, mayHave) => {
  let arrow, jemi, query, folder;
  beforeAll(async () => {
    folder = folderWith(release, "arrow.mjs", { "apache-arrow": release });
    const all = 'export * as arrow from "apache-arrow"; export * as jemi from "jemi-wasm";';
    writeFileSync(join(folder, "all.mjs"), `${all} export * from "./arrow.mjs";`);
    ({ arrow, jemi, query } = await import(pathToFileURL(join(folder, "all.mjs"))));
  });

  test("random tables of two writers are exact, whole and sliced", () => {
    for (const seed of range(300)) {
      const choose = chooser(seed);
      const [write, mayWrite] = choose.pick(
        [byApacheArrow, () => true],
        [byFlechette, isForFlechette],
      );
      const whole = modelBy(choose, (type) => mayHave(type) && mayWrite(type));
      const written = write(arrow, choose, whole);
      for (const [table, model] of [[written, whole], sliced(choose, written, whole)])
        expect(jemi.stringify(jemi.asRows(table)), `seed ${seed}`).toBe(jsonOf(treeOfRows(model)));
    }
  });

  test("intervals of 16 bytes are right or refused, also sliced and sent", () => {
    const type = { is: "struct", fields: [{ name: "a", type: { is: "interval", unit: 2 } }] };
    const model = { type, rows: range(4).map((n) => [[BigInt(n), 1n, 2n]]) };
    const table = byApacheArrow(arrow, { ...chooser(1), below: () => 0 }, model);
    expect(jemi.stringify(jemi.asRows(table))).toBe(jsonOf(treeOfRows(model)));
    const sent = arrow.tableFromIPC(arrow.tableToIPC(table));
    for (const [given, rows] of [
      [sent, model.rows],
      [table.slice(1, 2), model.rows.slice(1, 2)],
    ]) {
      const write = () => jemi.stringify(jemi.asRows(given));
      if (release === "apache-arrow") expect(write()).toBe(jsonOf(treeOfRows({ type, rows })));
      else expect(write).toThrow("outside its buffer");
    }
  });

  test.each(["stream", "file"])("a %s is whole, or fails wherever it is cut", async (format) => {
    // Each batch ends in bytes that look like the end of a stream.
    const batch = () => arrow.tableFromArrays({ n: BigInt64Array.of(1n, 2n ** 32n - 1n) });
    const bytes = arrow.tableToIPC(batch().concat(batch()), format);
    const path = join(folder, format);
    const read = (size) => (
      writeFileSync(path, bytes.subarray(0, size)),
      textOf(jemi.stream(query(path)))
    );
    expect(await read(bytes.length)).toBe('[{"n":1},{"n":4294967295},{"n":1},{"n":4294967295}]');
    for (const size of range(bytes.length))
      await expect(read(size), `${size} bytes`).rejects.toThrow();
    const isOpen = (link) => existsSync(link) && readlinkSync(link) === path;
    const openLinks = () =>
      readdirSync("/proc/self/fd").filter((fd) => isOpen(`/proc/self/fd/${fd}`));
    await expect.poll(openLinks).toEqual([]);
  });

  test("its types go into `asRows` with no cast", () => {
    const program = `
      import { Int32, type RecordBatch, type Table } from "apache-arrow";
      import { asPages, asRows, batches } from "jemi-wasm";
      declare const table: Table<{ id: Int32 }>, untyped: Table, batch: RecordBatch;
      for (const { items } of batches(asPages([asRows(table), asRows(untyped), asRows(batch)]), { maxBytes: 9 }))
        items[0]!.id satisfies unknown;
      // @ts-expect-error A table's types say which columns are dates.
      asRows(table, { dates: ["id"] });`;
    writeFileSync(join(folder, "types.ts"), program);
    const flags = [
      "--noEmit",
      "--strict",
      "--skipLibCheck",
      "--target",
      "es2022",
      "--module",
      "nodenext",
    ];
    expect(run(folder, join(root, "node_modules/.bin/tsc"), [...flags, "types.ts"])).toBe("");
  });
});

describe("DuckDB-Wasm in Chromium", () => {
  let instance, server, write;
  afterAll(() => (server?.close(), instance?.close()));
  beforeAll(async () => {
    const folder = folderWith("duckdb-wasm", "duckdb-wasm.mjs", { "@duckdb": "@duckdb" });
    cpSync(join(inject("app"), "duckdb-wasm-page.js"), join(folder, "page.js"));
    const { outputFiles } = buildSync({
      entryPoints: [join(folder, "page.js")],
      bundle: true,
      write: false,
    });
    server = createServer(({ url }, response) => {
      const send = (type, body) => response.setHeader("content-type", type).end(body);
      const own = () => readFileSync(installed(`@duckdb/duckdb-wasm/dist${url}`));
      if (url === "/page.js") send("text/javascript", outputFiles[0].contents);
      else if (url.endsWith(".js")) send("text/javascript", own());
      else if (url.endsWith(".wasm")) send("application/wasm", own());
      else
        send("text/html", '<!doctype html><meta charset="utf-8"><script src="page.js"></script>');
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { chromium } = await driver("playwright-core");
    instance = await chromium.launch({
      executablePath: browser("chromium"),
      args: ["--disable-quic"],
    });
    const page = await instance.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    write = (...parameters) => page.evaluate((given) => globalThis.write(...given), parameters);
  });

  const COLUMNS = [
    ["true", "true"],
    ["-9223372036854775807", "-9223372036854775807"],
    ["18446744073709551615::UBIGINT", "18446744073709551615"],
    ["170141183460469231731687303715884105727::HUGEINT", "170141183460469231731687303715884105727"],
    ["-0.05::DECIMAL(4, 2)", "-0.05"],
    ["12345678901234567890123.50::DECIMAL(30, 2)", "12345678901234567890123.50"],
    ["23.8::FLOAT", "23.8"],
    ["'NaN'::DOUBLE", "null"],
    [`'é "x"'`, '"é \\"x\\""'],
    ["'\\xDE'::BLOB", '"3g=="'],
    ["'550e8400-e29b-41d4-a716-446655440000'::UUID", '"550e8400-e29b-41d4-a716-446655440000"'],
    ["DATE '2019-07-04'", '"2019-07-04"'],
    ["'infinity'::DATE", "null"],
    ["TIME '08:30:00.00025'", '"08:30:00.000250"'],
    ["TIMESTAMP '2026-03-01 08:30:00.00025'", '"2026-03-01T08:30:00.000250"'],
    ["'2025-12-31 23:59:59.999999999'::TIMESTAMP_NS", '"2025-12-31T23:59:59.999999999"'],
    ["'infinity'::TIMESTAMP", "null"],
    ["INTERVAL '1 month 2 days 3 seconds'", '{"months":1,"days":2,"nanoseconds":3000000000}'],
    ["[41.07, NULL]", "[41.07,null]"],
    ["{'net': 41.07, 'tags': ['a']}", '{"net":41.07,"tags":["a"]}'],
    ["MAP {7: 'x'}", '{"7":"x"}'],
  ];
  const SQL = `SELECT ${COLUMNS.map(([sql], at) => `CASE WHEN n <> 1 THEN ${sql} END AS c${at}`)}
    FROM range(3) AS t(n) ORDER BY n`;
  const rowOf = (isNull) =>
    `{${COLUMNS.map(([, json], at) => `"c${at}":${isNull ? null : json}`)}}`;

  test("every ordinary type is exact, in a table, in a slice of it and in a stream", async () => {
    const rows = [false, true, false].map(rowOf);
    expect(await write("table", SQL)).toBe(`[${rows}]`);
    expect(await write("table", SQL, 1)).toBe(`[${rows.slice(1)}]`);
    expect(await write("stream", SQL)).toBe(`[${rows}]`);
  });

  test("an enum is its text in a table, and an error in a stream, which lacks its dictionary", async () => {
    const sql = "SELECT 'b'::ENUM('a', 'b') AS mood";
    expect(await write("table", sql)).toBe('[{"mood":"b"}]');
    expect(await write("failure", sql)).toContain("`mood`");
  });

  test("a long result is whole, an endless one can be left, and one that fails late is an error", async () => {
    const json = JSON.stringify(range(200_000).map((n) => ({ n })));
    expect((await write("stream", "FROM range(200000) AS t(n)")) === json).toBe(true);
    expect(await write("firstChunk", "FROM range(2000000000)")).toBeGreaterThan(0);
    expect(await write("failure", "FROM nowhere")).toContain("nowhere");
    const late = "SELECT if(n < 2000000, n, error('late')) FROM range(3000000) AS t(n)";
    expect(await write("failure", late)).toContain("late");
  });
});
