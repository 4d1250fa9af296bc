import { createPool } from "jemi-wasm";
import { beforeEach, describe, expect, test } from "vitest";
import { fails, nest } from "../support/expect.js";

let pool;
beforeEach(() => {
  pool = createPool();
});

describe("constructors", () => {
  test("each constructor gives its JSON, kind and value, in one node", () => {
    const rows = [
      [pool.integer(-7), "-7", "integer", -7],
      [pool.integer(2n ** 64n - 1n), "18446744073709551615", "integer", 2n ** 64n - 1n],
      [pool.integer(-(2n ** 63n)), "-9223372036854775808", "integer", -(2n ** 63n)],
      [pool.float(1.5), "1.5", "float", 1.5],
      [pool.float(1.23, { decimals: 6 }), "1.230000", "float", 1.23],
      [pool.float32(23.8), "23.8", "float32", Math.fround(23.8)],
      [pool.string('\ufeff"é\ud800'), '"\ufeff\\"é\\ud800"', "string", '\ufeff"é\ud800'],
      [pool.bool(false), "false", "bool", false],
      [pool.true(), "true", "bool", true],
      [pool.false(), "false", "bool", false],
      [pool.null(), "null", "null", null],
      [pool.raw("[ 1.0 ]"), "[1.0]", "raw", "[1.0]"],
      [pool.lazy([1]), "[1]", "lazy", [1]],
      [pool.array(), "[]", "array", undefined],
      [pool.object(), "{}", "object", undefined],
      [pool.list(), "", "list", undefined],
    ];
    for (const [node, ...rest] of rows) expect([`${node}`, node.kind, node.value]).toEqual(rest);
    expect(pool.available()).toBe(1024 - rows.length);
  });

  test("plain values may hold nodes anywhere", () => {
    const temp = pool.float(1);
    const frame = pool.object({ a: [{ temp }], b: new Map([["c", new Set([pool.true()])]]) });
    temp.set(2);
    expect(`${frame}`).toBe('{"a":[{"temp":2}],"b":{"c":[true]}}');
  });

  test("`from` makes floats of numbers and integers of bigints, and passes a node through", () => {
    const array = pool.from([1, 1n]);
    expect([...array].map((node) => node.kind)).toEqual(["float", "integer"]);
    expect(pool.from(array)).toBe(array);
  });

  test.each([
    ["WRONG_TYPE", () => pool.integer("1")],
    ["OUT_OF_RANGE", () => pool.integer(1.5)],
    ["OUT_OF_RANGE", () => pool.integer(2 ** 53)],
    ["OUT_OF_RANGE", () => pool.integer(NaN)],
    ["OUT_OF_RANGE", () => pool.integer(2n ** 64n)],
    ["OUT_OF_RANGE", () => pool.integer(-(2n ** 63n) - 1n)],
    ["WRONG_TYPE", () => pool.float(1n)],
    ["OUT_OF_RANGE", () => pool.float(1, { decimals: 16 })],
    ["OUT_OF_RANGE", () => pool.float(1, { decimals: 0.5 })],
    ["WRONG_TYPE", () => pool.float(1, 2)],
    ["WRONG_TYPE", () => pool.float(1, { decimal: 2 })],
    ["WRONG_TYPE", () => pool.float32(null)],
    ["WRONG_TYPE", () => pool.string(1)],
    ["WRONG_TYPE", () => pool.bool(0)],
    ["WRONG_TYPE", () => pool.from(undefined)],
    ["WRONG_TYPE", () => pool.lazy(function* () {})],
    ["WRONG_TYPE", () => pool.object("key")],
    ["WRONG_TYPE", () => pool.object([1])],
    ["WRONG_TYPE", () => pool.object("a", 1, "b")],
    ["WRONG_TYPE", () => pool.object("a", undefined)],
    ["WRONG_TYPE", () => pool.object(1, 2)],
    ["WRONG_TYPE", () => pool.from(new Map([[{}, 2]]))],
    ["OUT_OF_RANGE", () => createPool({ nodes: 0 })],
    ["OUT_OF_RANGE", () => createPool({ bufferBytes: 0 })],
    ["OUT_OF_RANGE", () => createPool({ stringBytes: 2 ** 31 })],
    ["WRONG_TYPE", () => createPool({ nodes: "3" })],
    ["WRONG_TYPE", () => createPool({ node: 3 })],
    ["WRONG_TYPE", () => createPool({ module: "jemi.wasm" })],
    ["UNAVAILABLE", () => createPool({ module: new Uint8Array(8) })],
    ["UNAVAILABLE", () => createPool({ module: Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0) })],
  ])("a constructor throws %s from %s", (code, call) => {
    const before = pool.usage();
    fails(code, call);
    expect(pool.usage()).toEqual(before);
  });
});

