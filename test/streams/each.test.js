// Streaming through a template that many streams share.

import fc from "fast-check";
import { createPool, deferred } from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { cursor, decode, fails, range, textOf } from "../support/expect.js";
import { check } from "../support/property.js";

test("`fill` gets each item and its index, and may return a template, a list or a plain value", () => {
  const pool = createPool();
  const row = pool.object({ name: "" });
  const pair = pool.list(1, 2);
  const results = [
    (name) => (row.get("name").set(name), row),
    () => pair,
    (name, index) => ({ name, index, row }),
    () => {},
  ];
  const each = pool.each(["a", "b", "c", "d"], (name, index) => results[index](name, index));
  const json = '[{"name":"a"},1,2,{"name":"c","index":2,"row":{"name":"a"}},null]';
  expect([`${each}`, `${pool.object({ copy: each.copy() })}`, each.kind]).toEqual([
    json,
    `{"copy":${json}}`,
    "lazy",
  ]);
});

test("a result may hold the source", () => {
  const tags = ["a", "b"];
  expect(`${createPool().each(tags, (tag) => ({ tag, all: tags }))}`).toBe(
    JSON.stringify(tags.map((tag) => ({ tag, all: tags }))),
  );
});

test("a result that holds its own node is a cycle", () => {
  const each = createPool().each([1], () => ({ each }));
  expect(fails("CYCLE", () => `${each}`).path).toBe("$[0].each");
});

test("wrong arguments, and a `fill` that is async, are refused", () => {
  const pool = createPool();
  fails("WRONG_TYPE", () => pool.each(7, () => 1));
  fails("WRONG_TYPE", () => pool.each([]));
  expect(fails("WRONG_TYPE", () => `${pool.each({}, () => 1)}`).path).toBe("$");
  expect(fails("WRONG_TYPE", () => `${pool.each([1], async () => 1)}`).path).toBe("$[0]");
  expect(fails("WRONG_TYPE", () => `${pool.each(cursor([]), () => 1)}`).message).toContain(
    "stream()",
  );
});

describe.each([1, 50, 4096])("with a buffer of %d", (bufferBytes) => {
  const pool = createPool({ bufferBytes });
  const scratch = { text: "", more: [] };
  const template = pool.object({ text: "", inner: pool.lazy(scratch), end: "" });
  const textFor = (client, i) => `${client}.${i} `.repeat(bufferBytes === 4096 ? 300 : 3);
  const fills = {
    template: (text) => (
      template.get("text").set(text),
      template.get("end").set(text),
      fills.scratch(text),
      template
    ),
    scratch: (text) => Object.assign(scratch, { text, more: new Set([text, 1]) }),
  };
  const plain = {
    template: (text) => ({ text, inner: plain.scratch(text), end: text }),
    scratch: (text) => ({ text, more: [text, 1] }),
  };

  test.each(Object.keys(fills))("streams and iterators share one %s", async (shared) => {
    const rows = (client) => range(20).map((i) => textFor(client, i));
    const streams = range(3).map((client) =>
      textOf(pool.each(cursor(rows(client)), fills[shared]).stream()),
    );
    const iterators = [3, 4].map((client) => pool.each(rows(client), fills[shared]).chunks());
    const taken = [[], []];
    for (let open = 2; open; await null) {
      open = iterators.filter(
        (iterator, i) => taken[i].push(iterator.next().value) && taken[i].at(-1),
      ).length;
    }
    const outputs = [
      ...(await Promise.all(streams)),
      ...taken.map((all) => decode(Buffer.concat(all.filter(Boolean)))),
    ];
    expect(outputs).toEqual(
      range(5).map((client) => JSON.stringify(rows(client).map(plain[shared]))),
    );
  });
});

test.each([
  [
    "templates",
    (pool) => {
      const row = pool.array("x".repeat(300));
      return () => row;
    },
  ],
  ["plain records", () => () => ({ a: "x".repeat(300), b: "y".repeat(900), c: [1] })],
  [
    "a result without end",
    () => () => ({ [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) }),
  ],
])("finishing a result does not run ahead of the consumer: %s", (_, makeFill) => {
  const pool = createPool({ bufferBytes: 256 });
  let pulled = 0;
  const source = {
    [Symbol.iterator]: () => ({ next: () => ({ value: pulled++, done: pulled > 1e4 }) }),
  };
  const chunks = pool.each(source, makeFill(pool)).chunks();
  for (let i = 0; i < 10; i++) expect(chunks.next().value).toHaveLength(256);
  expect(pulled).toBeLessThan(15);
});

