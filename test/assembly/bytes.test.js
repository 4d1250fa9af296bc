// The calls that take bytes, against JSON.parse, Buffer, TextDecoder and typed arrays.

import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { almostJson } from "../support/almost-json.js";
import { compileCases, runCase } from "../support/compile.js";
import { range } from "../support/expect.js";
import { check, text } from "../support/property.js";

const [RAW, BASE64, LOSSY, UTF8] = range(4);
const QUOTE_64 = 32;
const ARRAYS = [
  ...[Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[BigInt64Array, BigUint64Array, Float32Array, Float64Array],
];

/** The bytes at which a decoder's rules change. */
const edge = fc.constantFrom(
  ...[0x22, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf],
  ...[0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5, 0xff],
);
const piece = fc.oneof(fc.array(edge, { maxLength: 5 }), text(60)).map((it) => Buffer.from(it));
const anyBytes = fc.array(piece, { maxLength: 8 }).map((pieces) => Buffer.concat(pieces));

const decoded = (bytes, fatal) =>
  new TextDecoder("utf-8", { fatal, ignoreBOM: true }).decode(bytes);

describe.each([
  ["the stub runtime, optimized for size", ["--runtime", "stub", "-Oz"]],
  ["the default collector, with SIMD", ["--enable", "simd"]],
])("under %s", (_, flags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("bytes", ...flags);
  }, 120_000);

  function start(stringBytes = 4096) {
    const { seen, exports } = runCase(module, "start", stringBytes);
    const showAt = (call, address, size) => {
      expect(exports.show(call, address, size)).toBe(1);
      return seen.pop();
    };
    const show = (call, bytes, address = exports.INPUT.value) => {
      Buffer.from(exports.memory.buffer).set(bytes, address);
      return showAt(call, address, bytes.length);
    };
    return { show, showAt, exports, seen };
  }

  test("`base64` agrees with Buffer", () => {
    const { show } = start(600);
    check(
      400,
      fc.property(fc.uint8Array({ maxLength: 440, size: "max" }), (bytes) => {
        expect(show(BASE64, bytes)).toBe(`"${Buffer.from(bytes).toString("base64")}"`);
      }),
    );
  });

  test("`lossyUtf8` agrees with TextDecoder", () => {
    const { show } = start();
    check(
      1000,
      fc.property(anyBytes, (bytes) => {
        expect(show(LOSSY, bytes)).toBe(JSON.stringify(decoded(bytes, false)));
      }),
    );
    expect(show(LOSSY, Buffer.from("Zoë").subarray(0, 3))).toBe('"Zo\ufffd"');
  });

  test("`rawUtf8` accepts exactly what a strict decoder and JSON.parse do", () => {
    const { show } = start();
    const quoted = anyBytes.map((bytes) =>
      Buffer.concat([Buffer.of(0x22), bytes, Buffer.of(0x22)]),
    );
    const json = fc.oneof(almostJson, fc.json()).map((it) => Buffer.from(it));
    check(
      1000,
      fc.property(fc.oneof(json, quoted), (bytes) => {
        let value;
        try {
          value = JSON.parse(decoded(bytes, true));
        } catch {
          return void expect(["InvalidJson", "OutOfRange"]).toContain(show(RAW, bytes));
        }
        expect(JSON.parse(show(RAW, bytes))).toEqual(value);
      }),
    );
  });

  test.each([
    [' { "a" : 1.50 }\n', '{"a":1.50}'],
    ["", "InvalidJson"],
    ["1 2", "InvalidJson"],
    ['1,"admin":true', "InvalidJson"],
    ['{"a":1', "InvalidJson"],
    [[0x22, 0xed, 0xa0, 0x80, 0x22], "OutOfRange"],
  ])("`rawUtf8` of %j gives %s", (bytes, result) => {
    expect(start().show(RAW, Buffer.from(bytes))).toBe(result);
  });

  test("`setLossyUtf8` agrees with TextDecoder", () => {
    const { exports, seen } = start();
    check(
      500,
      fc.property(anyBytes, (bytes) => {
        Buffer.from(exports.memory.buffer).set(bytes, exports.INPUT.value);
        exports.showSetLossy(exports.INPUT.value, bytes.length);
        expect(seen.pop()).toBe(`Ok ${JSON.stringify(decoded(bytes, false))}`);
      }),
    );
  });

  test("a `setLossyUtf8` that fails leaves the text as it was", () => {
    const { exports, seen } = start(16);
    exports.showSetLossy(exports.INPUT.value, 3);
    exports.showSetLossy(exports.memory.buffer.byteLength - 1, 2);
    exports.showSetLossy(8, -1);
    expect(seen).toEqual(['StringsFull "kept"', 'OutOfRange "kept"', 'OutOfRange "kept"']);
  });

  test.each(ARRAYS.map((Type, index) => [Type.name, Type, index]))(
    "`samplesAt` writes what a %s holds, at any address in the memory",
    (_, Type, type) => {
      const { exports, seen } = start();
      const show = (...parameters) => (exports.showSamples(type, ...parameters), seen.pop());
      const isWide = Type.name.startsWith("Big");
      const items = Type.from(range(70), (index) => (isWide ? BigInt : Number)(index - 9));
      const address = exports.INPUT.value + 1;
      Buffer.from(exports.memory.buffer).set(new Uint8Array(items.buffer), address);
      expect([show(address, 70n, 0), show(address, 0n, 0)]).toEqual([`[${items}]`, "[]"]);
      expect(show(address, 1n, QUOTE_64)).toBe(isWide ? `["${items[0]}"]` : `[${items[0]}]`);

      const end = exports.memory.buffer.byteLength;
      expect(JSON.parse(show(end - Type.BYTES_PER_ELEMENT, 1n, 0))).toHaveLength(1);
      const counts = [-1n, 2n ** 29n, 2n ** 30n, 2n ** 32n, 2n ** 61n, 2n ** 63n - 1n];
      const ranges = [
        [end + 1 - Type.BYTES_PER_ELEMENT, 1n],
        [-1, 2n],
        ...counts.map((it) => [8, it]),
      ];
      expect(ranges.map((it) => show(...it, 0))).toEqual(Array(8).fill("OutOfRange"));
    },
  );

  test("`emitInto`, `readInto` and `setUtf8` refuse a range outside the memory", () => {
    const { exports, seen } = start(16);
    for (const range of [
      [2 ** 30, 9],
      [8, -1],
      [-1, 9],
    ]) {
      exports.showOthers(...range);
      expect(seen.splice(0)).toEqual(["OutOfRange", "OutOfRange", 'OutOfRange "kept"']);
    }
  });

  test.each([RAW, BASE64, LOSSY, UTF8])("call %d stays inside the memory and the pool", (call) => {
    const { show, showAt, exports } = start(16);
    show(call, Buffer.from("1")); // the memory may grow for the first output
    const end = exports.memory.buffer.byteLength;
    const ranges = [
      [end - 1, 2],
      [end + 1, 0],
      [-1, 2],
      [8, -1],
    ];
    expect(ranges.map((it) => showAt(call, ...it))).toEqual(Array(4).fill("OutOfRange"));
    expect(showAt(call, end, 0)).toBe(call === RAW ? "InvalidJson" : '""');
    expect(show(call, Buffer.from("1".repeat(13)))).toBe("StringsFull");
  });
});
