import { execFileSync } from "node:child_process";
import { expect, inject, test } from "vitest";

test.each([
  "child.byteLength()",
  "root.toString({ indent: 1 })",
  "text.set('é'.repeat(300))",
  "number.set(2.5)",
  "text.set(null)",
  "child.append(1)",
  "child.append('😀')",
  "child.append(loose)",
  "child.append(1, '😀', loose)",
  "child.append(true, null, new Date(0), 'é')",
  "child.append(1, { a: [3n, 'b'] }, list)",
  "child.append(Array(900).fill(1), later)",
  "root.add('key', 'value')",
  "root.put('new', ['value', loose])",
  "root.put('child', { a: 'value', later })",
  "root.clear()",
  "child.free()",
  "root.copy()",
  "pool.from({ a: ['b', loose] })",
  "pool.object('a', 1, 'b', loose)",
  "pool.integer(2n ** 63n)",
  "pool.string('text')",
  "pool.float(1)",
  "pool.array()",
  "pool.reset()",
])("wherever the stack overflows in %s, the edit is whole or undone", (call) => {
  const parameters = ["--stack-size=120", "test/support/overflow.js", inject("wasm"), call];
  const { before, after, states, failures } = JSON.parse(
    execFileSync(process.execPath, parameters),
  );
  expect(failures).toBeGreaterThan(3);
  expect(new Set(states)).toEqual(new Set([before, after]));
});
