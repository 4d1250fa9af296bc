// What the binding keeps and allocates, each in a process of its own.

import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";

const PRELUDE = `
  import * as jemi from "jemi-wasm";
  import { GCProfiler, getHeapStatistics } from "node:v8";
  const { createPool, stringify, encode } = jemi;
  const held = () => {
    gc();
    gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 2 ** 20;
  };
  /** The MiB that stay after the work, in the same job. \`alive\` is kept from being collected. */
  const kept = (work, alive) => {
    globalThis.alive = alive;
    const before = held();
    work();
    return held() - before;
  };
  /** The bytes that one call allocates, once warm. */
  const garbage = (work) => {
    const run = (count) => { for (let i = 0; i < count; i++) work(i); };
    for (let round = 0; round < 30; round++) run(10_000);
    const profiler = new GCProfiler();
    profiler.start();
    let bytes = -getHeapStatistics().used_heap_size;
    run(200_000);
    bytes += getHeapStatistics().used_heap_size;
    for (const { beforeGC, afterGC } of profiler.stop().statistics) {
      bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    }
    return bytes / 200_000;
  };
  stringify({ warm: [1, "up"] });
`;

function evaluate(body) {
  const program = `${PRELUDE} console.log(JSON.stringify(await (async () => { ${body} })()));`;
  // With V8's background threads, the heap's used size is sometimes off by up to a page of 256 KiB.
  const flags = ["--expose-gc", "--single-threaded", "--input-type=module"];
  return JSON.parse(execFileSync(process.execPath, [...flags, "-e", program]));
}

describe("the measures can tell", () => {
  test("the measure notices memory that is kept", () => {
    expect(
      evaluate(
        "const pool = createPool(); return [kept(() => pool.lazy(Array(5e6).fill(1))), pool.available()]",
      )[0],
    ).toBeGreaterThan(15);
  });

  test("the measure notices memory that is allocated", () => {
    expect(
      evaluate("const node = createPool().from([1]); return garbage(() => node.toBytes())"),
    ).toBeGreaterThan(50);
  });
});

test.each([
  [
    "failures between long outputs, in one job",
    `const value = Array(1000).fill("x".repeat(1000));
     return kept(() => {
       for (let i = 0; i < 300; i++) for (const call of [stringify, encode]) {
         try { call([value, { toJSON() { throw 1; } }]); } catch {}
         call(value);
       }
     });`,
  ],
  ["a very long output", "return kept(() => encode(Array(1000).fill('x'.repeat(50_000))));"],
  [
    "a million nodes that were all seen, and a reset",
    `const pool = createPool({ nodes: 1_000_001 });
     const stay = kept(() => { for (const item of pool.from(Array(1e6).fill(1))) item.value; pool.reset(); });
     return stay + pool.usage().nodes.used;`,
  ],
  [
    "taking the first of a million items",
    `const array = createPool({ nodes: 1_000_001 }).from(Array(1e6).fill(1));
     return kept(() => { const [first] = array; first.value; }, array);`,
  ],
  [
    "keys and values that are slices of a long string",
    `const pool = createPool();
     return kept(() => {
       const slice = Array(5e6).fill("0123456789").join("x").slice(10, 40);
       for (const value of [new Map([[slice, slice]]), { [slice.slice(1)]: slice }]) {
         stringify(value);
         pool.from(value);
       }
     }, pool);`,
  ],
  [
    "a million different keys",
    "return kept(() => { for (let i = 0; i < 1e6; i++) stringify({ ['key ' + i]: 1 }); });",
  ],
  [
    "abandoned emits",
    `const pool = createPool({ bufferBytes: 8 });
     const fresh = pool.lazy({ [Symbol.iterator]: () => Array(2e5).fill(1).values() });
     return kept(() => {
       for (let i = 0; i < 200; i++) fresh.chunks().next();
       pool.lazy({ [Symbol.iterator]: () => Array(5e6).fill(1).values() }).chunks().next();
       jemi.chunks(Array(5e6).fill(1)).next();
     }, pool);`,
  ],
  [
    "streams that were abandoned while they waited for a quiet source",
    `const pool = createPool();
     const tree = pool.array(pool.lazy(jemi.deferred(() => new Promise(() => {}))));
     const turn = () => new Promise((resolve) => setTimeout(resolve, 20));
     const before = held();
     for (let i = 0; i < 30_000; i++) {
       const reader = tree.stream().getReader();
       reader.read().then(() => reader.read());
       if (i % 1000 === 0) await turn();
     }
     for (let round = 0; round < 3; round++) await turn(), held();
     globalThis.alive = tree;
     return held() - before;`,
  ],
  ...[
    "jemi.asBase64(Buffer.alloc(3e7))",
    "jemi.raw(Buffer.from(`[${'1, '.repeat(1e7)}1]`).toString())",
  ].map((value) => [
    `half of ${value}`,
    `const value = ${value};
     const before = held();
     let size = 0;
     for (const chunk of jemi.chunks([value])) if ((size += chunk.length) > 1e7) return held() - before;`,
  ]),
  [
    "100 MB in batches, from a source with no end",
    `function* rows() { for (let id = 0; ; id++) yield { id, text: "x".repeat(id % 99) }; }
     const before = held();
     let size = 0;
     for (const { bytes } of jemi.batches(rows(), { maxBytes: 65_536 }))
       if ((size += bytes.length) > 1e8) return held() - before;`,
  ],
  [
    "batches with drops, timers and a signal, from a source with no end",
    `async function* rows() {
       for (let id = 0; ; id++) {
         if (id % 5000 === 0) await new Promise((resolve) => setTimeout(resolve, 2));
         yield { id, ratio: id % 50 ? 1 : NaN, text: "x".repeat(id % 70 ? 99 : 9000) };
       }
     }
     const { signal } = new AbortController();
     const options = { maxBytes: 8192, maxWaitMs: 1, signal, nonFinite: "error", onDrop() {} };
     const before = held();
     for await (const { items } of jemi.batches(rows(), options))
       if (items[0].id > 5e5) return held() - before;`,
  ],
  [
    "a stream of 100 MB, half way",
    `const pool = createPool();
     const row = pool.object({ text: "" });
     async function* rows() { for (let i = 0; ; i++) yield String(i).padEnd(1000); }
     const before = held();
     let size = 0;
     for await (const chunk of pool.each(rows(), (text) => (row.get("text").set(text), row)).stream()) {
       if ((size += chunk.length) > 5e7) return held() - before;
     }`,
  ],
])("less than 5 MiB stay after %s", (_, body) => {
  expect(evaluate(body)).toBeLessThan(5);
});

