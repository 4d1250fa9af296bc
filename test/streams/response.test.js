import { getEventListeners } from "node:events";
import { asString, createPool, deferred, raw, stringify, toResponse } from "jemi-wasm";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { cursor, decode, fails, never, range, sleep } from "../support/expect.js";

const error = new Error("no such table");
const headersOf = (response) => Object.fromEntries(response.headers);

afterEach(() => vi.useRealTimers());

/** An async source that gives these rows and then runs `end`, and tells whether it was closed. */
function query(rows, end) {
  const state = { pulled: 0, isClosed: false };
  state.rows = (async function* () {
    try {
      for (const row of rows) yield (state.pulled++, row);
      await end?.();
    } finally {
      state.isClosed = true;
    }
  })();
  return state;
}

test.each([
  ["a plain value", () => ({ id: 2n ** 63n, name: "é" }), '{"id":9223372036854775808,"name":"é"}'],
  ["a slow promise", () => [sleep(5).then(() => 1)], "[1]"],
  ["an async source with no items", () => query([], () => sleep(5)).rows, "[]"],
  ["an async source that is quick", () => cursor([1, 2]), "[1,2]"],
  ["one byte less than a chunk", () => "x".repeat(16381), `"${"x".repeat(16381)}"`],
])("%s gets a content-length", async (_, make, json) => {
  const response = await toResponse(make());
  expect([response.status, headersOf(response), await response.text()]).toEqual([
    200,
    { "content-type": "application/json", "content-length": `${Buffer.byteLength(json)}` },
    json,
  ]);
});

test("a response with `lines` has its own type, and may be empty", async () => {
  const response = await toResponse([], { lines: true });
  expect([headersOf(response), await response.text()]).toEqual([
    { "content-type": "application/x-ndjson", "content-length": "0" },
    "",
  ]);
});

test("`init` gives the status and headers, and is left as it was", async () => {
  const headers = new Headers({ "Content-Type": "application/problem+json", "x-id": "7" });
  const response = await toResponse(1, undefined, { status: 404, headers });
  expect([response.status, headersOf(response), [...headers.keys()]]).toEqual([
    404,
    { "content-type": "application/problem+json", "content-length": "1", "x-id": "7" },
    ["content-type", "x-id"],
  ]);
});

test("a longer value is streamed, no faster than it is read", async () => {
  const rows = range(100_000);
  const source = query(rows);
  for (const value of [rows, source.rows]) {
    const response = await toResponse(value);
    await sleep(5);
    expect(source.pulled).toBeLessThan(10_000);
    expect(headersOf(response)).toEqual({ "content-type": "application/json" });
    expect(await response.text()).toBe(JSON.stringify(rows));
  }
});

test("`toResponse` waits for the first item, and not for the second", async () => {
  async function* slow() {
    yield await sleep(20).then(() => 1);
    await never;
  }
  const promise = toResponse({ total: Promise.resolve(9), rows: slow() });
  expect(await Promise.race([promise, sleep(5)])).toBeUndefined();
  const reader = (await promise).body.getReader();
  expect(decode((await reader.read()).value)).toBe('{"total":9,"rows":[1');
  await reader.cancel();
});

test("`toResponse` settles under fake timers", async () => {
  vi.useFakeTimers();
  expect((await toResponse(query([1], () => never).rows)).status).toBe(200);
});

