// The module on its own, as docs/abi.md describes it.

import { ok } from "node:assert";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, inject, test } from "vitest";
import { parses } from "../support/almost-json.js";
import { check } from "../support/property.js";

const [INPUT, REGION, OUTPUT] = [1536, 5632, 6400];
const [STRING, RAW, FLOAT, INTEGER, LAZY, ARRAY, OBJECT] = [2, 3, 4, 7, 10, 11, 12];
const [WRONG_TYPE, OUT_OF_RANGE, STALE, CHANGED, UNAVAILABLE, WAITING] = [
  -4, -5, -6, -11, -12, -13,
];

const module = new WebAssembly.Module(readFileSync(inject("wasm")));

function instantiate(...capacities) {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const bytes = Buffer.from(memory.buffer).fill(0xee, INPUT);
  const wasm = new WebAssembly.Instance(module, { env: { memory } }).exports;
  if (capacities.length) expect(wasm.init(...capacities)).toBe(0);
  const draft = (kind, text, continues = 0) =>
    wasm.draft(kind, Buffer.from(text).copy(bytes, INPUT), continues);
  const drain = (size) => {
    const chunks = [];
    for (; size > 0; size = wasm.emit_next())
      chunks.push(Buffer.from(bytes.subarray(OUTPUT, OUTPUT + size)));
    return size || `${Buffer.concat(chunks)}`;
  };
  return { wasm, bytes, draft, drain };
}

const token = (type, payload = []) => {
  const bytes = Buffer.alloc(8 + Math.ceil(payload.length / 8) * 8);
  bytes.writeUInt32LE(type);
  bytes.writeUInt32LE(payload.length, 4);
  bytes.set(payload, 8);
  return bytes;
};

describe("misuse returns a status", () => {
  test("a call returns a status before init, and in too little memory", () => {
    const { wasm, draft } = instantiate();
    expect([
      draft(STRING, "a"),
      wasm.emit_next(),
      wasm.emit_feed(0, 0, 0),
      wasm.init(9999, 0, 1),
    ]).toEqual(Array(4).fill(UNAVAILABLE));
    expect([wasm.create(ARRAY), wasm.free(1), wasm.init(0, 0, 1), wasm.init(1, -1, 1)]).toEqual([
      -1,
      STALE,
      OUT_OF_RANGE,
      OUT_OF_RANGE,
    ]);
  });

  test("a call returns a status for a string without a draft, an unsafe integer and a key without a value", () => {
    const { wasm, draft, drain } = instantiate(8, 8, 8);
    const object = wasm.create(OBJECT);
    expect([
      wasm.create(STRING),
      wasm.create(INTEGER, 0.5),
      wasm.append(object, wasm.create(FLOAT, 1)),
    ]).toEqual([WRONG_TYPE, OUT_OF_RANGE, WRONG_TYPE]);
    draft(STRING, "a");
    wasm.append(object, wasm.create(STRING));
    expect(wasm.emit(object)).toBe(WRONG_TYPE);
    wasm.append(object, wasm.create(ARRAY));
    expect(drain(wasm.emit(object))).toBe('{"a":[]}');
  });

  test("a call returns a status for a draft that a copy has overwritten, or that ends inside a character", () => {
    const { wasm, draft } = instantiate(8, 99, 8);
    draft(STRING, "é");
    const node = wasm.create(STRING);
    draft(STRING, "other");
    wasm.copy(node);
    expect(wasm.set_string(node)).toBe(WRONG_TYPE);
    draft(STRING, "é");
    expect(wasm.draft(STRING, 1, 0)).toBe(OUT_OF_RANGE);
  });

  test("a call returns a status for a freed handle, and a change between chunks", () => {
    const { wasm } = instantiate(1, 0, 2);
    const old = wasm.create(FLOAT, 1);
    wasm.free(old);
    const node = wasm.create(FLOAT, 12345);
    expect([wasm.set_number(old, 1), wasm.emit(node)]).toEqual([STALE, 2]);
    wasm.set_number(node, 6);
    expect([wasm.emit_next(), wasm.emit_next()]).toEqual([CHANGED, CHANGED]);
  });

  test("a call returns a status for text that is not UTF-8, lone surrogates aside", () => {
    const { draft } = instantiate(1, 99, 1);
    const strict = new TextDecoder("utf-8", { fatal: true });
    const byte = fc.constantFrom(
      0x41,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbf,
      0xc0,
      0xc1,
      0xc2,
      0xe0,
      0xe1,
      0xf0,
      0xf4,
      0xf5,
      0xf8,
      0xff,
    );
    check(
      20_000,
      fc.property(fc.array(byte, { maxLength: 4 }), (bytes) => {
        let size = bytes.length;
        try {
          strict.decode(Uint8Array.from(bytes));
        } catch {
          size = OUT_OF_RANGE;
        }
        return draft(STRING, bytes) === size;
      }),
    );
  });
});

