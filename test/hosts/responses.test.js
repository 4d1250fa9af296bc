// `toResponse` in real servers, each a process of its own.

import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { connect } from "node:http2";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { range, sleep } from "../support/expect.js";
import { blockOf } from "../support/blocks.js";
import { buildWorker, installed, startServer, tool } from "./hosts.js";

const folder = join(inject("app"), "servers");

beforeAll(() => {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  for (const name of ["@hono", "hono", "fastify", "koa"])
    symlinkSync(installed(name), join(folder, "node_modules", name));
  writeFileSync(join(folder, "worker.js"), blockOf("docs/recipes.md", "// worker.js"));
  buildWorker(join(folder, "worker.js"), join(folder, "out"));
});

describe.each([
  ["Hono", () => [process.execPath, "hono.js"]],
  ["Fastify", () => [process.execPath, "fastify.js"]],
  ["Koa", () => [process.execPath, "koa.js"]],
  ["Bun", () => [tool("bun"), "bun.js"]],
  ["Deno", () => [tool("deno"), "run", "--allow-env=PORT", "--allow-net=127.0.0.1", "deno.js"]],
  ["workerd", (port) => [tool("workerd"), "serve", "worker.capnp", `-shttp=127.0.0.1:${port}`]],
])("%s", (name, commandFor) => {
  let server, origin;
  const ask = (path) => fetch(origin + path);
  const expectOpen = (count) =>
    vi.waitFor(async () => expect(await (await ask("/open")).json()).toBe(count), 5000);

  beforeAll(async () => {
    server = await startServer(folder, commandFor);
    origin = server.origin;
  });
  afterAll(() => server.stop());

  test("the response for a short value has its type and length", async () => {
    const response = await ask("/short");
    expect(response.headers.get("content-type")).toMatch(/^application\/json/);
    expect([response.headers.get("content-length"), await response.text()]).toEqual([
      "38",
      '{"id":9223372036854775808,"name":"é"}',
    ]);
  });

  test("the response for a long value is streamed whole", async () => {
    const response = await ask("/long");
    expect(response.headers.has("content-length")).toBe(false);
    expect(await response.text()).toBe(
      JSON.stringify({ rows: range(50_000).map((id) => ({ id })) }),
    );
  });

  test("a query that fails before its first row gives a 500", async () => {
    expect((await ask("/early")).status).toBe(500);
    await expectOpen(0);
  });

  test("a query that fails later cuts the connection", async () => {
    const response = await ask("/late");
    expect(response.status).toBe(200);
    await expect(response.text()).rejects.toThrow("terminated");
    await expectOpen(0);
  });

  // workerd hears of a hang-up during the body only when it next writes.
  const quiet = name === "workerd" ? "/seldom" : "/quiet";

  test.each(["/endless", quiet])("a client that hangs up on %s closes the source", async (path) => {
    const [response] = await once(get(origin + path), "response");
    await once(response, "readable");
    await expectOpen(1);
    response.destroy();
    await expectOpen(0);
  });

  test("a client that hangs up before the first row closes the source", async () => {
    const request = get(`${origin}/slow`).on("error", () => {});
    await expectOpen(1);
    request.destroy();
    await sleep(400);
    await expectOpen(0);
  });
});

test("Hono serves an upstream's Response over HTTP/2", async () => {
  const server = await startServer(folder, () => [process.execPath, "hono-proxy.js"]);
  const session = connect(server.origin);
  onTestFinished(() => (session.destroy(), server.stop()));
  expect(await text(session.request({ ":path": "/" }))).toBe('{"upstream":[1]}');
}, 10_000);