describe.each([{}, { lines: true }])("with %j", (options) => {
  const reject = () => sleep(5).then(() => Promise.reject(error));

  test.each([
    ["a query before its first row", () => ({ rows: query([], reject).rows })],
    ["a deferred query", () => [1, deferred(reject)]],
    ["a stream", () => asString(new ReadableStream({ pull: reject }))],
    [
      "a generator within the first chunk",
      function* () {
        yield 1;
        throw error;
      },
    ],
  ])("`toResponse` rejects at the failure of %s", (_, make) =>
    expect(toResponse(make(), options)).rejects.toBe(error),
  );

  test.each([
    [
      "a getter that throws",
      {
        get a() {
          throw error;
        },
      },
      error,
    ],
    ["a promise that rejects", { a: deferred(reject) }, error],
    ["a number that is refused", [NaN], { code: "OUT_OF_RANGE", path: "$[0][0]" }],
    ["raw text that is no JSON", raw("{"), { code: "INVALID_JSON" }],
  ])("`toResponse` rejects if an async source's first item has %s", async (_, item, failure) => {
    const source = query([item, 2]);
    const promise = toResponse(source.rows, { ...options, nonFinite: "error" });
    await expect(promise).rejects.toMatchObject(failure);
    expect(source.isClosed).toBe(true);
  });

  test.each([reject, () => Promise.reject(error)])(
    "a later failure fails the response's body",
    async (end) => {
      const response = await toResponse(query([1], end).rows, options);
      expect(response.headers.has("content-length")).toBe(false);
      await expect(response.text()).rejects.toBe(error);
    },
  );
});

test("a failure closes the sources before `toResponse` rejects", async () => {
  let isClosed = false;
  function* outer() {
    try {
      yield Promise.reject(error);
    } finally {
      isClosed = true;
    }
  }
  await expect(toResponse(outer())).rejects.toBe(error);
  expect(isClosed).toBe(true);
});

test("cancelling the body closes the source, and so does an `init` that is refused", async () => {
  const [first, second] = [query(range(1e5)), query(range(1e5))];
  await (await toResponse(first.rows)).body.cancel();
  await expect(toResponse(second.rows, {}, { status: 99 })).rejects.toThrow(RangeError);
  await vi.waitFor(() => expect([first.isClosed, second.isClosed]).toEqual([true, true]));
});

describe("a `signal`", () => {
  function quiet(rows) {
    const cancel = vi.fn();
    const start = (queue) => rows.forEach((row) => queue.enqueue(row));
    return [new ReadableStream({ start, cancel }), cancel, new AbortController()];
  }

  test.each([0, 5])(
    "a signal that fires %d ms before the first item rejects, and closes the source",
    async (ms) => {
      const [rows, cancel, aborter] = quiet([]);
      if (ms) setTimeout(() => aborter.abort(error), ms);
      else aborter.abort(error);
      await expect(toResponse(rows, {}, { signal: aborter.signal })).rejects.toBe(error);
      expect(cancel.mock.calls).toEqual([[error]]);
    },
  );

  test("a signal that fires later fails the body, and closes the source", async () => {
    const [rows, cancel, aborter] = quiet([1]);
    const response = await toResponse(rows, {}, { signal: aborter.signal });
    setTimeout(() => aborter.abort(error), 5);
    await expect(response.text()).rejects.toBe(error);
    expect(cancel.mock.calls).toEqual([[error]]);
  });

  test("a signal closes the source of a body that nobody reads", async () => {
    const [source, aborter] = [query(range(1e5)), new AbortController()];
    const response = await toResponse(source.rows, {}, { signal: aborter.signal });
    aborter.abort(error);
    await vi.waitUntil(() => source.isClosed);
    await expect(response.text()).rejects.toBe(error);
  });

  test("a signal that never fires keeps no listener", async () => {
    const { signal } = new AbortController();
    for (const rows of [[1], range(1e5)])
      expect(await (await toResponse(rows, {}, { signal })).json()).toEqual(rows);
    await vi.waitFor(() => expect(getEventListeners(signal, "abort")).toEqual([]));
  });
});

test("`init` may be another Response", async () => {
  const response = await toResponse(
    1,
    {},
    new Response(null, { status: 201, headers: { a: "b" } }),
  );
  expect([response.status, response.headers.get("a")]).toEqual([201, "b"]);
});

