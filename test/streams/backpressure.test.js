// How far an emit runs ahead of its consumer, and what it leaves before a failure.

import fc from "fast-check";
import { chunks, createPool, stream } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { cursor, decode, range, sleep, textOf } from "../support/expect.js";
import { check } from "../support/property.js";

const MiB = 2 ** 20;
const ROW = "x".repeat(997);

/** Rows of 1,000 bytes. They end only to keep a failing test from running for ever. */
function endless(isAsync) {
  const source = Object.defineProperty({}, "pulled", { value: 0, writable: true });
  const next = () => ({ value: ROW, done: ++source.pulled > 20_000 });
  source[isAsync ? Symbol.asyncIterator : Symbol.iterator] = () => ({ next });
  return source;
}

describe.each([1, 4096])("with a buffer of %d, a reader that stalls", (bufferBytes) => {
  const pool = createPool({ bufferBytes });
  const inResult = (value) => pool.each([1], () => ({ value }));

  describe.each([false, true])("stops a source (async: %s)", (isAsync) => {
    test.each([
      ["at the root", (source) => pool.lazy(source), 0],
      ["in a result", inResult, MiB],
      ["of each in a result", (source) => inResult(pool.each(source, (row) => row)), MiB],
      ["in a result in a result", (source) => inResult(inResult(source)), MiB],
      ["after a result", (source) => pool.lazy([inResult(new Set([1])), source]), 0],
    ])("a reader that stalls stops the source of %s", async (_, make, held) => {
      const source = endless(isAsync);
      const reader = make(source).stream().getReader();
      while (!source.pulled) await reader.read();
      await sleep(50);
      expect(source.pulled * 1000).toBeGreaterThan(held - 20_000);
      expect(source.pulled * 1000).toBeLessThan(held + 20_000);
      await reader.cancel();
    });
  });
});

test("two streams of each inside each keep their rows apart, past the bound", async () => {
  const pool = createPool();
  const scratch = {};
  const fill = (text) => Object.assign(scratch, { text, again: new Set([text]), end: text });
  const rowsOf = (client) => range(2000).map((i) => `${client}.${i}`.padEnd(800));
  const texts = await Promise.all(
    [1, 2].map((client) => textOf(pool.each([1], () => pool.each(rowsOf(client), fill)).stream())),
  );
  const plain = (text) => ({ text, again: [text], end: text });
  expect(texts.map((text, i) => text === JSON.stringify([rowsOf(i + 1).map(plain)]))).toEqual([
    true,
    true,
  ]);
});

test("a result is held whole again once a source inside it has ended", async () => {
  const pool = createPool();
  const scratch = { first: new Set([1]), long: Array(2000).fill(ROW), last: 0 };
  const texts = await Promise.all(
    [1, 2].map((last) => textOf(pool.each([1], () => Object.assign(scratch, { last })).stream())),
  );
  expect(texts.map((text) => JSON.parse(text)[0].last)).toEqual([1, 2]);
});

test("streams side by side, of each and sources at any depth, give their own bytes within the bound", () => {
  const kind = fc.constantFrom(
    "each",
    "async each",
    "generator",
    "async generator",
    "lazy",
    "array",
  );
  const document = fc.record({
    levels: fc.array(fc.tuple(kind, fc.integer({ min: 1, max: 7 })), {
      minLength: 1,
      maxLength: 4,
    }),
    units: fc.constantFrom(3, 700, 6000),
    leaf: fc.constantFrom("scratch", "template"),
    /** After how many chunks its reader stalls. */
    stalls: fc.array(fc.nat(40), { maxLength: 3 }),
  });
  const property = fc.asyncProperty(
    fc.constantFrom(64, 1000, 4096, 70_000),
    fc.array(document, { minLength: 2, maxLength: 3 }),
    async (bufferBytes, documents) => {
      const pool = createPool({ bufferBytes, nodes: 5000, stringBytes: 20_000 });
      const scratch = { head: "", more: new Set(), tail: "" };
      const template = pool.object({ head: "", more: pool.lazy(scratch.more), tail: "" });
      const leaves = {
        scratch(text) {
          scratch.more.clear();
          scratch.more.add(text);
          return Object.assign(scratch, { head: text, tail: text });
        },
        template(text) {
          template.get("head").set(text);
          template.get("tail").set(leaves.scratch(text).tail);
          return template;
        },
      };
      async function run({ levels, units, leaf, stalls }, client) {
        const textAt = (path) => `${client}${path}`.padEnd(units, "-");
        const rowAt = (path) => ({ head: textAt(path), more: [textAt(path)], tail: textAt(path) });
        const pathsIn = (path, depth) => range(levels[depth][1]).map((i) => `${path}.${i}`);
        const plain = (path, depth) =>
          depth < levels.length
            ? pathsIn(path, depth).map((it) => plain(it, depth + 1))
            : [rowAt(path)];
        let made = 0;
        function make(path, depth) {
          if (depth === levels.length)
            return pool.each([path], () => ((made += 3 * units), leaves[leaf](textAt(path))));
          const paths = pathsIn(path, depth);
          const child = (it) => make(it, depth + 1);
          function* children() {
            for (const it of paths) yield child(it);
          }
          return {
            each: () => pool.each(paths, child),
            "async each": () => pool.each(cursor(paths), child),
            generator: children,
            "async generator": () => cursor(children()),
            lazy: () => pool.lazy(paths.map(child)),
            array: () => paths.map(child),
          }[levels[depth][0]]();
        }

        const outerResults = levels.filter(([name]) => name.endsWith("each")).length;
        const bound = outerResults * MiB + 3 * bufferBytes + 4 * units + 20_000;
        // An array in a result is plain data, which is held whole.
        const isBounded = !outerResults || levels.every(([name]) => /each|generator/.test(name));
        const taken = [];
        let size = 0;
        for await (const chunk of pool.lazy(make("", 0)).stream()) {
          size += chunk.length;
          if (stalls.includes(taken.push(chunk))) await sleep(2);
          if (isBounded && made - size > bound) expect.fail(`${made - size} bytes ahead`);
        }
        expect(decode(Buffer.concat(taken)) === JSON.stringify(plain("", 0))).toBe(true);
      }
      const leavesIn = ({ levels }) => levels.reduce((total, [, count]) => total * count, 1);
      const isSmall = (it) => leavesIn(it) < 400 && leavesIn(it) * it.units < 4000 * bufferBytes;
      await Promise.all(documents.filter(isSmall).map(run));
    },
  );
  return check(80, property);
});

