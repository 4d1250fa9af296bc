import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { createFeed } from "../../examples/feed.js";
import { sleep } from "../support/expect.js";

const run = (...parameters) =>
  execFileSync(process.execPath, parameters, { encoding: "utf8", maxBuffer: 1 << 26 });

test("the template example prints a frame for each reading", () => {
  expect(run("examples/template.js").split("\n")).toEqual([
    '{"device":"pump-7","sequence":9223372036854775808,"temp":21.5,"tags":["a","b"]}',
    '{"device":"pump-7","sequence":9223372036854775809,"temp":21.6,"tags":["a","b"]}',
    '{"device":"pump-7","sequence":9223372036854775810,"temp":null,"tags":["a","b"]}',
    "",
  ]);
});

test("jemi's three classic uses give one document", () => {
  const json = '{"colors":{"yellow":[255,255,0],"cyan":[0,255,255],"magenta":[255,0,255]}}\n';
  expect(run("examples/colors.js")).toBe(json.repeat(3));
});

test("the feed pulls its source no faster than a slow client reads", async () => {
  let pulled = 0;
  let closed = false;
  const server = createFeed(function* () {
    try {
      while (pulled < 1e7) yield { id: pulled++, temp: 0.125 };
    } finally {
      closed = true;
    }
  });
  onTestFinished(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const [response] = await once(get(`http://127.0.0.1:${server.address().port}/`), "response");

  /** The count at which the source stalls, once the sockets' buffers are full. */
  async function stalled() {
    for (let before; before !== pulled; await sleep(300)) before = pulled;
    return pulled;
  }
  const first = await stalled();
  expect(first).toBeLessThan(1e6);

  let lines = 0;
  for await (const chunk of response.setEncoding("utf8").iterator({ destroyOnReturn: false })) {
    if (!lines) expect(chunk).toMatch(/^{"device":"pump-7","id":0,"temp":0.13}\n{/);
    lines += chunk.split("\n").length - 1;
    if (lines > first) break;
  }
  expect((await stalled()) - lines).toBeLessThan(1e6);

  response.destroy();
  await vi.waitFor(() => expect(closed).toBe(true), 10_000);
});

test("the feed survives any number of clients that hang up on a quiet source", async () => {
  let open = 0;
  const server = createFeed(async function* (signal) {
    open++;
    try {
      yield { id: 1, temp: 0 };
      await once(signal, "abort");
    } finally {
      open--;
    }
  });
  onTestFinished(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  for (let round = 0; round < 3; round++) {
    const connect = async () => {
      const [response] = await once(get(`http://127.0.0.1:${server.address().port}/`), "response");
      expect(`${await once(response, "data")}`).toBe('{"device":"pump-7","id":1,"temp":0.00}\n');
      return response;
    };
    const responses = await Promise.all(Array.from({ length: 200 }, connect));
    expect(open).toBe(200);
    for (const response of responses) response.destroy();
    await vi.waitFor(() => expect(open).toBe(0), 10_000);
  }
});
