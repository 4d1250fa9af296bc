// A promise is refused by a call that cannot wait.

import { Readable } from "node:stream";
import { batches, deferred, stringify } from "jemi-wasm";
import { describe, expect, test, vi } from "vitest";
import { CALLS, refusal } from "../support/calls.js";
import { decode, fails, sleep } from "../support/expect.js";

class Query {
  table = "users";
  then(resolve) {
    resolve(7);
  }
}

const PROMISES = [
  ["a promise", () => Promise.resolve(7)],
  ["a thenable with fields", () => new Query()],
  ["a record with `then`", () => ({ then: (resolve) => resolve(7) })],
  ["a promise from `toJSON`", () => ({ toJSON: async () => 7 })],
  ["a deferred promise", () => deferred(async () => 7)],
];

describe.each(CALLS)("$name", ({ write, root, canWait }) => {
  test.each(PROMISES)(`${canWait ? "awaits" : "refuses"} %s`, async (_, make) => {
    const written = expect(write({ user: make() }));
    if (canWait) return written.resolves.toBe('{"user":7}');
    // In a pool, a deferred value is a lazy node, whose value has paths of its own.
    const path = expect.toBeOneOf([`${root}.user`, "$"]);
    await written.rejects.toMatchObject(refusal("WRONG_TYPE", path, "await it first", "stream"));
  });

  test("writes a record whose `then` is data", async () => {
    expect(await write({ if: 1, then: { a: 2 } })).toBe('{"if":1,"then":{"a":2}}');
  });
});

test("a replacer may take a promise out, but not bring one in", () => {
  const value = { a: 1, b: Promise.resolve() };
  expect(stringify(value, (key, it) => (key === "b" ? undefined : it))).toBe('{"a":1}');
  expect(stringify(value, ["a"])).toBe('{"a":1}');
  expect(fails("WRONG_TYPE", () => stringify(value, (_, it) => it)).path).toBe("$.b");
  expect(fails("WRONG_TYPE", () => stringify(1, async (_, it) => it)).path).toBe("$");
});

test("with `iterables: false`, only a deferred value's promise is refused", () => {
  const options = { iterables: false };
  expect(stringify([Promise.resolve(), new Query()], options)).toBe('[{},{"table":"users"}]');
  fails("WRONG_TYPE", () => stringify([deferred(async () => 1)], options));
});

test("sync batches drop an item that holds a promise", () => {
  const onDrop = vi.fn();
  const [{ bytes }] = batches([1, [Promise.resolve()], 2], { maxBytes: 99, onDrop });
  expect([decode(bytes), onDrop.mock.calls[0][1].path]).toEqual(["[1,2]", "$[1][0]"]);
});

test("the source that a refused promise gives is closed, if it came from `deferred`", async () => {
  const [late, own] = [0, 1].map(() => Readable.from([1]));
  fails("WRONG_TYPE", () => stringify(deferred(async () => late)));
  fails("WRONG_TYPE", () => stringify(Promise.resolve(own)));
  await sleep(0);
  expect([late.destroyed, own.destroyed]).toEqual([true, false]);
});