describe("with `lines`, finished lines come before", () => {
  const mine = new Error("mine");
  const throwing = {
    get a() {
      throw mine;
    },
  };
  const FINITE = { nonFinite: "error" };
  const cycle = [];
  cycle.push(cycle);
  const rows = range(3000);
  const lines = rows.map((row) => `${row}\n`).join("");

  /** Each makes a node of the rows and then a failure, and gives the error's code. */
  const documents = {
    "a getter's error in an array": (pool) => [pool.lazy([...rows, throwing])],
    "a cycle": (pool) => [pool.lazy([...rows, cycle]), "CYCLE"],
    "a refused number in a plain value": (pool) => [pool.lazy([...rows, [NaN], 1]), "OUT_OF_RANGE"],
    "a refused number in a typed array": (pool) => [
      pool.lazy(Float64Array.of(...rows, NaN, 1)),
      "OUT_OF_RANGE",
    ],
    "a refused number in a tree": (pool) => [pool.from([...rows, NaN, 1]), "OUT_OF_RANGE"],
    "a refused number in a template"(pool) {
      const number = pool.float(0);
      return [pool.each([...rows, NaN, 1], (row) => number.set(row)), "OUT_OF_RANGE"];
    },
    "a stale node"(pool) {
      const stale = pool.true();
      stale.free();
      return [pool.lazy([...rows, stale]), "STALE_NODE"];
    },
    "a change to the document"(pool) {
      const last = pool.true();
      const changing = { toJSON: () => (last.set(false), 1) };
      return [pool.array(...rows, [pool.lazy(changing)], last), "DOCUMENT_CHANGED"];
    },
    "a getter's error after 180 KB of a result"(pool) {
      const long = [...Array(180).fill(ROW), throwing];
      return [pool.each([...rows, long], (row) => row)];
    },
  };
  const ways = {
    async stream(node, options, take) {
      for await (const chunk of node.stream(options)) take(chunk);
    },
    async chunks(node, options, take) {
      for (const chunk of node.chunks(options)) take(chunk);
    },
    emit: async (node, options, take) => node.emit(take, options),
  };

  describe.each(Object.keys(documents))("%s", (name) => {
    test.each([
      ["stream", 1, {}],
      ["stream", 4096, {}],
      ["chunks", 700, { html: true }],
      ["emit", 70_000, {}],
    ])(
      "finished lines come before a failure, by %s, with a buffer of %d and %j",
      async (way, bufferBytes, style) => {
        const [node, code] = documents[name](createPool({ bufferBytes, nodes: 4000 }));
        const taken = [];
        const options = { lines: true, ...FINITE, ...style };
        const error = await ways[way](node, options, (chunk) => taken.push(chunk)).catch(
          (it) => it,
        );
        expect(error.code ?? error).toBe(code ?? mine);
        // Chunks that were full may already hold the start of the next line.
        expect(decode(Buffer.concat(taken)).replace(/[^\n]+$/, "")).toBe(lines);
      },
    );
  });

  test("finished lines come before an error, which closes the source", async () => {
    let isClosed = false;
    function* source() {
      try {
        yield* [1, [...Array(180).fill(ROW), throwing]];
      } finally {
        isClosed = true;
      }
    }
    const output = createPool({ bufferBytes: 1 })
      .each(source(), (row) => row)
      .stream({ lines: true });
    await expect(textOf(output)).rejects.toBe(mine);
    expect(isClosed).toBe(true);
  });

  test("finished lines come before an error in a top-level call", async () => {
    const iterator = chunks([1, { b: 2 }, throwing], { lines: true });
    expect(decode(iterator.next().value)).toBe('1\n{"b":2}\n');
    expect(() => iterator.next()).toThrow(mine);
    expect(iterator.next().done).toBe(true);
    const reader = stream([1, throwing], { lines: true }).getReader();
    expect(decode((await reader.read()).value)).toBe("1\n");
    await expect(reader.read()).rejects.toBe(mine);
  });
});