test.each([
  [
    "setting numbers, a time, a bool and a string, and emitInto",
    `const pool = createPool();
     const [float, integer, bool, text] = [pool.float(0), pool.integer(0), pool.true(), pool.string("")];
     const time = pool.date(0);
     const frame = pool.array(float, integer, bool, text, time);
     const boxed = [0.5, 1 / 7, 1.7e12, null]; // else the engine may box a number to pass it
     const [target, options] = [new Uint8Array(199), { lines: true, indent: 2 }];
     return garbage((i) => {
       float.set(boxed[i & 1]);
       time.set(boxed[i % 3]);
       integer.set(i);
       bool.set(i > 9);
       text.set(i & 1 ? "é" : "odd");
       frame.emitInto(target, options);
     });`,
  ],
  [
    "documents of two thousand sizes, 1,024 apart among them",
    `const pool = createPool({ nodes: 2000, stringBytes: 1 << 22 });
     const nodes = Array.from({ length: 2000 }, (_, i) => pool.string("x".repeat(2 * i)));
     const target = new Uint8Array(4096);
     return garbage((i) => nodes[(i * 512 + (i >> 7)) % 2000].emitInto(target));`,
  ],
])("nothing is allocated by %s", (_, body) => {
  expect(evaluate(body)).toBeLessThan(1);
});

test.each([
  ["alone", "{ at: new BigInt64Array(n), id: new Int32Array(n), x: floats }"],
  ["beside a plain array", "{ at: floats, x: Float32Array.from(floats), ok: Array(n).fill(true) }"],
])("typed columns %s make no garbage for each row", (_, columns) => {
  const body = `const target = new Uint8Array(9999);
    return [44, 24].map((n) => {
      const floats = new Float64Array(n).fill(1 / 7);
      const rows = jemi.asRows(${columns}, { dates: ["at"] });
      return garbage(() => jemi.encodeInto(rows, target));
    });`;
  const [more, fewer] = evaluate(body);
  expect((more - fewer) / 20).toBeLessThan(4);
});

test("encodeInto of a small value leaves only the lists of its keys, with or without options", () => {
  const body = `const value = { id: 7, name: "Björn Dvořák", tags: ["a", true, null], inner: { n: 1 } };
    const [target, options] = [new Uint8Array(999), { lines: true, indent: 2 }];
    return garbage((i) => jemi.encodeInto(value, target, i & 1 ? options : undefined));`;
  expect(evaluate(body)).toBeLessThan(200);
});

test("output past the engine's longest string points to stream()", () => {
  const body = `try { stringify(Array(600).fill("x".repeat(1e6))); } catch (error) { return [error.name, error.message]; }`;
  expect(evaluate(body)).toEqual(["JemiError", expect.stringContaining("stream()")]);
});

test.each(["page", "(async function* () { yield* page; })()"])(
  "leaving a page of three million rows with an `onUnsent` fits a heap of 64 MB (%#)",
  (source) => {
    const program = `
      import { asPages, batches } from "jemi-wasm";
      const page = [new Array(3e6).fill(7)];
      let total = 0;
      const options = { maxBytes: 99, onUnsent: () => ++total };
      for await (const { count } of batches(asPages(${source}), options)) if ((total += count)) break;
      console.log(total);`;
    const flags = ["--max-old-space-size=64", "--input-type=module"];
    expect(`${execFileSync(process.execPath, [...flags, "-e", program])}`).toBe("3000000\n");
  },
);
