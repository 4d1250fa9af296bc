// The option `bytes`.

import { runInNewContext } from "node:vm";
import { asArray, createPool, deferred, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { fails, nest, textOf } from "../support/expect.js";

const BASE64 = { bytes: "base64" };
const hi = () => Uint8Array.of(104, 105);

test.each([
  ["a Uint8Array", hi],
  ["a Buffer", () => Buffer.from("hi")],
  ["an ArrayBuffer", () => hi().buffer],
  ["a DataView", () => new DataView(Uint8Array.of(0, 104, 105).buffer, 1)],
  ["an ArrayBuffer of another realm", () => runInNewContext("Uint8Array.of(104, 105).buffer")],
])("%s is base64 wherever it stands", async (_, make) => {
  const around = (it) => ({ it, 1: [it], deep: nest(20, it), later: { toJSON: () => it } });
  const json = JSON.stringify(around("aGk="));
  const value = around(make());
  expect([
    stringify(value, BASE64),
    stringify(value, { ...BASE64, iterables: false }),
    stringify(value, { ...BASE64, replacer: (_, same) => same }),
    createPool({ bufferBytes: 3 }).lazy(value).toString(BASE64),
    await textOf(stream(around(deferred(async () => make())), BASE64)),
  ]).toEqual(Array(5).fill(json));
  expect(stringify([make(), new Map([[1, make()]])], BASE64)).toBe('["aGk=",{"1":"aGk="}]');
});

test("long bytes are whole, and other arrays stay arrays", () => {
  const long = Buffer.alloc(100_001, "abc");
  const others = [Int8Array.of(1), Uint8ClampedArray.of(2), asArray(hi())];
  expect(stringify([long, Buffer.alloc(0), others], BASE64)).toBe(
    JSON.stringify([long.toString("base64"), "", [[1], [2], [104, 105]]]),
  );
});

test("a replacer is given a Buffer itself, and may return bytes", () => {
  const replacer = (key, item) => (Buffer.isBuffer(item) ? item.length : key === "b" ? hi() : item);
  expect(stringify({ a: Buffer.of(1), b: 0 }, { ...BASE64, replacer })).toBe('{"a":1,"b":"aGk="}');
});

test("`bytes` holds for one call only, and refuses another word, or a detached buffer", () => {
  expect([stringify(hi(), BASE64), stringify(hi(), {})]).toEqual(['"aGk="', "[104,105]"]);
  fails("OUT_OF_RANGE", () => stringify(1, { bytes: "hex" }));
  const { buffer } = hi();
  structuredClone(buffer, { transfer: [buffer] });
  expect(fails("WRONG_TYPE", () => stringify({ buffer }, BASE64)).path).toBe("$.buffer");
});
