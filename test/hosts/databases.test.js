// The recipes of docs/databases.md and arrow.md as the pages have them, behind Express, with the real drivers.

import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, inject, test, vi } from "vitest";
import { range, sleep } from "../support/expect.js";
import { startCluster } from "./cluster.js";
import { TYPESCRIPT_RECIPES, writeRecipes } from "./database-recipes.js";
import { EVERY_TYPE } from "./database-types.js";
import { driver, startServer, tool, typeCheck } from "./hosts.js";

const folder = join(inject("app"), "databases");

let cluster;
afterAll(() => cluster?.remove());
beforeAll(async () => {
  writeRecipes(folder);
  cpSync(join(inject("app"), "servers/database.js"), join(folder, "database.js"));
  await writeArrowFiles();
  cluster = await startCluster();
});

async function writeArrowFiles() {
  const arrow = await driver("@uwdata/flechette");
  const write = (name, columns, options) =>
    writeFileSync(
      join(folder, name),
      arrow.tableToIPC(arrow.tableFromArrays(columns, options), { format: "stream" }),
    );
  write("few", { n: Int32Array.from(range(FEW), (n) => n + 1) }, { maxBatchRows: 1000 });
  write("many", { n: new Int32Array(5e6) }, { maxBatchRows: 1000 });
  write(
    "damaged",
    { n: [...Array(50_000).fill("good"), "wrong"] },
    { maxBatchRows: 1000, types: { n: arrow.utf8() } },
  );
  const damaged = readFileSync(join(folder, "damaged"));
  damaged[damaged.indexOf("wrong")] = 0xff;
  writeFileSync(join(folder, "damaged"), damaged);
  writeFileSync(join(folder, "exact"), await exactArrowFile());
}

/** Made with raw buffers, since each library's builders go through doubles. */
async function exactArrowFile() {
  const { makeData, makeVector, Table, tableToIPC, ...types } = await driver("apache-arrow");
  const column = (type, data) =>
    makeVector(makeData({ type, data, length: 2, nullBitmap: Uint8Array.of(1), nullCount: 1 }));
  const wide = (value) =>
    Uint32Array.from(range(8), (word) => Number(BigInt.asUintN(32, value >> BigInt(32 * word))));
  const table = new Table({
    id: column(new types.Int64(), BigInt64Array.of(-(2n ** 63n) + 1n, 0n)),
    total: column(new types.Decimal(2, 30, 128), wide(1234567890123456789012350n)),
    small: column(new types.Decimal(3, 5, 128), wide(-50n)),
    at: column(new types.TimestampMicrosecond("UTC"), BigInt64Array.of(1772366400123456n, 0n)),
    local: column(new types.TimestampMicrosecond(), BigInt64Array.of(-1n, 0n)),
    day: column(new types.DateDay(), Int32Array.of(20513, 0)),
  });
  return tableToIPC(table, "stream");
}

const FEW = 2500;
const FEW_JSON = JSON.stringify(range(FEW).map((n) => ({ n: n + 1 })));

const EXACT_SQL = `
  SELECT -9223372036854775807 AS id, '12345678901234567890123.50'::numeric(30, 2) AS total,
    -0.050 AS small, '2026-03-01 12:00:00.123456+00'::timestamptz AS "at",
    '1969-12-31 23:59:59.999999'::timestamp AS "local", '2026-03-01'::date AS "day"
  UNION ALL SELECT NULL, NULL, NULL, NULL, NULL, NULL`;

const exactJson = (at) =>
  `[{"id":-9223372036854775807,"total":12345678901234567890123.50,"small":-0.050,"at":"${at}",` +
  '"local":"1969-12-31T23:59:59.999999","day":"2026-03-01"},' +
  '{"id":null,"total":null,"small":null,"at":null,"local":null,"day":null}]';

const POSTGRES = {
  everyType: EVERY_TYPE.postgresValues,
  exact: [EXACT_SQL, exactJson("2026-03-01T13:00:00.123456+01:00")],
  few: `SELECT generate_series(1, ${FEW}) AS n`,
  endless: "SELECT generate_series(1, 2000000000) AS n",
  wrong: "SELECT * FROM nowhere",
  failsLate: "SELECT 1 / (n - 50000) FROM generate_series(1, 99999) AS n",
};
const DUCKDB = {
  everyType: EVERY_TYPE.duckdb,
  // DuckDB's driver gives a time in the process's zone.
  exact: [EXACT_SQL, exactJson("2026-03-01T17:30:00.123456+05:30")],
  few: `FROM generate_series(1, ${FEW}) AS t(n)`,
  endless: "FROM range(2000000000)",
  wrong: "FROM nowhere",
  failsLate: "SELECT if(n < 2000000, n, error('late')) FROM range(3000000) AS t(n)",
};
const ARROW = {
  exact: ["exact", exactJson("2026-03-01T12:00:00.123456Z")],
  few: "few",
  endless: "many",
  wrong: "nowhere",
  failsLate: "damaged",
};

