import { chunks, createPool, stream } from "jemi-wasm";
import { beforeEach, expect, test } from "vitest";
import { decode, fails, nest, range, sleep, textOf } from "../support/expect.js";

const VALUE = { first: "abcdefghijklmnopqrstuvwxyz", rest: [1, { deep: [true] }, "end"] };

let pool, document;
beforeEach(() => {
  pool = createPool({ bufferBytes: 8, stringBytes: 200 });
  document = pool.from(VALUE);
});

function paused(node, options) {
  const chunks = node.chunks(options);
  const first = chunks.next().value;
  return () => decode(Buffer.concat([first, ...chunks]));
}

test("several emits take turns while the pool does other work", () => {
  const emits = [
    document.chunks(),
    document.chunks({ indent: 2 }),
    pool.lazy([document, "é\n"]).chunks(),
  ];
  const outputs = emits.map(() => []);
  for (let round = 0; round < 40; round++) {
    emits.forEach((chunks, i) => outputs[i].push(chunks.next().value ?? new Uint8Array()));
    const other = pool.array("x".repeat(50 + round));
    other.toString();
    other.free();
  }
  expect(outputs.map((chunks) => decode(Buffer.concat(chunks)))).toEqual([
    JSON.stringify(VALUE),
    JSON.stringify(VALUE, null, 2),
    JSON.stringify([VALUE, "é\n"]),
  ]);
});

test.each([
  ["setting what is out", () => document.get("first").set("x")],
  ["setting what is to come", () => document.get("rest").at(1).get("deep").at(0).set(false)],
  ["setting a number", () => document.get("rest").at(0).set(2)],
  ["setting null", () => document.get("rest").at(0).set(null)],
  ["appending", () => document.get("rest").append(1)],
  ["putting", () => document.put("first", 1)],
  ["clearing", () => document.get("rest").clear()],
  ["freeing a part", () => document.get("rest").at(-1).free()],
  ["freeing it", () => document.free()],
  ["a reset", () => pool.reset()],
  ["a reset and a rebuild", () => (pool.reset(), paused(pool.from(VALUE)))],
])("%s during a pause gives DOCUMENT_CHANGED", (_, change) => {
  const emits = [paused(document), paused(document, { indent: 1 }), paused(pool.lazy([document]))];
  change();
  for (const finish of emits) fails("DOCUMENT_CHANGED", finish);
});

test("a newer emit, of the document or of its parent, does not hide a change", () => {
  const [older, part] = [paused(document), paused(document.get("rest"))];
  document.get("rest").at(0).set(2);
  const newer = paused(document);
  fails("DOCUMENT_CHANGED", older);
  fails("DOCUMENT_CHANGED", part);
  expect(JSON.parse(newer()).rest[0]).toBe(2);
});

test("a change beside the emitted part, or a failed one, does no harm", () => {
  const finish = paused(document.get("rest"));
  document.get("first").set("x");
  fails("STRINGS_FULL", () => document.get("rest").at(2).set("x".repeat(200)));
  expect(finish()).toBe(JSON.stringify(VALUE.rest));
});

test("a template that was yielded is watched before its turn comes", () => {
  const template = pool.integer(1);
  const finish = paused(pool.lazy(["1234", template]));
  template.set(2);
  fails("DOCUMENT_CHANGED", finish);
});

test("a source that changes the document around it is caught", () => {
  pool = createPool();
  const count = pool.integer(0).set(0);
  const outer = pool.array(
    pool.lazy({
      get a() {
        return count.set(1).value;
      },
    }),
    count,
  );
  fails("DOCUMENT_CHANGED", () => outer.toString());
});

test.each([
  ["sets a string", (pool) => pool.string("").set("x".repeat(1300))],
  ["builds a value", (pool) => pool.from({ other: ["y", 2.5] })],
  ["builds many batches", (pool) => pool.from(Array(700).fill(7))],
  ["fails to build", (pool) => fails("STRINGS_FULL", () => pool.from(["\0".repeat(3000)]))],
  ["looks a key up", (pool) => pool.object().get("z".repeat(1300))],
  ["emits with an indent", (pool) => pool.array(1).toString({ indent: 10 })],
  ["emits another value", (pool) => pool.lazy({ other: ["y", 2.5] }).toString()],
])("an emit that has paused inside its tokens goes on after the pool %s", (_, work) => {
  // The indent makes the first chunk end early in the batch.
  const value = nest(
    9,
    range(900).map((id) => ({ id, text: "abc" })),
  );
  // One pool has its batches in the module's own input, and the other beyond its nodes.
  for (const nodes of [1024, 4000]) {
    const pool = createPool({ nodes, bufferBytes: 4096 });
    const deep = pool.lazy(value).chunks({ indent: 10 });
    const taken = [deep.next().value];
    work(pool);
    expect(decode(Buffer.concat([...taken, ...deep]))).toBe(JSON.stringify(value, null, 10));
  }
});

test("an array that loses items while its emit is paused gives DOCUMENT_CHANGED", async () => {
  const ones = Array(20_000).fill(1);
  const iterator = chunks({ ones });
  iterator.next();
  ones.length = 0;
  expect(fails("DOCUMENT_CHANGED", () => [...iterator]).path).toBe("$.ones");

  const items = [sleep(5).then(() => items.pop()), 2];
  await expect(textOf(stream(items))).rejects.toMatchObject({ code: "DOCUMENT_CHANGED" });
});

test("an array that grows, or that a getter cuts short with no pause, is read as by JSON.stringify", () => {
  const ones = Array(20_000).fill(1);
  const json = JSON.stringify(ones);
  const iterator = chunks(ones);
  const first = iterator.next().value;
  ones.push(2);
  expect(decode(Buffer.concat([first, ...iterator]))).toBe(json);

  const items = [{ toJSON: () => (items.length = 1) }, 2];
  expect(decode(chunks(items, { replacer: (_, item) => item }).next().value)).toBe("[1,null]");
});