test("the source may be deferred or promised, and one node serves every stream", async () => {
  const pool = createPool();
  let opened = 0;
  const each = pool.each(
    deferred(async () => cursor([++opened])),
    (n) => n * 10,
  );
  expect(await Promise.all([textOf(each.stream()), textOf(each.stream())])).toEqual([
    "[10]",
    "[20]",
  ]);
  expect(await textOf(pool.each(Promise.resolve([1]), (n) => n).stream())).toBe("[1]");
});

describe("a `fill` that builds its item", () => {
  const usedIn = (pool) => [pool.usage().nodes.used, pool.usage().stringBytes.used];

  test("the pool ends as it began, whichever step fails and wherever the reader leaves", () => {
    const outcomes = new Set();
    const property = fc.asyncProperty(
      fc.nat(8),
      fc.noBias(fc.nat(60)),
      fc.noBias(fc.nat(400)),
      fc.constantFrom(1, 16, 4096),
      fc.constantFrom("node", "record", "list"),
      fc.boolean(),
      async (count, failingStep, maxBytes, bufferBytes, shape, isAsync) => {
        const pool = createPool({ nodes: 40, bufferBytes });
        const [unit, key] = [pool.array("Cel"), pool.string("unit")];
        let steps = 0;
        function step(value) {
          if (++steps === failingStep) throw new Error("step");
          return value;
        }
        const inner = (at) =>
          pool.each(isAsync ? cursor([at]) : [at], (it) => step(pool.array(it)));
        function fill(at) {
          step(pool.string("spare"));
          const item = step(pool.object("at", at, key, unit, "inner", inner(at)));
          if (shape === "record") return step({ toJSON: () => step(item) });
          return shape === "list" ? pool.list(item) : item;
        }
        const each = pool.each(isAsync ? cursor(range(count)) : range(count), fill);
        const before = usedIn(pool);

        let [text, outcome] = ["", "whole"];
        try {
          for await (const chunk of isAsync ? each.stream() : each.chunks()) {
            if ((text += decode(chunk)).length <= maxBytes) continue;
            outcome = "left";
            break;
          }
        } catch ({ message }) {
          outcome = message;
        }
        const json = JSON.stringify(
          range(count).map((at) => ({ at, unit: ["Cel"], inner: [[at]] })),
        );
        expect(text).toBe(outcome === "whole" ? json : json.slice(0, text.length));
        expect([usedIn(pool), `${pool.object(key, unit)}`]).toEqual([before, '{"unit":["Cel"]}']);
        outcomes.add(outcome);
      },
    );
    return check(400, property).then(() =>
      expect([...outcomes].sort()).toEqual(["left", "step", "whole"]),
    );
  });

  test("a stream that waits for its next item holds no node", async () => {
    const pool = createPool();
    async function* quiet() {
      yield 1;
      await new Promise(() => {});
    }
    const each = pool.each(quiet(), (id) => pool.object({ id }));
    const reader = each.stream().getReader();
    expect([decode((await reader.read()).value), usedIn(pool)]).toEqual(['[{"id":1}', [1, 0]]);
    await reader.cancel();
  });

  test("a new node that is attached to an older one stays, and so does a child that is first read there", () => {
    const pool = createPool();
    const [log, row] = [pool.array(), pool.object({ id: 0 })];
    const each = pool.each([1, 2], (id) => {
      log.append(pool.object({ id }));
      row.get("id").set(id);
      return pool.array(row);
    });
    expect([`${each}`, `${log}`, `${row}`]).toEqual([
      '[[{"id":1}],[{"id":2}]]',
      '[{"id":1},{"id":2}]',
      '{"id":2}',
    ]);
  });

  test("the node that was made last before a `fill` is an older one", () => {
    const pool = createPool();
    const each = pool.each([1, 2], (id) => pool.array(row.set(id)));
    const row = pool.integer(0);
    expect([`${each}`, `${row}`]).toEqual(["[[1],[2]]", "2"]);
  });

  test("an emit inside a `fill` frees only the nodes of its own `fill`", () => {
    const pool = createPool();
    const inner = pool.each([1], (id) => pool.integer(id));
    const outer = pool.each([7], (id) => {
      const row = pool.integer(id);
      return [`${inner}`, row];
    });
    expect([`${outer}`, pool.usage().nodes.used]).toEqual(['[["[1]",7]]', 2]);
  });

  test("a template that `fill` has made is stale in the next call", () => {
    const pool = createPool();
    let row;
    fails("STALE_NODE", () => `${pool.each([1, 2], (id) => (row ??= pool.integer(0)).set(id))}`);
  });
});
