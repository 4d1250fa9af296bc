// `writeResponse` in a real server of this process. test/hosts has the other hosts and HTTP/2.

import { once } from "node:events";
import { createServer, get } from "node:http";
import { connect } from "node:net";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { createPool, deferred, writeResponse } from "jemi-wasm";
import { expect, onTestFinished, test, vi } from "vitest";
import { spied } from "../support/batches.js";
import { cursor, range, sleep } from "../support/expect.js";

const error = new Error("no such table");
const reject = () => sleep(5).then(() => Promise.reject(error));

/** Starts a server. `outcomes` gets how each call of the handler has settled. */
async function serve(handler) {
  const outcomes = [];
  const server = createServer((_, response) =>
    handler(response).then(
      () => outcomes.push("resolved"),
      (thrown) => {
        outcomes.push(thrown);
        if (!response.headersSent) response.writeHead(500).end();
      },
    ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { port, outcomes, ask: (init) => fetch(`http://127.0.0.1:${port}/`, init) };
}

function headersOf({ headers }) {
  const isNodes = ([name]) => ["date", "connection", "keep-alive"].includes(name);
  return Object.fromEntries([...headers].filter((header) => !isNodes(header)));
}

const JSON_TYPE = { "content-type": "application/json" };
const CHUNKED = { "transfer-encoding": "chunked" };

test.each([
  ["a short value", () => [2n ** 63n, "é"], {}, '[9223372036854775808,"é"]', JSON_TYPE],
  ["a quick source", () => cursor([1, 2]), {}, "[1,2]", JSON_TYPE],
  ["a node", () => createPool().array(1, 2), { indent: 1 }, "[\n 1,\n 2\n]", JSON_TYPE],
  ["no lines", () => [], { lines: true }, "", { "content-type": "application/x-ndjson" }],
])("%s gets its type and length", async (_, make, options, json, type) => {
  const { ask, outcomes } = await serve((response) => writeResponse(response, make(), options));
  const answer = await ask();
  expect([headersOf(answer), await answer.text(), outcomes]).toEqual([
    { ...type, "content-length": `${Buffer.byteLength(json)}` },
    json,
    ["resolved"],
  ]);
});

test.each([
  [1, { "content-length": "3" }],
  [9999, CHUNKED],
])(
  "the caller's status and headers stay, but not its framing (%d rows)",
  async (count, framing) => {
    const own = { "content-type": "application/problem+json", "set-cookie": "a=1" };
    const { ask } = await serve((response) => {
      response.statusCode = 404;
      response.setHeaders(new Headers({ ...own, ...CHUNKED, "content-length": "58" }));
      return writeResponse(response, range(count));
    });
    const answer = await ask();
    expect([answer.status, headersOf(answer), await answer.json()]).toEqual([
      404,
      { ...own, ...framing },
      range(count),
    ]);
  },
);

test("a response whose head has been written gets only its body", async () => {
  const { ask } = await serve((response) => writeResponse(response.writeHead(201), [1]));
  const answer = await ask();
  expect([answer.status, headersOf(answer), await answer.text()]).toEqual([201, CHUNKED, "[1]"]);
});

test.each([
  ["a query before its first row", () => ({ rows: spied(true, [], reject).items }), error],
  ["an async source's first item", () => cursor([{ a: deferred(reject) }]), error],
  ["a value that is none", () => undefined, { code: "WRONG_TYPE" }],
])("the failure of %s rejects, with no header changed", async (_, make, failure) => {
  const { ask, outcomes } = await serve((response) =>
    writeResponse(response.setHeader("content-length", "0"), make()),
  );
  const answer = await ask();
  expect([answer.status, headersOf(answer)]).toEqual([500, { "content-length": "0" }]);
  expect(outcomes).toMatchObject([failure]);
});

test.each([
  ["at once", () => Promise.reject(error)],
  ["later", reject],
])(
  "a failure %s after the first row cuts the body, after the whole lines and a broken one",
  async (_, end) => {
    const { ask, outcomes } = await serve((response) =>
      writeResponse(response, spied(true, [1, 2], end).items, { lines: true }),
    );
    const answer = await ask();
    let text = "";
    async function read() {
      for await (const chunk of answer.body) text += Buffer.from(chunk);
    }
    await expect(read()).rejects.toThrow("terminated");
    expect([answer.status, text, outcomes]).toEqual([200, "1\n2\n{", [error]]);
  },
);

test.each([
  ["HEAD", 200, JSON_TYPE],
  ["GET", 204, {}],
  ["GET", 304, {}],
])("%s with %d opens no source, and closes a whole one", async (method, status, headers) => {
  const [open, whole] = [vi.fn(), new PassThrough()];
  const values = [{ rows: deferred(open) }, whole];
  const { ask, outcomes } = await serve((response) =>
    writeResponse(Object.assign(response, { statusCode: status }), values.shift()),
  );
  for (const answer of [await ask({ method }), await ask({ method })])
    expect([answer.status, headersOf(answer)]).toEqual([status, headers]);
  expect([open.mock.calls, whole.destroyed, outcomes]).toEqual([
    [],
    true,
    ["resolved", "resolved"],
  ]);
});

test("a hang-up closes the sources of every request that waits on the connection", async () => {
  const sources = [];
  const { port, outcomes } = await serve((response) => {
    sources.push(new PassThrough({ objectMode: true }));
    sources.at(-1).write(1);
    return writeResponse(response, sources.at(-1));
  });
  const client = connect(port, "127.0.0.1");
  client.write("GET / HTTP/1.1\r\nHost: a\r\n\r\n".repeat(3));
  await once(client, "data");
  client.destroy();
  await vi.waitFor(() => expect(outcomes).toEqual(Array(3).fill("resolved")));
  expect(sources.map(({ destroyed }) => destroyed)).toEqual([true, true, true]);
});

test("after a hang-up, the promise waits for a source that takes time to close", async () => {
  const log = [];
  async function* endless() {
    try {
      for (;;) yield "x".repeat(20_000);
    } finally {
      await sleep(20);
      log.push("closed");
    }
  }
  const { ask } = await serve((response) =>
    writeResponse(response, endless()).then(() => log.push("resolved")),
  );
  await (await ask()).body.cancel();
  await vi.waitFor(() => expect(log).toEqual(["closed", "resolved"]));
});

test.each([0, 1])("other code may end the response after %d rows", async (count) => {
  const source = new PassThrough({ objectMode: true });
  const { ask, outcomes } = await serve((response) => {
    const endLate = () => (source.write("x".repeat(20_000)), response.end("late"));
    const hasBegun = () => expect(response.headersSent).toBe(count > 0);
    if (count) source.write(1);
    const written = writeResponse(response, source);
    void vi.waitFor(hasBegun, 10_000).then(endLate);
    return written;
  });
  expect(await (await ask()).text()).toBe(count ? "[1late" : "late");
  await vi.waitFor(() => expect([outcomes, source.destroyed]).toEqual([["resolved"], true]));
});

test("`flush` is called for a quiet source, also when its output ends with a chunk", async () => {
  for (const row of ["short", "x".repeat(2 * 16384 - 3)]) {
    const source = new PassThrough({ objectMode: true });
    let [written, flushed] = [0, 0];
    const { ask } = await serve((response) => {
      const { write } = response;
      response.write = (chunk) => ((written += chunk.length), write.call(response, chunk));
      response.flush = () => (flushed = written);
      source.write(row);
      return writeResponse(response, source);
    });
    await ask();
    await vi.waitFor(() => expect(flushed).toBe(row.length + 3));
  }
});

test("a response that has ended is refused, and a whole source is closed", async () => {
  const source = new PassThrough();
  const { ask, outcomes } = await serve((response) => writeResponse(response.end(), source));
  await ask();
  expect([outcomes, source.destroyed]).toMatchObject([
    [{ code: "WRONG_TYPE", message: expect.stringContaining("already ended") }],
    true,
  ]);
});

test.each([undefined, null, 7, {}, new Response(), new PassThrough()])(
  "%o is no response, and the value is left alone",
  async (response) => {
    const source = new PassThrough();
    await expect(writeResponse(response, source)).rejects.toMatchObject({
      code: "WRONG_TYPE",
      message: expect.stringContaining("node:http"),
    });
    expect(source.destroyed).toBe(false);
  },
);

test("bad options cut a response whose head is written, and a trailer follows a short value", async () => {
  const begun = await serve((response) => writeResponse(response.writeHead(200), 1, { no: 1 }));
  await expect(begun.ask()).rejects.toThrow();
  await vi.waitFor(() => expect(begun.outcomes).toMatchObject([{ code: "WRONG_TYPE" }]));

  const { port } = await serve((response) => {
    response.setHeader("trailer", "x-rows").addTrailers({ "x-rows": "1" });
    return writeResponse(response, [1]);
  });
  const [answer] = await once(get({ host: "127.0.0.1", port }), "response");
  expect([await text(answer), answer.trailers]).toEqual(["[1]", { "x-rows": "1" }]);
});
