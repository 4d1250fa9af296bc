// `writeResponse` in real servers of each host, with clients that hang up at every stage.

import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { range, sleep } from "../support/expect.js";
import { installed, startServer, tool } from "./hosts.js";

const folder = join(inject("app"), "servers");

beforeAll(() => {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(installed("compression"), join(folder, "node_modules/compression"));
});

// A client sends one request. It returns the request's stream, and a promise of the answer.

function overHttp1(origin, path, method) {
  const headers = { "accept-encoding": "gzip" };
  const request = http.request(origin + path, { method, headers, agent: false });
  const answer = once(
    request.on("error", () => {}),
    "response",
  ).then(([response]) => ({
    status: response.statusCode,
    headers: response.headers,
    body: response.headers["content-encoding"]
      ? pipeline(response, createGunzip(), () => {})
      : response,
  }));
  return { request, answer };
}

function overHttp2(origin, path, method) {
  const session = http2.connect(origin).on("error", () => {});
  onTestFinished(() => session.destroy());
  const request = session.request({ ":path": path, ":method": method }).on("error", () => {});
  const answer = once(request, "response").then(([headers]) => ({
    status: headers[":status"],
    headers,
    body: request,
  }));
  return { request, answer };
}

/** Gives all that an HTTP/1.0 client receives, and rejects if its connection is reset. */
function overHttp10(origin, path) {
  const socket = connect(new URL(origin).port, "127.0.0.1");
  socket.write(`GET ${path} HTTP/1.0\r\n\r\n`);
  return text(socket);
}

describe.each([
  ["this Node", () => [process.execPath]],
  ["the newest Node", () => [tool("node")]],
  ["Bun", () => [tool("bun")]],
  ["Deno", () => [tool("deno"), "run", "--allow-env", "--allow-read", "--allow-net=127.0.0.1"]],
])("%s", (_, command) => {
  describe.each(["http", "http2", "compression"])("%s", (KIND) => {
    let server;
    beforeAll(async () => {
      server = await startServer(folder, () => [...command(), "node-response.js"], { KIND });
    });
    afterAll(() => server.stop());

    function send(path, method = "GET") {
      const client = (KIND === "http2" ? overHttp2 : overHttp1)(server.origin, path, method);
      client.answer.catch(() => {});
      if (method !== "POST") client.request.end();
      return client;
    }
    const state = async () => JSON.parse(await text((await send("/state").answer).body));
    const expectState = (wanted) =>
      vi.waitFor(async () => expect(await state()).toMatchObject(wanted), 5000);
    const expectNothingLeft = (outcome) =>
      expectState({ outcome, isClosed: true, listeners: 0, timers: 0, unhandled: [] });

    test("a short value arrives with its type and length", async () => {
      const { headers, body } = await send("/short").answer;
      expect([headers["content-type"], headers["content-length"], await text(body)]).toEqual([
        "application/json",
        "21",
        "[9223372036854775808]",
      ]);
      await expectNothingLeft("resolved");
    });

    test("a long value arrives whole", async () => {
      const { headers, body } = await send("/long").answer;
      expect(headers["content-encoding"]).toBe(KIND === "compression" ? "gzip" : undefined);
      expect(await text(body)).toBe(JSON.stringify(range(50_000).map((id) => ({ id }))));
      await expectNothingLeft("resolved");
      expect((await state()).added).toBeGreaterThan(0);
    });

    test("HEAD reads no row", async () => {
      expect((await send("/endless", "HEAD").answer).status).toBe(200);
      await expectNothingLeft("resolved");
      expect((await state()).pulled).toBe(0);
    });

    test("a failure before the first row gives a 500", async () => {
      expect((await send("/early").answer).status).toBe(500);
      await expectNothingLeft("no such table");
    });

    test("a later failure cuts the body", async () => {
      const { status, body } = await send("/late").answer;
      expect(status).toBe(200);
      await expect(text(body)).rejects.toThrow();
      await expectNothingLeft("connection lost");
    });

    test.each(["begun", "flushed"])(
      "an early failure cuts a response whose head is %s",
      async (how) => {
        await expect(send(`/early?${how}`).answer.then(({ body }) => text(body))).rejects.toThrow();
        await expectNothingLeft("no such table");
      },
    );

    test.each(["trailer", "keep-alive", "upgrade"])(
      "the header %s ends no process",
      async (name) => {
        const { headers, body } = await send(`/short?header=${name}`).answer;
        expect(await text(body)).toBe("[9223372036854775808]");
        expect(headers["content-length"]).toBe(name === "trailer" ? undefined : "21");
        expect((await send(`/short?header=${name}`, "HEAD").answer).status).toBe(200);
        expect((await send(`/early?header=${name}`).answer).status).toBe(500);
        await expectNothingLeft("no such table");
      },
    );

    if (KIND !== "http2") {
      test("over HTTP/1.0 a failure resets the connection, and a trailer is left out", async () => {
        const ask = (path) => overHttp10(server.origin, path);
        expect(await ask("/short?header=trailer")).toMatch(
          /^HTTP\/1.\d 200[^]*\[9223372036854775808]$/,
        );
        expect(await ask("/early?header=trailer")).toMatch(/^HTTP\/1.\d 500/);
        await expect(ask("/late")).rejects.toMatchObject({ code: "ECONNRESET" });
        await expectNothingLeft("connection lost");
      });
    }

    test.each([
      ["before the call", "/gone", 0],
      ["before the first row", "/no-row", 1],
    ])("a hang-up %s leaves nothing", async (_, path, pulled) => {
      const { request } = send(path);
      await expectState({ outcome: "pending", pulled });
      request.destroy();
      await expectNothingLeft("resolved");
    });

    test("a quiet source's row arrives, and a hang-up then leaves nothing", async () => {
      const { request, answer } = send("/quiet");
      expect(`${await once((await answer).body, "data")}`).toBe("[1");
      request.destroy();
      await expectNothingLeft("resolved");
    });

    test("a client that does not read stalls the source, and its hang-up leaves nothing", async () => {
      const { request, answer } = send("/endless");
      await answer;
      let [before, pulled] = [-1, 0];
      while (pulled !== before && pulled < 2e6) {
        await sleep(300);
        [before, { pulled }] = [pulled, await state()];
      }
      expect(pulled).toBeLessThan(2e6);
      request.destroy();
      await expectNothingLeft("resolved");
    });

    test.each([
      ["/upload-string", "OUT_OF_RANGE"],
      ["/upload-batches", "BUFFER_TOO_SMALL"],
    ])("the handler of %s can answer a fault in an unfinished upload", async (path, outcome) => {
      const { request, answer } = send(path, "POST");
      request.write(Buffer.alloc(100, 0xff));
      expect((await answer).status).toBe(500);
      request.destroy();
      await expectState({ outcome, unhandled: [] });
    });
  });
});
