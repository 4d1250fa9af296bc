// The recipe for DuckDB-Wasm, with real queries in Chromium and in Node.

import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, inject, test } from "vitest";
import { range } from "../support/expect.js";
import { folderWith } from "./arrow-recipes.js";
import { browser, driver, installed, run, tool } from "./hosts.js";

const folder = folderWith("duckdb-wasm", ["duckdb-wasm.mjs"]);

test.each([
  ["this Node", () => process.execPath],
  ["the newest Node", () => tool("node")],
])("on %s, a cancel stops a slow query, and a late failure reaches a slow reader", (_, node) => {
  cpSync(join(inject("app"), "duckdb-wasm-node.js"), join(folder, "node.js"));
  expect(JSON.parse(run(folder, node(), ["node.js"], { timeout: 100_000 }))).toEqual({
    laterPolls: 0,
    failure: expect.stringContaining("late"),
  });
});

describe("DuckDB-Wasm in Chromium", () => {
  let instance, server, write;
  afterAll(() => (server?.close(), instance?.close()));
  beforeAll(async () => {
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
    ["[41.07, NULL]", "[41.07,null]"],
    ["{'net': 41.07, 'tags': ['a']}", '{"net":41.07,"tags":["a"]}'],
    ["MAP {7: 'x'}", '{"7":"x"}'],
    ["list_histogram([DATE '2026-03-01', DATE '2026-03-01'])", '{"2026-03-01":2}'],
    ["list_histogram([1.5::DOUBLE])", '{"1.5":1}'],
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

  test("an interval is exact, and refused in a slice, which its apache-arrow 17 cuts wrongly", async () => {
    const sql = "SELECT INTERVAL '1 month 2 days 3 seconds' AS x FROM range(2)";
    const row = '{"x":{"months":1,"days":2,"nanoseconds":3000000000}}';
    for (const how of ["table", "stream"]) expect(await write(how, sql)).toBe(`[${row},${row}]`);
    await expect(write("table", sql, 1)).rejects.toThrow("`x`");
  });

  test("an enum is its text in a table, and an error in a stream, which lacks its dictionary", async () => {
    const sql = "SELECT 'b'::ENUM('a', 'b') AS mood";
    expect(await write("table", sql)).toBe('[{"mood":"b"}]');
    expect(await write("failure", sql)).toContain("`mood`");
  });

  const LOSSLESS = { arrowLosslessConversion: true };

  test.each([
    [
      { query: { castTimestampToDate: true } },
      "TIMESTAMP '1992-03-22 01:02:03'",
      '"1992-03-22T01:02:03.000"',
    ],
    [LOSSLESS, "true", "true"],
    [
      LOSSLESS,
      "'550e8400-e29b-41d4-a716-446655440000'::UUID",
      '"550e8400-e29b-41d4-a716-446655440000"',
    ],
    [LOSSLESS, "sum(2::BIGINT)::BIGINT", "2"],
    [{}, "'12:00:00+02'::TIMETZ::VARCHAR", '"12:00:00+02"'],
    [{}, "'101'::BIT::VARCHAR", '"101"'],
  ])("with the settings %j, %s is %s", async (settings, sql, json) => {
    expect(await write("withSettings", settings, "stream", `SELECT ${sql} AS x`)).toBe(
      `[{"x":${json}}]`,
    );
  });

  test.each([
    [{}, "1::UHUGEINT"],
    [{}, "1::VARINT"],
    [LOSSLESS, "sum(2::BIGINT)"],
    [LOSSLESS, "'12:00:00+02'::TIMETZ"],
    [LOSSLESS, "'101'::BIT"],
  ])("with the settings %j, %s is refused until it is cast", async (settings, sql) => {
    expect(await write("withSettings", settings, "failure", `SELECT ${sql} AS x`)).toMatch(
      /`x`.*opaque.*cast/,
    );
    expect(await write("withSettings", settings, "failure", `SELECT ${sql}::VARCHAR AS x`)).toBe(
      undefined,
    );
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