describe("lists", () => {
  test("a list that is emitted alone has no container", () => {
    expect(`${pool.list(true, false)}`).toBe("true,false");
  });

  test("a list is spliced in and used up", () => {
    const list = pool.list(1, pool.list(2, 3), pool.list());
    expect(`${pool.array(0, list, [pool.list(4, 5)])}`).toBe("[0,1,2,3,[4,5]]");
    expect(pool.usage().nodes.used).toBe(8);
    fails("STALE_NODE", () => list.append(1));
  });

  test("in an object, a list may start and end anywhere in a pair", () => {
    expect(`${pool.object("a", pool.list(1, "b"), 2).append(pool.list("c", 3))}`).toBe(
      '{"a":1,"b":2,"c":3}',
    );
  });

  test("a list that does not make pairs is refused and kept", () => {
    const object = pool.object();
    for (const list of [
      pool.list("a"),
      pool.list("a", 1, 2, 3),
      pool.list(pool.string("a").set(null), 1),
    ]) {
      const json = `${list}`;
      fails("WRONG_TYPE", () => object.append(list));
      expect([`${object}`, `${list}`]).toEqual(["{}", json]);
    }
  });

  test("a list is not a member's value", () => {
    fails("WRONG_TYPE", () => pool.object({ a: pool.list(1) }));
    fails("WRONG_TYPE", () => pool.object().add("a", pool.list(1, "b", 2)));
    fails("WRONG_TYPE", () => pool.object().put("a", pool.list(1)));
  });
});

describe("set", () => {
  test("a node that is set to null prints that until its next value, which keeps its format", () => {
    const nodes = [
      pool.float(1, { decimals: 2 }),
      pool.integer(1),
      pool.string("a"),
      pool.true(),
      pool.float32(1),
    ];
    const array = pool.array(...nodes);
    for (const node of nodes) expect(node.set(null).value).toBe(null);
    expect(`${array} ${array.copy()}`).toBe(
      "[null,null,null,null,null] [null,null,null,null,null]",
    );
    [2, -3n, "b", false, 0.1].forEach((value, i) => nodes[i].set(value));
    expect(`${array}`).toBe('[2.00,-3,"b",false,0.1]');
  });

  test("a number that was just set is still checked the next time", () => {
    const [float, integer] = [pool.float(0).set(1), pool.integer(0).set(1)];
    fails("OUT_OF_RANGE", () => integer.set(0.5));
    expect(`${float.set(null).set(2)} ${integer.set(5n).set(3)}`).toBe("2 3");
    pool.reset();
    fails("STALE_NODE", () => float.set(3));
  });

  test("an integer goes from unsigned back to signed", () => {
    expect(`${pool.integer(2n ** 63n).set(-1)}`).toBe("-1");
  });

  test("a key takes a string and refuses null", () => {
    const key = pool.string("a");
    const object = pool.object(key, 1);
    key.set("b\n");
    fails("WRONG_TYPE", () => key.set(null));
    expect([`${object}`, `${key}`, `${pool.array(key.copy())}`]).toEqual([
      '{"b\\n":1}',
      '"b\\n"',
      '["b\\n"]',
    ]);
  });

  test("`set` refuses a value of another type", () => {
    fails("WRONG_TYPE", () => pool.string("a").set(1));
    fails("WRONG_TYPE", () => pool.true().set(1));
    fails("WRONG_TYPE", () => pool.float(1).set("1"));
    fails("WRONG_TYPE", () => pool.float(1).set(undefined));
    fails("OUT_OF_RANGE", () => pool.integer(1).set(0.5));
    for (const node of [pool.array(), pool.null(), pool.raw("1"), pool.lazy(1)]) {
      fails("WRONG_TYPE", () => node.set(1));
      fails("WRONG_TYPE", () => node.set(null));
    }
  });
});

