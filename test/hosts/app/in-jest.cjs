/* global expect, jest, test -- Jest's own. Its tests run in another realm than the host's classes. */

const { asString, createPool, encodeInto, stream, stringify } = require("jemi-wasm");

const value = { text: "é".repeat(99), map: new Map([[1, new Number(2)]]), date: new Date(0) };
const json = JSON.stringify({ ...value, map: { 1: 2 } });

test("whole output", () => {
  const target = Buffer.alloc(999);
  expect([
    stringify(value),
    `${createPool().from(value)}`,
    target.toString("utf8", 0, encodeInto(value, target)),
    JSON.parse(stringify(asString([Buffer.from(json)]))),
  ]).toEqual(Array(4).fill(json));
});

test("a stream", async () => {
  const { value: chunk } = await stream(Promise.resolve(value)).getReader().read();
  expect(Buffer.from(chunk).toString()).toBe(json);
});

test("a long stream under fake timers", async () => {
  jest.useFakeTimers();
  let size = 0;
  for await (const chunk of stream(Array(3e5).fill("abcdef"))) size += chunk.length;
  expect(size).toBe(2_700_001);
});
