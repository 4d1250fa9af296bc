import { createPool } from "jemi-wasm";
import { beforeEach, describe, expect, test } from "vitest";
import { fails } from "../support/expect.js";

let pool;
beforeEach(() => {
  pool = createPool();
});

test("disposing frees a node, unless it has gone already", () => {
  const [child, list] = [pool.true(), pool.list(1)];
  const parent = pool.array(child, list);
  for (const node of [parent, child, list, parent]) node[Symbol.dispose]();
  expect(pool.available()).toBe(1024);
});

describe("iteration", () => {
  const visit = (container, act) => {
    const seen = [];
    for (const item of container) act(item, seen.push(`${item}`));
    return seen.join(" ");
  };

  test("iteration passes over what the loop has freed, ahead or behind", () => {
    const array = pool.array(1, 2, 3, 4, 5, 6);
    const items = [...array];
    expect(
      visit(array, (_, count) => count === 3 && [1, 2, 3].forEach((i) => items[i].free())),
    ).toBe("1 2 3 5 6");
  });

  test("iteration ends although the loop appends", () => {
    const array = pool.array(1, 2, 3);
    expect(visit(array, (_, count) => (count === 1 && array.at(1).free(), array.append(9)))).toBe(
      "1 3",
    );
  });

  test("iteration goes on after the loop replaces or frees a member", () => {
    const object = pool.from({ a: 1, b: 2, c: 3 });
    expect(visit(object, ([key, node]) => (key === "b" ? node.free() : object.put(key, 0)))).toBe(
      "a,1 b,2 c,3",
    );
    expect(`${object}`).toBe('{"a":0,"c":0}');
  });

  test("iteration fails if the container is freed", () => {
    fails("STALE_NODE", () => visit(pool.array(1, 2), () => pool.reset()));
  });
});

describe("building stops as soon as the input cannot fit", () => {
  test.each([
    ["STRINGS_FULL", "x".repeat(50_000), 1],
    ["STRINGS_FULL", "x".repeat(500), 30],
    ["POOL_FULL", [], 1500],
  ])("building stops as soon as the input cannot fit: %s", (code, item, most) => {
    let pulled = 0;
    const endless = { [Symbol.iterator]: () => ({ next: () => (pulled++, { value: item }) }) };
    fails(code, () => pool.from(endless));
    expect(pulled).toBeLessThanOrEqual(most);
  });

  test("building stops early for a vast array, and for one node that repeats without end", () => {
    fails("POOL_FULL", () => pool.from(Array(2 ** 32 - 1)));
    const node = pool.true();
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: node }) }) };
    expect(fails("ALREADY_ATTACHED", () => pool.from(endless)).path).toBe("$[1]");
  });
});

test("a value that fills many token buffers fits exactly, or changes nothing", () => {
  const value = Array.from({ length: 900 }, (_, i) => ({
    name: `é\n${i}`,
    [i]: [i, "x".repeat((i * 3) % 2500)],
  }));
  const roomy = createPool({ nodes: 10_000, stringBytes: 1 << 21 });
  roomy.from(value);
  const [nodes, stringBytes] = [roomy.usage().nodes.used, roomy.usage().stringBytes.used];
  expect(`${createPool({ nodes, stringBytes }).from(value)}`).toBe(JSON.stringify(value));
  for (const [code, sizes] of [
    ["POOL_FULL", { nodes: nodes - 1, stringBytes }],
    ["STRINGS_FULL", { nodes, stringBytes: stringBytes - 1 }],
  ]) {
    const pool = createPool(sizes);
    const before = pool.usage();
    fails(code, () => pool.from(value));
    expect(pool.usage()).toEqual(before);
  }
});
