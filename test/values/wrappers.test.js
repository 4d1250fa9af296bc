// Arrays, objects and strings that come from a source.

import { createReadStream, readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import {
  asArray,
  asBase64,
  asObject,
  asString,
  chunks,
  createPool,
  deferred,
  stream,
  stringify,
} from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { cursor, fails, textOf } from "../support/expect.js";
import { check, text } from "../support/property.js";

const pool = createPool({ stringBytes: 1 << 20, bufferBytes: 64 });

async function expectEveryWay(wrap, items, json) {
  pool.reset();
  expect([
    stringify([wrap(items)]),
    `${pool.lazy([wrap(items)])}`,
    `${pool.from([wrap(items)])}`,
    await textOf(stream([wrap(cursor(items))])),
  ]).toEqual(Array(4).fill(`[${json}]`));
}

function cut(whole, places) {
  const ends = [
    ...places.map((place) => place % (whole.length + 1)).sort((a, b) => a - b),
    whole.length,
  ];
  return ends.map((end, i) => whole.slice(ends[i - 1] ?? 0, end));
}

describe("asObject", () => {
  test("`asObject` writes pairs as members, and leaves out what JSON has no text for", () =>
    expectEveryWay(
      asObject,
      [
        ["a", 1],
        [2, undefined],
        [3n, asObject([])],
        ["k".repeat(9000), [null]],
      ],
      `{"a":1,"3":{},"${"k".repeat(9000)}":[null]}`,
    ));

  test.each([["ab"], [[{}, 1]]])("`asObject` refuses %j as a pair", (item) => {
    expect(fails("WRONG_TYPE", () => stringify({ a: asObject([["x", 1], item]) })).path).toBe(
      "$.a[1]",
    );
  });
});

describe("asString", () => {
  const places = fc.array(fc.nat(), { maxLength: 6 });

  test("the strings of `asString` may be cut anywhere, even inside a surrogate pair", () =>
    check(
      200,
      fc.asyncProperty(text(), places, (whole, at) =>
        expectEveryWay(asString, cut(whole, at), JSON.stringify(whole)),
      ),
    ));

  test("the bytes of `asString` may be cut anywhere, and be long", () =>
    check(
      200,
      fc.asyncProperty(text(), fc.constantFrom(1, 400), places, (part, times, at) => {
        const whole = `\ufeff${part.toWellFormed().repeat(times)}`;
        return expectEveryWay(asString, cut(Buffer.from(whole), at), JSON.stringify(whole));
      }),
    ));

  test("the source of `asString` may use the pool while a node is built of it", () => {
    const pool = createPool({ stringBytes: 9001 });
    function* pieces() {
      for (let i = 0; i < 9; i++) yield (pool.object().get("y".repeat(9000)), "x".repeat(1000));
    }
    expect(pool.from([asString(pieces()), "z"]).byteLength()).toBe(9008);
  });

  test("a whole string may be promised or deferred", async () => {
    const forms = ["ab", Promise.resolve("ab"), deferred(() => "ab")];
    expect(await textOf(stream(forms.map(asString)))).toBe('["ab","ab","ab"]');
  });

  test("`asString` writes a file's stream as one string", async () => {
    const json = await textOf(
      stream({ file: asString(createReadStream("README.md", { highWaterMark: 7 })) }),
    );
    expect(JSON.parse(json).file).toBe(readFileSync("README.md", "utf8"));
  });

  test.each([
    ["OUT_OF_RANGE", [Uint8Array.of(0xff)]],
    ["OUT_OF_RANGE", [Uint8Array.of(0xed, 0xa0, 0x80)]],
    ["OUT_OF_RANGE", [Uint8Array.of(0xc3)]],
    ["OUT_OF_RANGE", [Uint8Array.of(0xc3), "x", Uint8Array.of(0xa9)]],
    ["WRONG_TYPE", ["a", 1]],
    ["WRONG_TYPE", [Uint16Array.of(1)]],
    ["WRONG_TYPE", {}],
  ])("`asString` throws %s, with the path, for %j", (code, pieces) => {
    expect(fails(code, () => stringify({ a: [asString(pieces)] })).path).toBe("$.a[0]");
  });
});

describe("asArray", () => {
  test("`asArray` writes any iterable's items", async () => {
    await expectEveryWay(
      asArray,
      [1, undefined, asArray(new Map([["a", 2]]))],
      '[1,null,[["a",2]]]',
    );
    expect(stringify(asArray(Float32Array.of(23.8)))).toBe("[23.8]");
  });

  test("`asArray` refuses what is not iterable", () => {
    fails("WRONG_TYPE", () => asArray("ab"));
    expect(fails("WRONG_TYPE", () => stringify({ a: asArray({}) })).path).toBe("$.a");
  });
});

describe("asBase64", () => {
  const jsonOf = (bytes) => `"${Buffer.from(bytes).toString("base64")}"`;

  test("the bytes of `asBase64` may be cut anywhere, and be long", () =>
    check(
      150,
      fc.asyncProperty(
        fc.uint8Array({ maxLength: 99, size: "max" }),
        fc.constantFrom(1, 1, 401),
        fc.array(fc.nat(), { maxLength: 9 }),
        (part, times, places) => {
          const whole = Buffer.concat(Array(times).fill(part));
          expect(stringify(asBase64(whole))).toBe(jsonOf(whole));
          return expectEveryWay(asBase64, cut(whole, places), jsonOf(whole));
        },
      ),
    ));

  test("`asBase64` writes every character in every place, through any buffer and option", () => {
    const bytes = Uint8Array.from({ length: 3 * 257 * 4 + 1 }, (_, i) => i % 257);
    for (const bufferBytes of [1, 5, 17]) {
      const node = createPool({ bufferBytes }).lazy([{ a: asBase64(bytes) }]);
      expect(node.toString({ lines: true, html: true, indent: 1 })).toBe(
        `{\n "a": ${jsonOf(bytes)}\n}\n`,
      );
    }
  });

  test("a source may reuse its buffer, and the bytes may be deferred or promised", async () => {
    function* reusing(buffer = new Uint8Array(2)) {
      for (let i = 0; i < 4; i++) yield buffer.fill(i);
    }
    const value = [reusing(), deferred(() => Uint8Array.of(1)), Promise.resolve(Buffer.from("hi"))];
    expect(await textOf(stream(value.map(asBase64)))).toBe('["AAABAQICAwM=","AQ==","aGk="]');
  });

  test("a node of base64 takes exactly its size", () => {
    const build = (stringBytes) => createPool({ stringBytes }).from(asBase64(new Uint8Array(9001)));
    expect(build(12_004).value).toHaveLength(12_004);
    fails("STRINGS_FULL", () => build(12_003));
  });

  test("`asBase64` refuses what is not bytes, or no longer is, with the path", () => {
    fails("WRONG_TYPE", () => asBase64("text"));
    const [detached, fake] = [new ArrayBuffer(1), { [Symbol.toStringTag]: "ArrayBuffer" }];
    structuredClone(detached, { transfer: [detached] });
    for (const pieces of [[1], ["text"], Uint16Array.of(1), detached, fake])
      expect(fails("WRONG_TYPE", () => stringify({ a: [asBase64(pieces)] })).path).toBe("$.a[0]");
    const bytes = new Uint8Array(99_000);
    const iterator = chunks({ a: asBase64(bytes) });
    iterator.next();
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    expect(fails("WRONG_TYPE", () => [...iterator]).path).toBe("$.a");
  });
});

test.each([
  [asArray, "item"],
  [asBase64, Uint8Array.of(1, 2, 3, 4)],
  [asObject, ["key", 1]],
  [asString, "piece"],
])("%o reads an endless source only as far as its consumer does", (wrap, value) => {
  let pulled = 0;
  const iterator = chunks(
    wrap({ [Symbol.iterator]: () => ({ next: () => (pulled++, { value }) }) }),
  );
  expect(iterator.next().value).toHaveLength(16384);
  expect(pulled).toBeLessThan(8000);
});

test.each([
  ["a Uint8Array", () => Uint8Array.of(104, 105)],
  ["an ArrayBuffer", () => Uint8Array.of(104, 105).buffer],
  ["an ArrayBuffer of another realm", () => runInNewContext("Uint8Array.of(104, 105).buffer")],
  ["a DataView", () => new DataView(Uint8Array.of(0, 104, 105, 0).buffer, 1, 2)],
  ["a SharedArrayBuffer", () => Buffer.from(new SharedArrayBuffer(2)).fill("hi").buffer],
])("%s counts as bytes, whole or as a piece", async (_, make) => {
  const forms = [make(), [make()], Promise.resolve(make()), deferred(make)];
  expect(JSON.parse(await textOf(stream([forms.map(asBase64), forms.map(asString)])))).toEqual([
    Array(4).fill("aGk="),
    Array(4).fill("hi"),
  ]);
});