test("a date comes as a node or a token, of a double or of 64 bits", () => {
  const [DATE, DATE_TOKEN] = [14, 36];
  const { wasm, bytes, drain } = instantiate(8, 0, 64);
  const node = wasm.create(DATE, 1.5, 0);
  const textAfter = (status) => (expect(status).toBeGreaterThanOrEqual(0), drain(wasm.emit(node)));
  const size = token(DATE_TOKEN, Buffer.from(Float64Array.of(3).buffer)).copy(bytes, INPUT);
  expect([
    drain(wasm.emit(wasm.build(INPUT, size, 0, 0))),
    textAfter(0),
    textAfter(wasm.set_integer(node, -1n, 0)),
    wasm.number_of(node),
    textAfter(wasm.set_integer(node, -1n, 1)),
    textAfter(wasm.set_number(node, 2)),
    wasm.integer_of(node),
    wasm.inspect(node, 0),
    wasm.append(node, wasm.create(ARRAY)),
  ]).toEqual([
    '"1970-01-01T00:00:00.003Z"',
    '"1970-01-01T00:00:00.001Z"',
    '"1969-12-31T23:59:59.999Z"',
    -1,
    "null",
    '"1970-01-01T00:00:00.002Z"',
    2n,
    DATE,
    WRONG_TYPE,
  ]);
});

test("`take_change` names the paused tree that has changed", () => {
  const DOCUMENT_CHANGED = -11;
  const { wasm } = instantiate(8, 0, 1);
  const [outer, inner, other] = [0, 1, 2].map(() => wasm.create(ARRAY));
  wasm.append(outer, inner);
  const changeAfter = (roots, edit) => {
    for (const root of roots) wasm.emit(root);
    edit();
    return wasm.take_change();
  };
  expect([
    changeAfter([outer], () => wasm.append(other, wasm.create(ARRAY))),
    changeAfter([outer, other], () => wasm.append(inner, wasm.create(ARRAY))),
    changeAfter([outer, inner], () => wasm.clear(inner)),
    changeAfter([inner], () => wasm.free(outer)),
    wasm.take_change(),
  ]).toEqual([0, outer, DOCUMENT_CHANGED, inner, 0]);
});

test("a host feeds a lazy node its tokens", () => {
  const { wasm, bytes, drain } = instantiate(8, 0, 64);
  const [array, lazy] = [wasm.create(ARRAY), wasm.create(LAZY)];
  wasm.append(array, lazy);
  expect([wasm.emit(array), wasm.gauge(5)]).toEqual([WAITING, lazy]);
  const one = Buffer.from(Float64Array.of(1).buffer);
  const tokens = Buffer.concat([
    token(11),
    token(16, Buffer.from("a")),
    token(0, Buffer.from("\n")),
    token(3, one),
    token(13),
  ]);
  expect(wasm.emit_feed(tokens.copy(bytes, INPUT), array, lazy)).toBe(WAITING);
  const size = wasm.emit_flush();
  expect(bytes.toString("utf8", OUTPUT, OUTPUT + size)).toBe('[{"a\\n":1}]');
  expect(drain(wasm.emit_feed(token(14).copy(bytes, INPUT), 0, 0))).toBe(OUT_OF_RANGE);
});

