// The recipes that name a framework, run in it as the page has them, on a real SQLite cursor.

import { once } from "node:events";
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect, createServer as createHttp2Server } from "node:http2";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { beforeAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { blockOf } from "../support/blocks.js";
import { never, range, sleep } from "../support/expect.js";
import { driver, installed } from "./hosts.js";

const { default: Database } = await driver("better-sqlite3");

const ROWS = `
  WITH RECURSIVE counter(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM counter WHERE n + 1 < ?)
  SELECT 9007199254740993 + n AS id FROM counter`;
/** Far more than a socket's buffers hold. */
const ENDLESS = 1e9;

const listenPlainly = (app) => app.listen(0, "127.0.0.1");
const listenWithFastify = (app) => (app.listen({ port: 0, host: "127.0.0.1" }), app.server);
const listenWithNest = (app) => app.then((nest) => nest.listen(0, "127.0.0.1"));
const NEST_CONFIG = { compilerOptions: { experimentalDecorators: true } };
const listenWithH3 = async (app) => {
  const { toNodeListener } = await driver("h3v1");
  return listenPlainly(createServer(toNodeListener(app)));
};

const listenWithHono = async ({ fetch }) => {
  const { getRequestListener } = await driver("@hono/node-server");
  return listenPlainly(createServer(getRequestListener(fetch, { overrideGlobalObjects: false })));
};

/** Imports a recipe from a folder of its own. `packages` gives the release to install under each name. */
function load(firstLine, packages) {
  const folder = mkdtempSync(join(inject("app"), "recipe-"));
  mkdirSync(join(folder, "node_modules"));
  for (const [name, release] of Object.entries(packages))
    symlinkSync(installed(release), join(folder, "node_modules", name));
  const recipe = blockOf("docs/recipes.md", firstLine);
  const { code } = transformSync(recipe, { loader: "ts", tsconfigRaw: NEST_CONFIG });
  writeFileSync(join(folder, "app.mjs"), code);
  return import(pathToFileURL(join(folder, "app.mjs")));
}

async function fetchFrom(server, path, options) {
  onTestFinished(() => server.close().closeAllConnections());
  if (!server.listening) await once(server, "listening");
  return fetch(`http://127.0.0.1:${server.address().port}${path}`, options);
}

test("behind compression, the Express recipe sends an item while its source is quiet", async () => {
  const { createApp } = await load("import express from", { express: "express" });
  async function* events() {
    yield { id: 1 };
    await new Promise(() => {});
  }
  const [express, compression] = [await driver("express"), await driver("compression")];
  const app = express.default().use(compression.default(), createApp(events));
  const { headers, body } = await fetchFrom(listenPlainly(app), "/users");
  const { value } = await body.getReader().read();
  expect([headers.get("content-encoding"), `${Buffer.from(value)}`]).toEqual([
    "gzip",
    '{"users":[{"id":1}',
  ]);
}, 10_000);

describe.each([
  ["Express 4", "import express from", "express", "express4", listenPlainly],
  ["Express 5", "import express from", "express", "express", listenPlainly],
  ["Fastify", "import fastify from", "fastify", "fastify", listenWithFastify],
  ["h3 1.x", "import { createApp as createH3", "h3", "h3v1", listenWithH3],
  ["Hono", "import { Hono }", "hono", "hono", listenWithHono],
  ["Koa", "import Koa from", "koa", "koa", listenPlainly],
  ["node:http", "import { createServer }", undefined, undefined, listenPlainly],
  ["Nest", "import { Controller", "@nestjs", "@nestjs", listenWithNest],
])("%s", (_, firstLine, name, release, listen) => {
  let createApp;
  beforeAll(async () => {
    ({ createApp } = await load(firstLine, name ? { [name]: release } : {}));
  });

  const ask = async (query, path, options) =>
    fetchFrom(await listen(createApp(query)), path, options);

  const prepare = () => new Database(":memory:").prepare(ROWS).safeIntegers();

  test("the answer is JSON, with every digit", async () => {
    const response = await ask(() => prepare().iterate(2), "/users");
    expect(response.headers.get("content-type")).toMatch(/^application\/json/);
    expect([response.status, await response.text()]).toEqual([
      200,
      '{"users":[{"id":9007199254740993},{"id":9007199254740994}]}',
    ]);
  });

  test("a HEAD request runs no query", async () => {
    const query = vi.fn(() => []);
    expect((await ask(query, "/users", { method: "HEAD" })).status).toBe(200);
    expect(query).not.toHaveBeenCalled();
  });

  test("a query that throws at once gives a 500", async () => {
    expect((await ask(() => prepare().iterate(), "/users")).status).toBe(500);
  });

  test("a query that fails later cuts the connection", async () => {
    const response = await ask(function* () {
      yield* prepare().iterate(100_000);
      throw new Error("connection lost");
    }, "/users");
    await expect(response.text()).rejects.toThrow("terminated");
  });

  test("a client that hangs up before the first row fires the source's signal at once", async () => {
    const leaving = new AbortController();
    let signal;
    const query = (given) => ((signal = given), leaving.abort(), never);
    await expect(ask(query, "/users", { signal: leaving.signal })).rejects.toThrow();
    await vi.waitFor(() => expect(signal.aborted).toBe(true), 10_000);
  });

  test("a client that hangs up closes a quiet source", async () => {
    const rows = new PassThrough({ objectMode: true });
    rows.write(1);
    await (await ask(() => rows, "/users")).body.cancel();
    await vi.waitFor(() => expect(rows.destroyed).toBe(true), 10_000);
  });

  test("a client that hangs up closes the cursor", async () => {
    const statement = prepare();
    const { body } = await ask(() => statement.iterate(ENDLESS), "/users");
    expect(statement.busy).toBe(true);
    await body.cancel();
    await vi.waitFor(() => expect(statement.busy).toBe(false), 10_000);
  });
});

describe.each([
  [
    "Fastify",
    async (query) => {
      const { createApp } = await load("import fastify from", { fastify: "fastify" });
      const app = createApp(query, (await driver("fastify")).default({ http2: true }));
      return listenWithFastify(app);
    },
  ],
  [
    "Hono",
    async (query) => {
      const { fetch } = (await load("import { Hono }", { hono: "hono" })).createApp(query);
      const { getRequestListener } = await driver("@hono/node-server");
      return listenPlainly(
        createHttp2Server(getRequestListener(fetch, { overrideGlobalObjects: false })),
      );
    },
  ],
])("%s over HTTP/2", (_, listen) => {
  async function request(query) {
    const server = await listen(query);
    if (!server.listening) await once(server, "listening");
    const session = connect(`http://127.0.0.1:${server.address().port}`);
    onTestFinished(() => (session.destroy(), void server.close()));
    return session.request({ ":path": "/users" });
  }

  test.each([5, 9000])("%d rows arrive whole", async (count) => {
    expect(JSON.parse(await text(await request(() => range(count))))).toEqual({
      users: range(count),
    });
  });

  test.each([0, 20])("a failure %d ms after five rows resets the stream", async (ms) => {
    const stream = await request(async function* () {
      yield* range(5);
      await sleep(ms);
      throw new Error("connection lost");
    });
    await expect(text(stream)).rejects.toThrow("NGHTTP2_INTERNAL_ERROR");
  });

  test("a client that hangs up before the first row fires the source's signal at once", async () => {
    let signal;
    const stream = await request((given) => ((signal = given), stream.close(), never));
    await vi.waitFor(() => expect(signal?.aborted).toBe(true), 10_000);
  });
});
