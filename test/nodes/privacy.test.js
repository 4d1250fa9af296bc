// A node shows nothing of its pool, and still works for whoever wraps it.

import { inspect } from "node:util";
import { reactive, ref } from "@vue/reactivity";
import { createPool } from "jemi-wasm";
import { beforeEach, describe, expect, test } from "vitest";
import { fails } from "../support/expect.js";

let pool;
beforeEach(() => {
  pool = createPool();
  pool.object({ password: "hunter2" }).toString();
});

describe("JSON.stringify", () => {
  test("JSON.stringify gives the node's JSON", () => {
    const node = pool.object({
      a: [1.5e300, 'x":1', 2n ** 53n],
      t: pool.float(2, { decimals: 2 }),
      l: pool.lazy([-0.5]),
    });
    expect(JSON.stringify({ node })).toBe(
      '{"node":{"a":[1.5e+300,"x\\":1",9007199254740992],"t":2,"l":[-0.5]}}',
    );
    expect(JSON.stringify(pool.raw('{"__proto__":1.50E1}'))).toBe('{"__proto__":15}');
  });

  test.each([
    ["OUT_OF_RANGE", () => pool.array(2n ** 53n + 1n)],
    ["OUT_OF_RANGE", () => pool.raw("1e400")],
    ["OUT_OF_RANGE", () => pool.raw("[1e-400]")],
    ["OUT_OF_RANGE", () => pool.raw("0.1000000000000000000001")],
    ["WRONG_TYPE", () => pool.array(pool.object("a", 1, "a", 2))],
    ["WRONG_TYPE", () => pool.list(1, 2)],
  ])("JSON.stringify of a node throws %s where it would lose something: %s", (code, make) => {
    expect(fails(code, () => JSON.stringify(make())).message).toContain("toString()");
  });
});

test("console.log shows the kind and the start of the JSON, and runs no source", () => {
  const source = { [Symbol.iterator]: () => expect.fail("opened") };
  const node = pool.object({ a: 1, rows: pool.lazy(source) });
  expect(inspect({ node })).toBe('{ node: JemiNode <object> {"a":1,"rows":"[lazy]"} }');
  expect(inspect(pool.string("x".repeat(9000)))).toBe(`JemiNode <string> "${"x".repeat(199)}…`);
  node.free();
  expect(inspect(node)).toBe("JemiNode <stale>");
});

test("nothing of the pool can be reached from a node, a pool, an iterator or an error", () => {
  const node = pool.array(1);
  const error = fails("ALREADY_ATTACHED", () => pool.from([node.at(0)]));
  const everything = { customInspect: false, showHidden: true, depth: null };
  for (const thing of [node, { ...node }, pool, node.chunks(), node.stream(), { ...error }]) {
    expect(inspect(thing, everything)).not.toMatch(/Uint8Array|ArrayBuffer|hunter2|Core/);
  }
  expect([Object.keys(node), structuredClone(node), JSON.stringify({ ...node })]).toEqual([
    [],
    {},
    "{}",
  ]);
});

const deep = (target) =>
  new Proxy(target, {
    get(...parameters) {
      const value = Reflect.get(...parameters);
      return typeof value === "object" && value ? deep(value) : value;
    },
  });

test.each([
  ["Vue's ref", (node) => ref(node).value],
  ["Vue's reactive", (node) => reactive({ node }).node],
  ["a proxy that wraps all it returns", deep],
])("a node works behind %s", (_, wrap) => {
  const [float, integer, bool, text] = [
    pool.float(0),
    pool.integer(0),
    pool.true(),
    pool.string(""),
  ].map(wrap);
  const array = wrap(pool.array(float, integer, { bool }).append(text));
  for (const n of [1, 2]) [float.set(n / 4), integer.set(n), bool.set(n === 1), text.set(`${n}`)];
  expect([array.toString(), array.length, array.kind, [...array].length, float.value]).toEqual([
    '[0.5,2,{"bool":false},"2"]',
    4,
    "array",
    4,
    0.5,
  ]);
  array.free();
  fails("STALE_NODE", () => float.set(1));
});

test("a proxy of a freed node stays stale, however often its handle comes round", () => {
  const proxy = deep(pool.float(1));
  proxy.free();
  for (let round = 0; round < 70_000; round++) {
    const node = pool.float(2);
    if (round > 65_500 && round < 65_600) fails("STALE_NODE", () => proxy.set(3));
    node.free();
  }
});