test("the copy of a lazy node is no part of the original's tree", () => {
  const { wasm } = instantiate(8, 0, 64);
  const [array, lazy] = [wasm.create(ARRAY), wasm.create(LAZY)];
  wasm.append(array, lazy);
  expect([wasm.emit(array), wasm.gauge(5)]).toEqual([WAITING, lazy]);
  expect(wasm.emit_feed(0, array, wasm.copy(lazy))).toBe(OUT_OF_RANGE);
});

test("random calls neither trap, hang, nor write outside the region, and the pool stays sound", () => {
  const names = WebAssembly.Module.exports(module)
    .map(({ name }) => name)
    .filter((name) => !["init", "reset"].includes(name));
  const weighted = [
    ...names,
    ...Array(6).fill(["create", "append"]).flat(),
    "emit",
    "emit_feed",
    "emit_next",
    "draft",
  ];
  const parameter = fc.oneof(
    { weight: 5, arbitrary: fc.nat(99).map((index) => ({ index })) },
    { weight: 4, arbitrary: fc.nat(16) },
    fc.integer(),
    fc.constantFrom(-1, 4096, 4097, 2 ** 31 - 1, -(2 ** 31)),
  );
  const payload = fc.oneof(
    fc.uint8Array({ maxLength: 20 }),
    fc.json().map((json) => Buffer.from(json).subarray(0, 99)),
  );
  const tokens = fc
    .array(fc.tuple(fc.nat(18), payload))
    .map((all) => Buffer.concat(all.map((each) => token(...each))));
  const step = fc.tuple(
    fc.constantFrom(...weighted),
    fc.tuple(parameter, parameter, parameter),
    fc.oneof(payload, tokens),
    fc.boolean(),
  );
  const capacities = fc.tuple(
    fc.integer({ min: 1, max: 30 }),
    fc.nat(60),
    fc.integer({ min: 1, max: 40 }),
  );

  check(
    500,
    fc.property(
      capacities,
      fc.noBias(fc.array(step, { maxLength: 200, size: "max" })),
      (sizes, steps) => {
        const { wasm, bytes, drain } = instantiate(...sizes);
        const handles = [0];
        for (const [name, parameters, input, isSensible] of steps) {
          const values = parameters.map((each) => handles[each.index % handles.length] ?? each);
          bytes.set(input, INPUT);
          if (name === "set_integer") values[1] = BigInt(values[1]) << 31n;
          if (isSensible) {
            if (name === "create")
              wasm.draft(
                (values[0] = [STRING, RAW, LAZY, ARRAY, OBJECT, 13][input.length % 6]),
                input.length,
                0,
              );
            if (name === "emit") values.splice(1, 2, input.length & 15, input.length % 3);
            if (name === "emit_feed")
              values.splice(0, 3, input.length & ~7, values[1] & 1 ? handles.at(-1) : 0, 0);
          }
          const result = wasm[name](...values);
          ok(name.endsWith("_of") || result >= WAITING, name);
          if (result > 0 && ["create", "copy", "at", "get"].includes(name)) handles.push(result);
        }

        for (const handle of handles.filter((each) => wasm.inspect(each, 0) > 0)) {
          const json = drain(wasm.emit(handle));
          if (typeof json === "string") expect(parses(`[${json}]`), json).toBe(true);
          else expect([WRONG_TYPE, WAITING]).toContain(json);
        }
        for (const handle of handles) wasm.free(handle);
        expect([wasm.gauge(0), wasm.gauge(2)]).toEqual([0, 0]);

        const [nodes, stringBytes, bufferBytes] = sizes;
        const end =
          REGION +
          1040 +
          bufferBytes +
          24 * nodes +
          2 * stringBytes +
          4 * Math.min(nodes, stringBytes);
        expect(Buffer.alloc(bytes.length - end, 0xee).equals(bytes.subarray(end))).toBe(true);
      },
    ),
  );
});
