// A node that other code could have set during a wait is refused, with one stream as with many.

import { asArray, asObject, asPages, createPool, deferred, toResponse } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { cursor, decode, nest, range, sleep, textOf } from "../support/expect.js";

const pool = createPool();
const node = pool.object({ id: 7 });
const write = (value) => textOf(pool.lazy(value).stream());
const refusal = (path) => ({
  code: "WRONG_TYPE",
  path,
  message: expect.stringMatching(/pool\.each.*pool\.lazy/),
});

function* yielding(...items) {
  yield* items;
}

describe.each([
  ["an async generator's item", (it) => cursor([it]), "$[0]"],
  ["a member of such an item", (it) => cursor([1, { a: [it] }]), "$[1].a[0]"],
  ["a deep part of it", (it) => cursor([nest(40, it)]), `$${"[0]".repeat(41)}`],
  ["a part after a long string", (it) => cursor([["x".repeat(1e5), it]]), "$[0][1]"],
  ["a part after a lazy node", (it) => cursor([[pool.lazy(1), it]]), "$[0][1]"],
  ["a part after an `each`", (it) => cursor([[pool.each([1], () => node), it]]), "$[0][1]"],
  ["a generator in it", (it) => cursor([yielding(it)]), "$[0][0]"],
  ["a Map in it", (it) => cursor([new Map([["a", it]])]), "$[0].a"],
  ["a `toJSON` in it", (it) => cursor([{ toJSON: () => it }]), "$[0]"],
  ["a row of an async page", (it) => asPages(cursor([[1], [it]])), "$[1]"],
  ["an async pair", (it) => asObject(cursor([["a", it]])), "$.a"],
  ["a promise's value", (it) => ({ a: Promise.resolve(it) }), "$.a"],
  ["a part of a promise's value", (it) => Promise.resolve({ a: it }), "$.a"],
  ["an item of a promised source", (it) => asArray(Promise.resolve([it])), "$[0]"],
  ["a deferred promise's value", (it) => [deferred(async () => it)], "$[0]"],
  ["a promise in a result", (it) => pool.each([1], () => [Promise.resolve(it)]), "$[0][0]"],
  ["a result, after its source", (it) => pool.each([1], () => [cursor([]), it]), "$[0][1]"],
  ["a result, after its promise", (it) => pool.each([1], () => [sleep(0), it]), "$[0][1]"],
])("as %s", (_, place, path) => {
  test("a node is refused", async () => {
    await expect(write(place(node))).rejects.toMatchObject(refusal(path));
    const response = toResponse(pool.lazy(place(node))).then((it) => it.text());
    await expect(response).rejects.toMatchObject(refusal(path));
  });

  test("the same node is written inside `pool.lazy`", async () => {
    expect(await write(place(pool.lazy(node)))).toBe(await write(place({ id: 7 })));
  });
});

test.each([
  ["after a promise", (it) => [Promise.resolve([1]), it, [it]]],
  ["after an async source", (it) => ({ a: [cursor([{}])], it })],
  ["from a sync generator, between awaited items", (it) => yielding(sleep(0), it, cursor([1]), it)],
  ["from a deferred function", (it) => [sleep(0), deferred(() => it)]],
  ["from the `fill` of an async source", (it) => pool.each(cursor([1, 2]), () => it)],
  ["from the `fill` of a promised source", (it) => pool.each(Promise.resolve([1]), () => ({ it }))],
  ["from an `each` in an awaited item", (it) => cursor([pool.each([1, 2], () => [it])])],
  ["in a result, ahead of its source", (it) => pool.each(cursor([1, 2]), () => [it, cursor([1])])],
  ["in a result, after many chunks", (it) => pool.each(cursor([1, 2]), () => [range(9000), it])],
  [
    "from a long generator in a result",
    (it) => pool.each([1], () => yielding("x".repeat(2e6), it)),
  ],
])("a node is written %s", async (_, place) => {
  expect((await write(place(node))) === (await write(place({ id: 7 })))).toBe(true);
});

test("an empty list is refused too, since another stream may have cleared it", () =>
  expect(write(cursor([pool.list()]))).rejects.toMatchObject(refusal("$[0]")));

test("a result's node is refused after a sync source that made the emit pause", () => {
  const each = pool.each([1], () => [yielding(...Array(3).fill("x".repeat(1e6))), node]);
  expect(`${each}`).toMatch(/,{"id":7}]]$/);
  expect(() => [...each.chunks()]).toThrow(expect.objectContaining(refusal("$[0][1]")));
});

test("two clients whose rows come at any spacing get their own, through `pool.each`", async () => {
  const row = pool.object({ client: 0 });
  async function* rowsOf(client, microtasks) {
    for (let left = microtasks; left; left--) await null;
    yield client;
  }
  const fill = (client) => (row.get("client").set(client), row);
  for (const spacing of range(36)) {
    const sources = [rowsOf(1, spacing % 6), rowsOf(2, Math.floor(spacing / 6))];
    const texts = await Promise.all(sources.map((rows) => textOf(pool.each(rows, fill).stream())));
    expect(texts).toEqual(['[{"client":1}]', '[{"client":2}]']);
  }
});

test("an item is read when it is yielded, although the consumer is not pulling", async () => {
  const row = [1];
  async function* source() {
    yield 0;
    await sleep(10);
    yield row;
  }
  const reader = pool.lazy(source()).stream().getReader();
  expect(decode((await reader.read()).value)).toBe("[0");
  await sleep(50);
  row[0] = 2;
  expect(decode((await reader.read()).value)).toBe(",[1]]");
});