describe("reading", () => {
  test("a container is read by `length`, `get`, `at` and iteration", () => {
    const object = pool.from({ a: [1, 2, 3, 4, 5], "é\n": null });
    const array = object.get("a");
    expect([object.length, array.length, object.get("é\n").kind]).toEqual([2, 5, "null"]);
    expect([0, 1, 3, 4, -1, -5].map((i) => array.at(i).value)).toEqual([1, 2, 4, 5, 5, 1]);
    expect([...object].map(([key, node]) => `${key}=${node}`)).toEqual([
      "a=[1,2,3,4,5]",
      "é\n=null",
    ]);
    expect(object.at(0)).toBe(array);
  });

  test("a child that is not there is undefined", () => {
    const object = pool.from({ ab: ["b"], c: "d" });
    for (const key of ["a", "b", "d", "", "x".repeat(20_000)])
      expect(object.get(key)).toBeUndefined();
    for (const i of [2, -3, 0.5, NaN, 2 ** 32]) expect(object.at(i)).toBeUndefined();
  });

  test("`add` keeps duplicates, and the last one counts", () => {
    const object = pool.object().add("a", 1).add("a", 2);
    expect(object.get("a").value).toBe(2);
    expect(`${object.put("a", 3)}`).toBe('{"a":1,"a":3}');
  });

  test("a loop may free the items it passes", () => {
    const array = pool.array(1, 2, 3, 4);
    for (const item of array) if (item.value % 2) item.free();
    expect(`${array}`).toBe("[2,4]");
  });
});

describe("changing shape", () => {
  test("a copy is deep, detached and independent", () => {
    const original = pool.from({ a: [["x"], { b: 1 }], c: 2 });
    const copy = original.get("a").copy();
    copy.at(0).at(0).set("y");
    expect(`${pool.array(copy, original)}`).toBe('[[["y"],{"b":1}],{"a":[["x"],{"b":1}],"c":2}]');
  });

  test("`put` replaces in place and frees the old value", () => {
    const object = pool.from({ a: ["x", "y"], b: 2 });
    const old = object.get("a");
    expect(`${object.put("a", 1).put("c", [3])}`).toBe('{"a":1,"b":2,"c":[3]}');
    fails("STALE_NODE", () => old.length);
    expect(pool.usage()).toMatchObject({ nodes: { used: 8 }, stringBytes: { used: 3 } });
  });

  test("a freed member takes its key along, and a freed key its value", () => {
    const key = pool.string("b");
    const object = pool.object("a", 1, key, [2], "c", 3);
    object.get("c").free();
    key.free();
    expect(`${object.add("d", 4)}`).toBe('{"a":1,"d":4}');
    expect(`${object.clear()}`).toBe("{}");
    expect(pool.usage()).toMatchObject({ nodes: { used: 1 }, stringBytes: { used: 0 } });
  });

  test("a node has one parent", () => {
    const node = pool.true();
    fails("ALREADY_ATTACHED", () => pool.array(node, { again: node }));
    pool.array(node);
    fails("ALREADY_ATTACHED", () => pool.array().append(node));
  });

  test("a node cannot go inside itself", () => {
    const outer = pool.from(nest(50, []));
    let inner = outer;
    while (inner.length) inner = inner.at(0);
    fails("CYCLE", () => inner.append(outer));
    fails("CYCLE", () => inner.append({ a: [outer] }));
    fails("CYCLE", () => outer.append(outer));
    const list = pool.list(pool.object({ a: 1 }));
    fails("CYCLE", () => list.at(0).put("a", [list]));
  });

  test("a node of another pool is refused", () => {
    const foreign = createPool().true();
    fails("FOREIGN_NODE", () => pool.array([foreign]));
    fails("FOREIGN_NODE", () => pool.from(foreign));
    fails("FOREIGN_NODE", () => pool.lazy([foreign]).toString());
  });

  test("a getter may use the pool, and even free the target", () => {
    const array = pool.array();
    const busy = {
      get a() {
        return pool.array("x").toString();
      },
    };
    expect(`${array.append(busy)}`).toBe('[{"a":"[\\"x\\"]"}]');
    fails("STALE_NODE", () =>
      array.append({
        get a() {
          return array.free();
        },
      }),
    );
    expect(pool.usage().nodes.used).toBe(2);
  });
});

test("a boolean, null or date gives the same node on the fast path as through a plan", () => {
  const values = [true, false, null, new Date(1e12), "text", new Date(-8.64e15), new Date(NaN), 1];
  const [array, object] = [pool.array(...values), pool.object()];
  for (const value of values) {
    array.append(value);
    object.add("key", value);
  }
  const shown = (node) => [node.kind, node.value];
  const planned = [...pool.from(values)].map(shown);
  expect([...array].map(shown)).toEqual([...planned, ...planned]);
  expect([...object].map(([, node]) => shown(node))).toEqual(planned);
  fails("WRONG_TYPE", () => object.add(new Date(0), 1));
});

test("a date whose getter frees an item changes nothing", () => {
  const [array, item] = [pool.array(), pool.true()];
  const get = () => (item[Symbol.dispose](), Date.prototype.toJSON);
  fails("STALE_NODE", () =>
    array.append(1, item, Object.defineProperty(new Date(), "toJSON", { get })),
  );
  expect(`${array}`).toBe("[]");
});
