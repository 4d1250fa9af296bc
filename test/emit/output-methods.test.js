import fc from "fast-check";
import {
  asArray,
  asBase64,
  asObject,
  asString,
  chunks,
  createPool,
  encode,
  encodeInto,
  stream,
  stringify,
} from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { decode, expected, fails, nest } from "../support/expect.js";
import { check, options, value } from "../support/property.js";

const pools = new Map();

function poolWith(bufferBytes) {
  if (!pools.has(bufferBytes)) {
    pools.set(bufferBytes, createPool({ bufferBytes, nodes: 1 << 16, stringBytes: 1 << 20 }));
  }
  pools.get(bufferBytes).reset();
  return pools.get(bufferBytes);
}

/** The document as nodes, as raw text, as a lazy value, and as all three in one another. */
function forms(pool, item) {
  const json = JSON.stringify(item);
  const plain = JSON.parse(json);
  const ways = [
    (x) => pool.from(x),
    (x) => pool.raw(JSON.stringify(x)),
    (x) => pool.lazy([x].at(0)),
  ];
  const mixed = Array.isArray(plain) ? plain.map((x, i) => ways[i % 3](x)) : pool.from(plain);
  const mixedTree = pool.from(
    Array.isArray(plain) ? plain.map((x, i) => ways[(i + 2) % 3](x)) : pool.lazy(pool.raw(json)),
  );
  return [
    pool.from(item),
    pool.raw(JSON.stringify(plain, null, 1)),
    pool.lazy(item),
    pool.lazy(mixed),
    mixedTree,
    pool.lazy(mixedTree),
  ];
}

async function expectEveryMethod(node, format, json, bufferBytes) {
  const size = Buffer.byteLength(json);
  const written = [];
  const guarded = new Uint8Array(size + 2).fill(0xee);
  const sizes = [
    node.emit((chunk) => written.push(chunk.slice()), format),
    node.emitInto(guarded.subarray(1, -1), format),
    node.byteLength(format),
  ];
  expect([...sizes, guarded[0], guarded.at(-1), written.length]).toEqual([
    size,
    size,
    size,
    0xee,
    0xee,
    Math.ceil(size / bufferBytes),
  ]);
  expect([
    node.toString(format),
    decode(node.toBytes(format)),
    decode(guarded.subarray(1, -1)),
    decode(Buffer.concat(written)),
    decode(Buffer.concat(Array.from(node.chunks(format), (chunk) => chunk.slice()))),
    await new Response(node.stream(format)).text(),
  ]).toEqual(Array(6).fill(json));
}

test("every method gives the same bytes, for any value, options and buffer", () => {
  const size = fc.oneof(fc.integer({ min: 1, max: 70 }), fc.constant(4096));
  const property = fc.asyncProperty(value, options, size, async (item, format, least) => {
    const json = expected(item, format);
    const bufferBytes = json.length > 100 * least ? 4096 : least;
    const target = new Uint8Array(Buffer.byteLength(json));
    expect([
      stringify(item, format),
      decode(encode(item, format)),
      decode(target.subarray(0, encodeInto(item, target, format))),
      decode(Buffer.concat([...chunks(item, format)])),
      await new Response(stream(item, format)).text(),
    ]).toEqual(Array(5).fill(json));
    for (const node of forms(poolWith(bufferBytes), item)) {
      await expectEveryMethod(node, format, json, bufferBytes);
    }
  });
  return check(300, property);
});

test("one document comes through every buffer size from 1 to its own", async () => {
  const item = [
    { 'k"é': ["<😀>\n\\", -1.5e-7, {}, [], [[[true]]]], n: null },
    "語".repeat(20),
    1e20,
    [],
  ];
  for (const format of [{}, { indent: 2, ascii: true, html: true }, { lines: true }]) {
    const json = expected(item, format);
    for (let bufferBytes = 1; bufferBytes <= Buffer.byteLength(json) + 1; bufferBytes++) {
      for (const node of forms(createPool({ bufferBytes }), item)) {
        await expectEveryMethod(node, format, json, bufferBytes);
      }
    }
  }
});

test("long text and deep indents come through the options", () => {
  const item = nest(300, ["é😀<\\".repeat(900), "語".repeat(900)]);
  const format = { indent: 10, ascii: true };
  for (const node of forms(poolWith(64), item))
    expect(node.toString(format)).toBe(expected(item, format));
});

test("a long run of closing brackets comes through a small buffer", () => {
  const node = poolWith(1).from(nest(4000));
  expect([`${node}`, `${node}`]).toEqual(Array(2).fill(JSON.stringify(nest(4000))));
});

