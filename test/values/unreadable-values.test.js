// What JSON has no sensible text for gives an error that names the remedy, and never its own fields.

import { createRequire } from "node:module";
import { Readable, Stream } from "node:stream";
import * as jemi from "jemi-wasm";
import OldStream from "readable-stream-2";
import { describe, expect, test } from "vitest";
import { fails, nest, textOf } from "../support/expect.js";

const { JemiError, asArray, createPool, stream, stringify } = jemi;
const other = createRequire(import.meta.url)("../../build/cjs/index.js");

const same = (_, item) => item;
const isRecord = (item) => typeof item === "object" && item && !Array.isArray(item);

describe.each([
  ["raw", "1.0"],
  ["asArray", [1]],
  ["asObject", [["a", 1]]],
  ["asString", "a"],
  ["asBase64", Uint8Array.of(1)],
  ["deferred", () => 1],
])("%s", (name, content) => {
  const refuses = (call) => expect(fails("WRONG_TYPE", call).message).toContain("give it as it is");
  const [own, foreign] = [jemi[name](content), other[name](content)];

  test("a wrapper is refused by JSON.stringify", () => refuses(() => JSON.stringify({ a: own })));

  test.each([
    (item) => ({ ...item }),
    (item) => Object.fromEntries(Object.entries(item)),
    (item) => Object.assign(Object.create(null), item),
  ])("a wrapper is refused once it is copied by %s", (copy) => {
    refuses(() => stringify({ a: copy(own) }));
    refuses(() => stringify([0], (key, item) => (key ? copy(own) : item)));
    if (name !== "deferred")
      refuses(() => stringify({ a: own }, (_, item) => (isRecord(item) ? copy(item) : item)));
  });

  test("a wrapper is refused by another copy of the library", () => {
    for (const iterables of [true, false]) {
      refuses(() => stringify({ a: foreign }, { iterables }));
      refuses(() => stringify(0, { iterables, replacer: (key, item) => (key ? item : foreign) }));
      refuses(() => stringify(asArray(foreign), { iterables }));
    }
    refuses(() => createPool().from([foreign]));
  });

  test("a wrapper works behind a proxy, and through a replacer", () => {
    expect(stringify([new Proxy(own, {})], same)).toBe(stringify([own]));
  });
});

test("two copies of the library know each other's errors, and a subclass only its own", () => {
  class Mine extends JemiError {}
  const errors = [new other.JemiError("CYCLE", ""), new Mine("CYCLE", ""), new Error(), null, 1];
  expect(other.JemiError).not.toBe(JemiError);
  expect(errors.map((error) => error instanceof JemiError)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(errors.map((error) => error instanceof Mine)).toEqual([false, true, false, false, false]);
});

describe.each([
  [
    "readable-stream 2",
    () => {
      const rows = new OldStream.PassThrough({ objectMode: true });
      return (setTimeout(() => rows.end({ id: 1 })), rows);
    },
  ],
  [
    "a classic stream",
    () => {
      const rows = Object.assign(new Stream(), { first: 1, readable: true });
      return (setTimeout(() => (rows.emit("data", { id: 1 }), rows.emit("end"))), rows);
    },
  ],
])("%s", (_, open) => {
  const refusal = (path) => ({
    code: "WRONG_TYPE",
    path,
    message: expect.stringContaining(".wrap("),
  });

  test("an old Node stream is refused, wherever it is met", async () => {
    for (const replacer of [undefined, same, ["rows"]]) {
      const text = textOf(stream({ rows: open() }, { replacer }));
      await expect(text).rejects.toMatchObject(refusal("$.rows"));
    }
    expect(fails("WRONG_TYPE", () => stringify(asArray(open())))).toMatchObject(refusal("$"));
    expect(fails("WRONG_TYPE", () => createPool().from(nest(20, open())))).toMatchObject(
      refusal(`$${"[0]".repeat(20)}`),
    );
    await stream(open()).cancel();
  });

  test("an old Node stream gives its rows once it is wrapped as the error advises", async () => {
    const rows = new Readable({ objectMode: true }).wrap(open());
    expect(await textOf(stream({ rows }))).toBe('{"rows":[{"id":1}]}');
  });
});
