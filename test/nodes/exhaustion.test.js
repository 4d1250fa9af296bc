// Every operation is tried in every pool from the smallest up to one that is enough.

import { createPool } from "jemi-wasm";
import { expect, test } from "vitest";

const DOCUMENT = { "é\n": ["text", { deep: [[], "", 1.5] }], n: null, 語: "😀\ud800" };
const BASE = { a: "old", b: [1, "two"] };
const MORE = { ...BASE, c: DOCUMENT };

/** Each makes its arguments, and returns the call to try; then what the base must become. */
const operations = {
  add: [(pool, base) => () => base.add("c", DOCUMENT), MORE],
  "put, adding": [(pool, base) => () => base.put("c", DOCUMENT), MORE],
  "put, replacing a string": [
    (pool, base) => () => base.put("a", DOCUMENT),
    { ...BASE, a: DOCUMENT },
  ],
  "put, replacing a tree": [
    (pool, base) => () => base.put("b", DOCUMENT),
    { ...BASE, b: DOCUMENT },
  ],
  set: [
    (pool, base) => () => base.get("a").set("new and\nlonger"),
    { ...BASE, a: "new and\nlonger" },
  ],
  "append, with nodes and a list among plain values": [
    (pool, base) => {
      const items = ["x", { in: pool.string("node") }, pool.list(true, "y"), DOCUMENT];
      return () => base.get("b").append(...items);
    },
    { ...BASE, b: [1, "two", "x", { in: "node" }, true, "y", DOCUMENT] },
  ],
  "a constructor": [
    (pool) => () => pool.object("k", DOCUMENT, "l", [DOCUMENT]),
    BASE,
    { k: DOCUMENT, l: [DOCUMENT] },
  ],
  from: [(pool) => () => pool.from(DOCUMENT), BASE, DOCUMENT],
  copy: [(pool, base) => () => base.copy(), BASE, BASE],
  raw: [(pool) => () => pool.raw(JSON.stringify(DOCUMENT, null, 4)), BASE, DOCUMENT],
  lazy: [(pool) => () => pool.lazy(DOCUMENT), BASE, DOCUMENT],
};

const roomy = createPool();
const pools = new Map();

function poolOf(nodes, stringBytes) {
  const name = `${nodes} ${stringBytes}`;
  if (!pools.has(name)) pools.set(name, createPool({ nodes, stringBytes, bufferBytes: 7 }));
  pools.get(name).reset();
  return pools.get(name);
}

const used = (pool) => [pool.usage().nodes.used, pool.usage().stringBytes.used];

test.each(Object.entries(operations))(
  "%s succeeds or changes nothing, in a pool of any size",
  (_, [prepare, baseAfter, result]) => {
    roomy.reset();
    const roomyCall = prepare(roomy, roomy.from(BASE));
    const least = used(roomy);
    roomyCall();
    const most = used(roomy);

    const outcomes = new Set();
    // One more node than remains may be needed: a list's, or the replaced value's.
    for (let nodes = least[0]; nodes <= most[0] + 1; nodes++) {
      for (let stringBytes = least[1]; stringBytes <= most[1] + 1; stringBytes++) {
        const pool = poolOf(nodes, stringBytes);
        const base = pool.from(BASE);
        const call = prepare(pool, base);
        const before = pool.usage();
        let made;
        try {
          made = call();
        } catch (error) {
          const lacking = [
            stringBytes < most[1] && "STRINGS_FULL",
            nodes <= most[0] && "POOL_FULL",
          ];
          expect(lacking).toContain(error.code);
          expect([`${base}`, pool.usage()]).toEqual([JSON.stringify(BASE), before]);
          outcomes.add("failed");
          continue;
        }
        expect([`${base}`, used(pool)]).toEqual([JSON.stringify(baseAfter), most]);
        if (result) expect(`${made}`).toBe(JSON.stringify(result));
        outcomes.add("succeeded");
      }
    }
    expect(outcomes.size).toBe(2);
  },
);