describe("the framing of another body is dropped", () => {
  const framing = { "content-length": "58", "transfer-encoding": "chunked" };
  const headers = { ...framing, "content-encoding": "gzip" };
  const json = { "content-type": "application/json" };

  test.each([
    ["a record", { headers: framing }, json],
    ["a record, which keeps its encoding", { headers }, { ...json, "content-encoding": "gzip" }],
    ["a Response, with its encoding", new Response(null, { headers }), json],
  ])("the headers that frame another body are dropped from %s", async (_, init, kept) => {
    expect(headersOf(await toResponse(range(5000), {}, init))).toEqual(kept);
    expect(headersOf(await toResponse([1], {}, init))).toEqual({ ...kept, "content-length": "3" });
  });

  test("a Response's hop-by-hop headers are dropped, and a record's stay", async () => {
    const own = { connection: "Keep-Alive ,X-Hop, ,a b", "keep-alive": "timeout=5", "x-hop": "1" };
    const all = { ...own, "proxy-connection": "close", te: "trailers", upgrade: "h2c", etag: "7" };
    const headersBy = async (init) => headersOf(await toResponse(range(5000), {}, init));
    expect(await headersBy(new Response(null, { headers: all }))).toEqual({ ...json, etag: "7" });
    expect(await headersBy({ headers: all })).toEqual({ ...json, ...all });
  });

  test("the headers that frame a Response are dropped where a server has replaced the global class", async () => {
    const upstream = new Response(null, { headers });
    vi.stubGlobal("Response", class extends Response {});
    onTestFinished(() => vi.unstubAllGlobals());
    expect(headersOf(await toResponse(range(5000), {}, upstream))).toEqual(json);
  });
});

test("`toResponse` rejects bad input", async () => {
  await expect(toResponse(undefined)).rejects.toMatchObject({ code: "WRONG_TYPE", path: "$" });
  await expect(toResponse(1, { status: 201 })).rejects.toMatchObject({ code: "WRONG_TYPE" });
});

describe("a node", () => {
  const pool = createPool({ bufferBytes: 16 });

  test("a node is written as by its own `stream`, with its options", async () => {
    const short = await toResponse(pool.array(1, 2), { lines: true });
    expect([headersOf(short), await short.text()]).toEqual([
      { "content-type": "application/x-ndjson", "content-length": "4" },
      "1\n2\n",
    ]);
    const long = await toResponse(pool.each(cursor(range(99)), (id) => ({ id })));
    expect(await long.json()).toEqual(range(99).map((id) => ({ id })));
    const withReplacer = toResponse(pool.array(), { replacer: [] });
    await expect(withReplacer).rejects.toMatchObject({ code: "WRONG_TYPE" });
  });

  test("a node that is stale, or whose query fails at once, rejects", async () => {
    const stale = pool.array();
    stale.free();
    await expect(toResponse(stale)).rejects.toMatchObject({ code: "STALE_NODE" });
    await expect(toResponse(pool.lazy(deferred(() => Promise.reject(error))))).rejects.toBe(error);
  });

  test("the advice for a node that another call is given works", () => {
    const node = pool.integer(1);
    const value = { node };
    const { message } = fails("FOREIGN_NODE", () => stringify(value));
    expect(message).toMatch(/node\.toString\(\).*pool\.lazy\(value\)\.toString\(\)/);
    expect([node.toString(), pool.lazy(value).toString()]).toEqual(["1", '{"node":1}']);
  });
});

test.each([1, "abort", {}])("%o is no signal, and the source is closed", async (signal) => {
  const source = new ReadableStream({ cancel: () => void (source.isClosed = true) });
  await expect(toResponse(source, {}, { signal })).rejects.toMatchObject({ code: "WRONG_TYPE" });
  expect(source.isClosed).toBe(true);
  expect(await (await toResponse(1, {}, { signal: null })).text()).toBe("1");
});

test("a `trailer` header of the caller's is dropped, since no trailer can follow", async () => {
  const { headers } = await toResponse(1, {}, { headers: { trailer: "x-checksum" } });
  expect(headers.has("trailer")).toBe(false);
});