describe("options", () => {
  const pool = createPool();

  test.each([2.9, NaN, Infinity, -3, "--", "é".repeat(12), null])(
    "the indent %j gives what JSON.stringify does",
    (indent) => {
      expect(stringify({ a: [1, {}] }, { indent })).toBe(
        JSON.stringify({ a: [1, {}] }, null, indent),
      );
    },
  );

  test("the last line's end may be the byte that fills the buffer", () => {
    const small = createPool({ bufferBytes: 6 });
    for (const node of [small.false(), small.lazy(false)]) {
      expect(node.toString({ lines: true })).toBe("false\n");
    }
  });

  test("what a program has added to Object.prototype is no option", () => {
    let texts;
    Object.prototype.extra = 1;
    try {
      texts = [createPool().float(1, { decimals: 1 }).toString({}), stringify({ a: 1 }, {})];
    } finally {
      delete Object.prototype.extra;
    }
    expect(texts).toEqual(["1.0", '{"a":1}']);
    for (const format of [{ toString: 1 }, Object.create({ pretty: true })])
      fails("WRONG_TYPE", () => stringify(1, format));
  });

  test("with `html`, no string can end a script", () => {
    expect(pool.string("</script>").toString({ html: true })).toBe('"\\u003c/script\\u003e"');
  });

  test("a list's items are the lines, even when they are arrays", () => {
    expect(pool.list([1], [2, 3]).toString({ lines: true })).toBe("[1]\n[2,3]\n");
    expect(pool.list().toString({ lines: true })).toBe("");
    expect(pool.list([1], 2).toString({ indent: 1 })).toBe("[\n 1\n],\n2");
  });

  test("lines end wherever their items come from", () => {
    const nested = pool.array(pool.lazy([1, pool.array(pool.lazy(2))]), 3);
    const list = pool.list(pool.lazy([4]), [pool.lazy(5)]);
    const lines = { lines: true };
    expect(pool.lazy([nested, list, Uint8Array.of(6, 7), list]).toString(lines)).toBe(
      "[[1,[2]],3]\n[4]\n[5]\n[6,7]\n[4]\n[5]\n",
    );
    expect([
      stringify(Uint8Array.of(6, 7), lines),
      pool.lazy(pool.raw("[]")).toString(lines),
    ]).toEqual(["6\n7\n", ""]);
    expect(pool.lazy([[list]]).toString(lines)).toBe("[[4],[5]]\n");
  });

  test("with `lines`, an item continues after a lazy node at any depth and in any place", () => {
    const lines = { lines: true };
    const tree = pool.array(pool.array(pool.lazy([1, 2]), 7), 4);
    expect(tree.toString(lines)).toBe("[[1,2],7]\n4\n");

    // Each wraps a value in one more level, as a node and as a plain value.
    const levels = [
      [(inner) => pool.array(inner), (inner) => [inner]],
      [(inner) => pool.array(inner, 7), (inner) => [inner, 7]],
      [(inner) => pool.array(7, inner), (inner) => [7, inner]],
      [(inner) => pool.object("a", inner, "b", 7), (inner) => ({ a: inner, b: 7 })],
      [(inner) => pool.lazy([inner, 7]), (inner) => [inner, 7]],
    ];
    const paths = (depth) =>
      depth ? [[], ...paths(depth - 1).flatMap((path) => levels.map((it) => [...path, it]))] : [[]];
    for (const path of paths(4)) {
      pool.reset();
      const node = path.reduce((inner, [wrap]) => wrap(inner), pool.lazy([1, 2]));
      const plain = path.reduce((inner, [, wrap]) => wrap(inner), [1, 2]);
      const items = Array.isArray(plain) ? plain : [plain];
      expect(node.toString(lines)).toBe(items.map((it) => `${JSON.stringify(it)}\n`).join(""));
    }
  });

  test.each([
    ["WRONG_TYPE", { replacer: [] }],
    ["OUT_OF_RANGE", { bigint: "text" }],
    ["WRONG_TYPE", 2],
    ["WRONG_TYPE", { indent: true }],
    ["WRONG_TYPE", { ascii: 1 }],
    ["WRONG_TYPE", { borrow: "yes" }],
    ["WRONG_TYPE", { pretty: true }],
    ["OUT_OF_RANGE", { nonFinite: "throw" }],
  ])("the error is %s for the options %j", (code, format) => {
    for (const method of ["toString", "chunks", "stream"])
      fails(code, () => pool.null()[method](format));
  });
});

