import { readFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import { createPool } from "jemi-wasm";
import { describe, expect, inject, test, vi } from "vitest";
import { fails } from "../support/expect.js";

describe("the compiled module", () => {
  const bytes = readFileSync(inject("wasm"));
  const text = binaryen.readBinaryWithFeatures(bytes, binaryen.Features.All).emitText();

  test("the module imports a memory and nothing else", () => {
    expect(WebAssembly.Module.imports(new WebAssembly.Module(bytes))).toEqual([
      { module: "env", name: "memory", kind: "memory" },
    ]);
  });

  test("the module cannot grow its memory", () => {
    expect(text).toContain("memory.size");
    expect(text).not.toContain("memory.grow");
  });

  test("the module has SIMD only in the SIMD build", () => {
    expect(text.includes("v128")).toBe(!inject("wasm").includes("scalar"));
  });

  test("the module gets a memory whose size is its maximum", () => {
    const memories = [];
    const { Memory } = WebAssembly;
    const spy = vi.spyOn(WebAssembly, "Memory").mockImplementation(function (limits) {
      return memories[memories.push(new Memory(limits)) - 1];
    });
    createPool({ nodes: 10_000 });
    spy.mockRestore();
    expect(() => memories[0].grow(1)).toThrow(RangeError);
  });

  test("the module can be passed as bytes or compiled", () => {
    for (const module of [bytes, new WebAssembly.Module(bytes)]) {
      expect(`${createPool({ module }).array(1)}`).toBe("[1]");
    }
  });
});

test("the default pool fits one page", () => {
  expect(createPool().usage()).toEqual({
    nodes: { used: 0, peak: 0, capacity: 1024 },
    stringBytes: { used: 0, peak: 0, capacity: 12288 },
    memoryBytes: 65536,
  });
});

test("`reset` frees everything and keeps the peaks", () => {
  const pool = createPool({ nodes: 4 });
  const array = pool.array("abc", "é");
  pool.reset();
  fails("STALE_NODE", () => array.toString());
  expect(pool.available()).toBe(4);
  expect(pool.usage()).toMatchObject({
    nodes: { used: 0, peak: 3 },
    stringBytes: { used: 0, peak: 5 },
  });
});

test.each(["free", "reset"])(
  "a node stays stale after `%s`, however often its slot is reused",
  (how) => {
    const pool = createPool({ nodes: 1 });
    const first = pool.integer(0);
    let live = first;
    for (let i = 1; i <= 2 ** 17; i++) {
      if (how === "free") live.free();
      else pool.reset();
      live = pool.integer(i);
      if (i % 2 ** 14 === 0) fails("STALE_NODE", () => first.set(1));
    }
  },
);

test("running out between a key and its value leaves the object as it was", () => {
  const pool = createPool({ nodes: 4 });
  const object = pool.object({ a: 1 });
  const before = pool.usage();
  expect(fails("POOL_FULL", () => object.add("b", 2)).message).toMatch(/4 nodes.*raise `nodes`/);
  expect([`${object}`, pool.usage()]).toEqual(['{"a":1}', before]);
});

test("an endless source ends in POOL_FULL, and is closed", () => {
  let closed = false;
  function* endless() {
    try {
      for (;;) yield 1;
    } finally {
      closed = true;
    }
  }
  fails("POOL_FULL", () => createPool().from(endless()));
  expect(closed).toBe(true);
});

describe("the string store", () => {
  test("the string store stays level through a million sets of varying length", () => {
    const pool = createPool({ stringBytes: 64 });
    const [before, text, after] = [pool.string("before"), pool.string(""), pool.string("after")];
    for (let i = 0; i < 1e6; i++) text.set("x".repeat(i % 54));
    expect(pool.usage().stringBytes).toEqual({ used: 11 + (999_999 % 54), peak: 64, capacity: 64 });
    expect([before.value, after.value]).toEqual(["before", "after"]);
  });

  test("text comes whole through compaction, when it is set, copied or long", () => {
    const pool = createPool({ nodes: 4, stringBytes: 9000 });
    const [kept, text] = [pool.string("kept"), pool.string("")];
    for (let i = 0; i < 300; i++) {
      const value = `${i}é\n`.repeat((i * 37) % 600);
      expect(text.set(value).value).toBe(value);
      for (let copies = i % 7; copies; copies--) {
        const copy = text.copy();
        expect([copy.value, kept.value]).toEqual([value, "kept"]);
        copy.free();
      }
    }
    for (let i = 0; i < 50_000; i++) kept.copy().free();
    expect(`${pool.array(kept)}`).toBe('["kept"]');
  });

  test("a string fits when it and the others, less the one it replaces, do", () => {
    const pool = createPool({ stringBytes: 10_001 });
    const object = pool.object({ k: "a".repeat(10_000) });
    object.get("k").set("é".repeat(5000));
    object.put("k", ["\n".repeat(2500), "b".repeat(5000)]);
    object.put("k", pool.null()).put("k", pool.raw(`${" ".repeat(30_000)}"${"c".repeat(9998)}"`));
    object.put("k", "d".repeat(10_000));
    fails("STRINGS_FULL", () => object.get("k").set("e".repeat(10_001)));
    fails("STRINGS_FULL", () => object.put("k", `${"e".repeat(9999)}\n`));
    fails("STRINGS_FULL", () => object.copy());
    expect(`${object.add("", "")}`).toBe(`{"k":"${"d".repeat(10_000)}","":""}`);
  });
});

test("a tree's depth is limited only by the pool", () => {
  const depth = 100_000;
  const pool = createPool({ nodes: 4 * depth + 2 });
  const root = pool.array();
  for (let i = 0, tip = root; i < depth; i++) {
    const next = pool.array(0);
    tip.append(next);
    tip = next;
  }
  const copy = root.copy();
  root.free();
  expect(`${copy}`).toBe(`[${"[0,".repeat(depth).slice(0, -1)}${"]".repeat(depth + 1)}`);
  expect(pool.available()).toBe(2 * depth + 1);
  copy.free();
  expect(pool.available()).toBe(4 * depth + 2);
});

test("a pool takes a million appends, and as many frees from the end", () => {
  const pool = createPool({ nodes: 1_000_001 });
  const array = pool.array();
  for (let i = 0; i < 1e6; i++) array.append(1);
  expect(array.byteLength()).toBe(2_000_001);
  while (array.length) array.at(-1).free();
  expect(pool.available()).toBe(1e6);
});
