// A body of lines that fails ends in a broken line, over transports that hide the cut.

import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable, pipeline } from "node:stream";
import { text } from "node:stream/consumers";
import { asString, toResponse, writeResponse } from "jemi-wasm";
import { describe, expect, onTestFinished, test } from "vitest";
import { never, range, sleep } from "../support/expect.js";

const LINES = { lines: true };
const error = new Error("connection lost");

async function* failing(items, ms) {
  yield* items;
  if (ms) await sleep(ms);
  throw error;
}

/** The body that a client of HTTP/1.0 gets over a Unix socket, which cannot be reset. */
async function bodyOf(handler, clientDelay = 0) {
  const folder = mkdtempSync(join(tmpdir(), "jemi-socket-"));
  const server = createServer((_, response) => handler(response).catch(() => response.destroy()));
  onTestFinished(() => (server.close(), rmSync(folder, { recursive: true })));
  await once(server.listen(join(folder, "http")), "listening");
  const socket = connect(join(folder, "http"));
  socket.write("GET / HTTP/1.0\r\n\r\n");
  await sleep(clientDelay);
  return (await text(socket)).split("\r\n\r\n")[1];
}

const CALLS = {
  writeResponse: (response, value) => writeResponse(response, value, LINES),
  async toResponse(response, value) {
    pipeline(Readable.fromWeb((await toResponse(value, LINES)).body), response, () => {});
  },
};

describe.each(Object.entries(CALLS))("%s", (_, send) => {
  test.each([
    [2, 0],
    [2, 5],
    [5000, 0],
  ])("ends %d rows and a failure after %d ms with a broken line", async (count, ms) => {
    const body = await bodyOf((response) => send(response, failing(range(count), ms)));
    expect(body).toMatch(/^0\n[\d\n]*{$/);
  });

  test("leaves broken a line that had begun", async () => {
    const value = [1, asString(failing(["a"], 5))];
    expect(await bodyOf((response) => send(response, value))).toBe('1\n"a{');
  });

  test("adds nothing to a body that is whole", async () => {
    const body = await bodyOf((response) => send(response, range(5000)));
    expect(body).toBe(`${range(5000).join("\n")}\n`);
  });
});

test("`writeResponse` gets the broken line to a client that reads late", async () => {
  // More than the system's buffers take stays in the socket, which reports room all the same.
  const rows = Array(2000).fill("x".repeat(997));
  function handler(response) {
    const { write } = response;
    response.write = (chunk) => (write.call(response, chunk), true);
    return writeResponse(response, failing(rows), LINES);
  }
  const body = await bodyOf(handler, 200);
  expect([body.length, body.slice(-3)]).toEqual([2_000_001, '"\n{']);
});

test("`writeResponse` sends a broken line if it fails at once, after `writeHead`", async () => {
  expect(
    await bodyOf((response) => writeResponse(response.writeHead(200), failing([]), LINES)),
  ).toBe("{");
});

test("`toResponse` sends a broken line when its signal fires, and then fails", async () => {
  async function* quiet() {
    yield 1;
    await never;
  }
  const { body } = await toResponse(quiet(), LINES, { signal: AbortSignal.timeout(30) });
  let received = "";
  async function read() {
    for await (const chunk of body) received += Buffer.from(chunk);
  }
  await expect(read()).rejects.toMatchObject({ name: "TimeoutError" });
  expect(received).toBe("1\n{");
});