describe("chunks of output", () => {
  test("a 1 KB document takes one call of the writer", () => {
    const sizes = [];
    createPool()
      .string("x".repeat(1022))
      .emit((chunk) => sizes.push(chunk.length));
    expect(sizes).toEqual([1024]);
  });

  test("byteLength counts escaped UTF-8", () => {
    expect(createPool().string("é\n").byteLength()).toBe(6);
  });

  test.each([4, 4096])("chunks are safe to keep, unless borrowed (buffer of %d)", (bufferBytes) => {
    const pool = createPool({ bufferBytes });
    const node = pool.string("kept");
    const [emitted, borrowed] = [[], []];
    node.emit((chunk) => emitted.push(chunk));
    node.emit((chunk) => borrowed.push(chunk), { borrow: true });
    const kept = [emitted, [...node.chunks()], [node.toBytes()]];
    pool.string("other").toString();
    expect(kept.map((chunks) => decode(Buffer.concat(chunks)))).toEqual(Array(3).fill('"kept"'));
    expect(borrowed[0].buffer.byteLength).toBe(65536);
  });

  test.each([4, 4096])("a short target tells the size needed (buffer of %d)", (bufferBytes) => {
    const pool = createPool({ bufferBytes });
    const target = new Uint8Array(12).fill(0xee);
    const error = fails("BUFFER_TOO_SMALL", () =>
      pool.string("123456789").emitInto(target.subarray(0, 10)),
    );
    expect([error.needed, ...target.subarray(10)]).toEqual([11, 0xee, 0xee]);
    fails("WRONG_TYPE", () => pool.null().emitInto(new Uint16Array(9)));
    fails("WRONG_TYPE", () => pool.null().emit("no function"));
  });

  test("a short target stops an endless source", () => {
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) };
    const node = createPool().lazy(endless);
    expect(
      fails("BUFFER_TOO_SMALL", () => node.emitInto(new Uint8Array(9))).needed,
    ).toBeUndefined();
  });

  test("a writer may throw, or use the pool", () => {
    const pool = createPool({ bufferBytes: 4 });
    const node = pool.from(["abcdef", 1.5]);
    const error = new Error("mine");
    expect(() =>
      node.emit(() => {
        throw error;
      }),
    ).toThrow(error);
    let json = "";
    node.emit((chunk) => {
      json += decode(chunk);
      expect(node.toString({ indent: 1 })).toBe('[\n "abcdef",\n 1.5\n]');
    });
    expect(json).toBe('["abcdef",1.5]');
  });
});

describe("encodeInto", () => {
  test("`encodeInto` tells the size needed, however long the value", () => {
    const rows = Array(9000).fill("row");
    const size = JSON.stringify(rows).length;
    expect(fails("BUFFER_TOO_SMALL", () => encodeInto(rows, new Uint8Array(size - 1))).needed).toBe(
      size,
    );
  });

  test.each([
    ["bytes as base64", () => asBase64(new Uint8Array(30_000))],
    ["a text in pieces", () => asString(["x".repeat(30_000), "y"])],
    ["pairs", () => asObject(Array(9000).fill(["key", 1]))],
    ["a Map and a Set", () => [new Map([[1, 2]]), new Set(Array(9000).keys())]],
  ])("`encodeInto` tells the size needed for %s, which is sure to end", (_, make) => {
    for (const options of [{}, { sortKeys: _ !== "pairs" }]) {
      const error = fails("BUFFER_TOO_SMALL", () => encodeInto(make(), new Uint8Array(9), options));
      expect(error.needed).toBe(stringify(make()).length);
    }
  });

  test("`encodeInto` stops at an array whose own iterator has no end", () => {
    const endless = Object.assign([], {
      [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }),
    });
    const error = fails("BUFFER_TOO_SMALL", () => encodeInto(asArray(endless), new Uint8Array(9)));
    expect(error.needed).toBeUndefined();
  });

  test("`encodeInto` refuses a wrong target, and a value that JSON has no text for", () => {
    fails("WRONG_TYPE", () => encodeInto(1, { [Symbol.toStringTag]: "Uint8Array", length: 9 }));
    for (const call of [encodeInto, (value) => chunks(value), (value) => stream(value)]) {
      expect(fails("WRONG_TYPE", () => call(undefined, new Uint8Array(9))).path).toBe("$");
    }
  });
});

test("emitInto copies every size exactly", () => {
  const pool = createPool({ bufferBytes: 1 << 14 });
  const text = pool.string("");
  for (let size = 1000; size < 9000; size += 7) {
    const target = Buffer.alloc(size + 3, ".");
    const letters = `${size % 10}`.repeat(size);
    text.set(letters).emitInto(target);
    expect(`${target}` === `"${letters}".`).toBe(true);
  }
});