test("the recipes compile as strict TypeScript", () => {
  const files = TYPESCRIPT_RECIPES.map((name) => `${name}.mts`);
  expect(typeCheck(folder, files, "--noUncheckedIndexedAccess", "--types", "node")).toBe("");
});

describe.each([
  ["this Node", () => process.execPath],
  ["the newest Node", () => tool("node")],
])("on %s", (_, node) => {
  describe.each([
    ["pg-json", { ...POSTGRES, everyType: EVERY_TYPE.postgresJson }],
    ["pg-cursor", POSTGRES],
    ["pg-query-stream", POSTGRES],
    ["postgres", POSTGRES],
    ["duckdb", DUCKDB],
    ["arrow", ARROW],
  ])("%s", (DRIVER, queries) => {
    let server;
    afterAll(() => server.stop());
    beforeAll(async () => {
      const variables = {
        DRIVER,
        DATABASE: cluster.url,
        TZ: "Asia/Kolkata",
        NODE_ENV: "development",
      };
      server = await startServer(folder, () => [node(), "database.js"], variables);
    });

    const urlOf = (sql) => `${server.origin}/rows?${new URLSearchParams({ sql })}`;
    const BUSY = `
      SELECT count(*) FROM pg_stat_activity
      WHERE backend_type = 'client backend' AND state <> 'idle' AND pid <> pg_backend_pid()`;

    async function expectNothingLeft() {
      await vi.waitFor(async () => {
        const state = await fetch(`${server.origin}/state`, {
          signal: AbortSignal.timeout(20_000),
        });
        expect([await state.json(), cluster.ask(BUSY)]).toEqual([0, "0"]);
      }, 20_000);
      expect(await (await fetch(urlOf(queries.few))).text()).toBe(FEW_JSON);
    }

    test("decimals, 64-bit integers and times are exact", async () => {
      const [sql, json] = queries.exact;
      expect(await (await fetch(urlOf(sql))).text()).toBe(json);
    });

    test("a query that fails at once gives a 500, and one that fails later cuts the body", async () => {
      expect((await fetch(urlOf(queries.wrong))).status).toBe(500);
      const late = await fetch(urlOf(queries.failsLate));
      expect(late.status).toBe(200);
      await expect(late.text()).rejects.toThrow("terminated");
      await expectNothingLeft();
    });

    test("`query` feeds `batches`, and a loop that leaves hands the connection back", async () => {
      const ask = (sql, most) =>
        fetch(`${server.origin}/batches?${new URLSearchParams({ sql, most })}`);
      const textsOf = async (sql, most = 99) => (await ask(sql, most)).json();

      const texts = await textsOf(queries.few);
      expect(texts.length).toBeGreaterThan(5);
      expect(texts.join().replaceAll("],[", ",")).toBe(FEW_JSON);
      expect(await textsOf(queries.exact[0])).toEqual([queries.exact[1]]);
      // That is more runs than the pool has connections.
      for (const most of [1, 2, 3, 30])
        expect(await textsOf(queries.endless, most)).toHaveLength(most);
      expect((await ask(queries.wrong, 1)).status).toBe(500);
      await expectNothingLeft();
    });

    const HABITS = {
      async finishes() {
        expect(await (await fetch(urlOf(queries.few))).text()).toBe(FEW_JSON);
      },
      async "hangs up at any time"(ms) {
        const request = get(urlOf(queries.endless), { agent: false }).on("error", () => {});
        await sleep(ms);
        request.destroy();
      },
      async "stalls, and then hangs up"(ms) {
        const [response] = await once(get(urlOf(queries.endless), { agent: false }), "response");
        await sleep(ms);
        response.destroy();
      },
    };

    test("200 clients that finish, stall or hang up leave no connection in use", async () => {
      const client = fc.tuple(fc.constantFrom(...Object.values(HABITS)), fc.noBias(fc.nat(100)));
      const clients = fc.sample(client, { numRuns: 200, seed: 2026 });
      async function visitInTurn() {
        for (let next; (next = clients.pop());) await next[0](next[1]);
      }
      await Promise.all(range(10).map(visitInTurn));
      await expectNothingLeft();
    });

    if (queries === ARROW) return;

    test("every ordinary type is right, in an array too, and so is a null of it", async () => {
      const [sql, json] = queries.everyType;
      const response = await fetch(`${server.origin}/rows`, { method: "POST", body: sql });
      expect((await response.text()).split(',"c')).toEqual(json.split(',"c'));
    });

    test("a second emit runs the query again", async () => {
      const response = await fetch(`${urlOf("SELECT 1 AS n")}&twice`);
      expect(await response.text()).toBe('[[{"n":1}],[{"n":1}]]');
    });

    test("a replacer masks a column and a key of its JSON, and a list of keys picks one", async () => {
      const sql = `SELECT 9007199254740993 AS id, 'secret' AS password, 12.50 AS total,
        '{"password": "secret", "n": 1.10}'::json AS doc`;
      const textBy = async (name) => (await fetch(`${urlOf(sql)}&replacer=${name}`)).text();
      expect([await textBy("mask"), await textBy("list")]).toEqual([
        '[{"id":9007199254740993,"password":"***","total":12.50,"doc":{"password":"***","n":1.10}}]',
        '[{"id":9007199254740993}]',
      ]);
    });

    test("two columns of one name are both written, or refused until one is renamed", async () => {
      const response = await fetch(urlOf("SELECT 1 AS id, 2 AS id"));
      const both = { "pg-json": '[{"id":1,"id":2}]', duckdb: '[{"id":1,"id:1":2}]' }[DRIVER];
      expect([response.status, await response.text()]).toEqual(
        both ? [200, both] : [500, expect.stringContaining("Two columns are named id")],
      );
      expect(await (await fetch(urlOf("SELECT 1 AS id, 2 AS id2"))).text()).toBe(
        '[{"id":1,"id2":2}]',
      );
      await expectNothingLeft();
    });

    if (queries === DUCKDB) {
      test("clients that hang up at once stop their queries, begun or not", async () => {
        const slow = urlOf("SELECT sum(hash(n)) FROM range(1000000000000) AS t(n)");
        const requests = range(8).map(() => get(slow, { agent: false }).on("error", () => {}));
        await sleep(200);
        for (const request of requests) request.destroy();
        await expectNothingLeft();
      });
      return;
    }

    if (DRIVER === "postgres") {
      test("`postgres.camel` renames the columns, and leaves their JSON as it is", async () => {
        const sql = `SELECT '{"a_b": 1.10}'::jsonb AS my_doc, 1.10 AS my_total`;
        expect(await (await fetch(urlOf(sql))).text()).toBe(
          '[{"myDoc":{"a_b":1.10},"myTotal":1.10}]',
        );
      });
    }

    test("`jsonb` keeps its digits, and a decimal that is no number is a string", async () => {
      const sql = `SELECT '{"a": 1.10, "b": 9007199254740993}'::jsonb AS doc, 'NaN'::numeric AS n`;
      expect(await (await fetch(urlOf(sql))).text()).toBe(
        '[{"doc":{"a":1.10,"b":9007199254740993},"n":"NaN"}]',
      );
    });

    test("a million rows arrive whole through the Express recipe", async () => {
      const [got, wanted] = [createHash("sha256"), createHash("sha256").update('{"users":[')];
      for await (const chunk of (await fetch(`${server.origin}/users`)).body) got.update(chunk);
      for (let n = 1; n <= 1e6; n++) {
        const row = `{"id":${2n ** 53n + BigInt(n)},"total":${(n / 100).toFixed(2)}}`;
        wanted.update(row + (n < 1e6 ? "," : "]}"));
      }
      expect(got.digest("hex")).toBe(wanted.digest("hex"));
    });

    test.each(["reads", "stalls"])(
      "a database that goes away while a client %s cuts the body, and the server lives",
      async (habit) => {
        const [response] = await once(get(urlOf(queries.endless), { agent: false }), "response");
        if (habit === "stalls") await sleep(1000);
        const outcome = sleep(habit === "stalls" ? 500 : 0).then(() => text(response));
        const isCut = expect(outcome).rejects.toThrow("aborted");
        await sleep(50);
        cluster.crash();
        cluster.start();
        await isCut;
        await expectNothingLeft();
      },
    );

    if (DRIVER !== "pg-cursor") return;

    test("a cursor that is written as it is gives an error, and its connection lives", async () => {
      expect(await (await fetch(`${server.origin}/cursor`)).json()).toEqual({
        code: "WRONG_TYPE",
        path: "$.users.connection.stream",
        rows: [{ text: "secret" }],
      });
    });
  });
});
