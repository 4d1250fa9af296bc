// A feed from a real SQLite cursor, through one shared template, to clients that misbehave.

import { once } from "node:events";
import { request } from "node:http";
import { join } from "node:path";
import { Readable, pipeline } from "node:stream";
import { pathToFileURL } from "node:url";
import { describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { driver } from "./hosts.js";

const { createPool, deferred } = await import(
  pathToFileURL(join(inject("app"), "node_modules/jemi-wasm/build/index.js"))
);
const { default: Database } = await driver("better-sqlite3");

const CLIENTS = 1000;
const AT_ONCE = 100;
/** Far more than a socket's buffers hold, so that a client which hangs up does so in mid-stream. */
const ENDLESS = 1e7;
const ROWS = `
  WITH RECURSIVE counter(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM counter WHERE n + 1 < @count)
  SELECT name AS owner, n FROM counter, clients WHERE clients.id = @client`;

/** Each starts a server that answers `/:client/:count` with the stream that `open` gives. */
const servers = {
  async Express(open) {
    const { default: express } = await driver("express");
    const app = express().get("/:client/:count", (incoming, response) => {
      const body = open(incoming.params, response);
      if (incoming.method === "HEAD") body.cancel().then(() => response.end());
      else pipeline(Readable.fromWeb(body), response, () => {});
    });
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    return server;
  },
  async Fastify(open) {
    const { default: fastify } = await driver("fastify");
    const app = fastify().get("/:client/:count", (incoming, reply) =>
      reply.send(open(incoming.params, reply.raw)),
    );
    await app.listen({ port: 0, host: "127.0.0.1" });
    return app.server;
  },
};

const line = (client, n) => `{"owner":"client ${client}","n":${n}}\n`;
const linesOf = (client, count) =>
  Array.from({ length: count }, (_, n) => line(client, n)).join("");

async function visit(port, client) {
  const habit = ["reads", "hangs up", "sends HEAD", "leaves at once"][client % 4];
  const count = habit === "reads" ? 500 + client : ENDLESS;
  const method = habit === "sends HEAD" ? "HEAD" : "GET";
  const outgoing = request({
    host: "127.0.0.1",
    port,
    method,
    path: `/${client}/${count}`,
    agent: false,
  }).end();
  if (habit === "leaves at once") {
    await once(outgoing, "finish");
    return void outgoing.on("error", () => {}).destroy();
  }
  const [response] = await once(outgoing, "response");
  let text = "";
  for await (const chunk of response.setEncoding("utf8")) {
    text += chunk;
    if (habit === "hangs up" && text.length > 20 * client) break;
  }
  const whole = habit === "sends HEAD" ? "" : linesOf(client, Math.min(count, text.length));
  expect(response.statusCode).toBe(200);
  expect(
    text === (habit === "hangs up" ? whole.slice(0, text.length) : whole),
    `client ${client}`,
  ).toBe(true);
}

describe.each(Object.keys(servers))("%s", (name) => {
  test.each(["opened by the handler", "deferred"])(
    "the server closes cursors that are %s",
    async (how) => {
      const database = new Database(":memory:");
      database.exec("CREATE TABLE clients (id INTEGER PRIMARY KEY, name TEXT)");
      const insert = database.prepare("INSERT INTO clients VALUES (?, ?)");
      for (let client = 0; client < CLIENTS; client++) insert.run(client, `client ${client}`);

      const pool = createPool();
      const row = pool.object({ owner: "", n: 0 });
      const [owner, n] = [row.get("owner"), row.get("n")];
      const fill = (record) => (owner.set(record.owner), n.set(record.n), row);
      const before = pool.available();
      const statements = [];

      const server = await servers[name](({ client, count }, response) => {
        const query = () => {
          statements.push(database.prepare(ROWS));
          return statements.at(-1).iterate({ client: Number(client), count: Number(count) });
        };
        const feed = pool.each(how === "deferred" ? deferred(query) : query(), fill);
        response.on("close", () => feed.free());
        return feed.stream({ lines: true });
      });
      onTestFinished(() => server.close());

      for (let first = 0; first < CLIENTS; first += AT_ONCE) {
        await Promise.all(
          Array.from({ length: AT_ONCE }, (_, i) => visit(server.address().port, first + i)),
        );
      }
      expect(statements.length).toBeGreaterThanOrEqual(CLIENTS / 2);
      await vi.waitFor(() => {
        expect([statements.filter(({ busy }) => busy).length, pool.available()]).toEqual([
          0,
          before,
        ]);
      }, 10_000);
      owner.set("");
      expect(pool.usage().stringBytes.used).toBe("ownern".length);
      database.close(); // throws if a cursor is open
    },
  );
});
