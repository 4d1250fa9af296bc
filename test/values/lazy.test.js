import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createPool } from "jemi-wasm";
import { beforeEach, expect, test } from "vitest";
import { fails, sleep } from "../support/expect.js";

let pool;
beforeEach(() => {
  pool = createPool();
});

test("a lazy node reads its value on each emit, and takes one node", () => {
  const value = { a: 1 };
  const document = pool.object({ value: pool.lazy(value), after: 2 });
  value.a = [3];
  expect(`${document}`).toBe('{"value":{"a":[3]},"after":2}');
  expect(pool.usage().nodes.peak).toBe(5);
});

test("a lazy string or typed array may be larger than the whole memory", () => {
  const long = 'é"😀'.repeat(100_000);
  const doubles = Float64Array.from({ length: 100_000 }, (_, i) => i / 7);
  expect(`${pool.lazy({ long, doubles })}`).toBe(JSON.stringify({ long, doubles: [...doubles] }));
});

test("a typed array may start anywhere in the token buffer", () => {
  for (let count = 245; count < 260; count++) {
    const value = [
      ...Array(count).keys(),
      Int16Array.of(1, -2),
      "x".repeat(count % 3),
      BigInt64Array.of(),
    ];
    expect(`${pool.lazy(value)}`).toBe(JSON.stringify(value.with(count, [1, -2]).with(-1, [])));
  }
});

test("a generator fills and yields one template again and again", () => {
  const name = pool.string("");
  const row = pool.object({ name, inner: pool.lazy([1]) });
  function* rows() {
    for (let i = 0; i < 5000; i++) yield (name.set(`row ${i}`), i % 2 ? row : { row });
  }
  const plain = (i) => ({ name: `row ${i}`, inner: [1] });
  const all = Array.from({ length: 5000 }, (_, i) => (i % 2 ? plain(i) : { row: plain(i) }));
  expect(`${pool.lazy(rows())}`).toBe(JSON.stringify(all));
  expect(`${pool.array(row)}`).toBe(JSON.stringify([plain(4999)]));
});

test("a generator may build and free a node for each item", () => {
  function* rows() {
    for (let i = 0; i < 3000; i++) {
      const row = pool.array(`${i}`);
      yield row;
      row.free();
    }
  }
  expect(JSON.parse(`${pool.lazy(rows())}`)).toEqual(
    Array.from({ length: 3000 }, (_, i) => [`${i}`]),
  );
});

test("a getter behind a generator sees what it counted", () => {
  let count = 0;
  function* rows() {
    while (count < 3) yield count++;
  }
  expect(
    `${pool.lazy({
      rows: rows(),
      get count() {
        return count;
      },
    })}`,
  ).toBe('{"rows":[0,1,2],"count":3}');
});

test("lists inside a lazy value are spliced, and stay usable", () => {
  const [list, empty] = [pool.list(1, 2), pool.list()];
  expect(`${pool.lazy([empty, list, empty, list, empty])}`).toBe("[1,2,1,2]");
  fails("WRONG_TYPE", () => `${pool.lazy({ list })}`);
  fails("WRONG_TYPE", () => `${pool.lazy(list)}`);
});

test("a lazy node's copy reads the same value, and outlives the original", () => {
  const original = pool.array(pool.lazy("a"), [pool.lazy("b")]);
  const copy = original.copy();
  original.free();
  pool.lazy("c");
  expect(`${copy}`).toBe('["a",["b"]]');
});

test("a lazy value that holds its own document is a cycle", () => {
  const value = [];
  const document = pool.array(pool.lazy(value));
  value.push(document);
  expect(fails("CYCLE", () => `${document}`).path).toBe("$[0]");
});

test("a freed node inside a lazy value is stale", () => {
  const [node, list] = [pool.true(), pool.list()];
  pool.reset();
  fails("STALE_NODE", () => `${pool.lazy([node])}`);
  fails("STALE_NODE", () => `${pool.lazy([list])}`);
});

test("sources are closed, innermost first, when the consumer stops or fails", () => {
  const log = [];
  function* source(name, inner) {
    try {
      for (;;) yield inner?.() ?? 1;
    } finally {
      log.push(name);
    }
  }
  const node = pool.lazy({
    [Symbol.iterator]: () => source("outer", () => pool.lazy(source("inner"))),
  });
  const chunks = node.chunks();
  chunks.next();
  chunks.return();
  expect(() =>
    node.emit(() => {
      throw new Error("writer");
    }),
  ).toThrow("writer");
  expect(log).toEqual(["inner", "outer", "inner", "outer"]);
});

test("a source is read about one buffer ahead, and not before the first pull", () => {
  let pulled = 0;
  const counter = { [Symbol.iterator]: () => ({ next: () => ({ value: ++pulled }) }) };
  const chunks = createPool({ bufferBytes: 64 }).lazy(counter).chunks();
  expect(pulled).toBe(0);
  chunks.next();
  expect(pulled).toBeLessThan(40);
});

test.each([
  ["free", (object) => object.free()],
  ["clear", (object) => object.clear()],
  ["put", (object) => object.put("a", 1)],
  ["reset", () => pool.reset()],
])("after %s, the pool lets go of a lazy value", async (_, release) => {
  setFlagsFromString("--expose-gc");
  const value = new WeakRef({ large: true });
  const object = pool.object({ a: [pool.lazy(value.deref())] });
  object.toString();
  release(object);
  await sleep(0);
  runInNewContext("gc")();
  expect(value.deref()).toBeUndefined();
});
