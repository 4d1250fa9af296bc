// The recipes for Fastify and Hono, with their plugins, on a real pool of three connections.

import { once } from "node:events";
import { get } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, inject, test } from "vitest";
import { range, sleep } from "../support/expect.js";
import { startCluster } from "./cluster.js";
import { writeRecipes } from "./database-recipes.js";
import { driver } from "./hosts.js";

const folder = join(inject("app"), "frameworks");
const recipe = (name) => import(pathToFileURL(join(folder, `${name}.mjs`)));

let cluster;
afterAll(() => cluster?.remove());
beforeAll(async () => {
  writeRecipes(folder);
  cluster = await startCluster();
});

/** Each sets a header, two cookies and the status 201, as plugins and middleware do. */
const SERVERS = {
  async Fastify(query) {
    const app = (await driver("fastify")).default();
    await app.register((await driver("@fastify/cors")).default);
    await app.register((await driver("@fastify/cookie")).default);
    app.addHook(
      "preHandler",
      async (_, reply) => void reply.setCookie("a", "1").setCookie("b", "2").code(201),
    );
    await (await recipe("fastify")).createApp(query, app).listen({ port: 0, host: "127.0.0.1" });
    return app.server;
  },
  async Hono(query) {
    const [{ Hono }, { serve }] = [await driver("hono"), await driver("@hono/node-server")];
    const [{ cors }, { setCookie }] = [await import("hono/cors"), await import("hono/cookie")];
    const app = new Hono().use(cors(), (context, next) => {
      setCookie(context, "a", "1");
      setCookie(context, "b", "2");
      context.status(201);
      return next();
    });
    app.onError((_, context) => context.text("failed", 500));
    const { fetch } = (await recipe("hono")).createApp(query, app);
    const server = serve({ fetch, hostname: "127.0.0.1", port: 0, overrideGlobalObjects: false });
    await once(server, "listening");
    return server;
  },
};

describe.each(Object.keys(SERVERS))("%s", (name) => {
  let pool, server, url, sql;
  beforeAll(async () => {
    const [{ default: pg }, { query }] = [await driver("pg"), await recipe("pg-json")];
    pool = new pg.Pool({ connectionString: cluster.url, max: 3 });
    server = await SERVERS[name](() => query(pool, sql));
    url = `http://127.0.0.1:${server.address().port}/users`;
  });
  afterAll(() => (server.close().closeAllConnections(), pool.end()));

  const ask = (text, options) => ((sql = text), fetch(url, options));
  const expectNoneInUse = () =>
    expect
      .poll(() => pool.totalCount - pool.idleCount + pool.waitingCount, { timeout: 10_000 })
      .toBe(0);
  const ENDLESS = "SELECT generate_series(1, 2000000000) AS n";

  test.each([
    ["GET", 2],
    ["GET", 9000],
    ["HEAD", 9000],
  ])("%s of %d rows keeps the status and the headers that were set", async (method, count) => {
    const response = await ask(`SELECT generate_series(0, ${count - 1}) AS n`, { method });
    const { status, headers } = response;
    expect([status, headers.get("access-control-allow-origin")]).toEqual([201, "*"]);
    expect(headers.getSetCookie().map((cookie) => cookie.slice(0, 3))).toEqual(["a=1", "b=2"]);
    expect(headers.get("content-type")).toMatch(/^application\/json/);
    const json = JSON.stringify({ users: range(count).map((n) => ({ n })) });
    expect(await response.text()).toBe(method === "GET" ? json : "");
  });

  test("HEAD requests take no connection", async () => {
    let taken = 0;
    pool.on("acquire", () => taken++);
    for (let left = 4; left; left--) expect((await ask(ENDLESS, { method: "HEAD" })).ok).toBe(true);
    expect(taken).toBe(0);
    expect(await (await ask("SELECT 1 AS n")).text()).toBe('{"users":[{"n":1}]}');
  });

  test("bad SQL gives a 500, and a later failure cuts the body", async () => {
    expect((await ask("SELECT * FROM nowhere")).status).toBe(500);
    const late = await ask("SELECT 1 / (n - 50000) FROM generate_series(1, 99999) AS n");
    await expect(late.text()).rejects.toThrow("terminated");
    await expectNoneInUse();
  });

  test.each([
    ["before the first row", `${ENDLESS} FROM pg_sleep(0.3)`],
    ["during the body", ENDLESS],
  ])("clients that hang up %s leave no connection in use", async (_, text) => {
    sql = text;
    const requests = range(4).map(() => get(url, { agent: false }).on("error", () => {}));
    await sleep(150);
    expect(pool.totalCount - pool.idleCount).toBe(3);
    for (const request of requests) request.destroy();
    await expectNoneInUse();
  });
});
