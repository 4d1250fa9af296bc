import type { ServerResponse } from "node:http";
import type { Http2ServerResponse } from "node:http2";
import {
  type ArrayNode,
  type BoolNode,
  type DateNode,
  type FloatNode,
  type IntegerNode,
  type JemiNode,
  type LazyNode,
  type ObjectNode,
  type RawNode,
  type StringNode,
  type SourceOf,
  asArray,
  asBase64,
  asObject,
  asPages,
  asRows,
  asString,
  createPool,
  deferred,
  raw,
  stringify,
  toResponse,
  writeResponse,
  type Batch,
  type Deferred,
  type Paged,
  type Rows,
  batches,
  encodeAtMost,
} from "jemi-wasm";
import { tableFromArrays } from "apache-arrow";
import { expectTypeOf, test } from "vitest";

const pool = createPool();

test("a node's type follows its value", () => {
  pool
    .from({ a: { n: 1 } })
    .get("a")
    .get("n")
    .set(2);
  pool.from([1]).append(2);
  pool
    .object({ t: pool.float(0) })
    .get("t")
    .set(1);
  const node = pool.from({
    text: "",
    id: 1n,
    on: true,
    when: new Date(),
    rows: [{ x: 1 }],
    late: deferred(() => 1),
  });
  expectTypeOf(node.get("text")).toEqualTypeOf<StringNode>();
  expectTypeOf(node.get("id")).toEqualTypeOf<IntegerNode>();
  expectTypeOf(node.get("on")).toEqualTypeOf<BoolNode>();
  expectTypeOf(node.get("when")).toEqualTypeOf<StringNode>();
  expectTypeOf(node.get("late")).toEqualTypeOf<LazyNode>();
  expectTypeOf(node.get("rows").at(0)?.get("x")).toEqualTypeOf<FloatNode | undefined>();
  for (const row of node.get("rows")) expectTypeOf(row.get("x")).toEqualTypeOf<FloatNode>();
  // @ts-expect-error a string takes no number
  node.get("text").set(1);
});

test("a member that may be missing says so", () => {
  const record: { a?: number; b: string | undefined; c: unknown } = { b: "", c: 1 };
  expectTypeOf(pool.from(record).get("a")).toEqualTypeOf<FloatNode | undefined>();
  expectTypeOf(pool.from(record).get("b")).toEqualTypeOf<StringNode | undefined>();
  expectTypeOf(pool.from(record).get("c")).toEqualTypeOf<JemiNode | undefined>();
  expectTypeOf(pool.from(record).get("other")).toEqualTypeOf<JemiNode | undefined>();
  expectTypeOf(pool.from({} as Record<string, number>).get("a")).toEqualTypeOf<
    FloatNode | undefined
  >();
});

test("recursive types are taken", () => {
  type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
  interface Tree {
    children: Tree[];
    size: number;
  }
  const json: JemiNode = pool.from([] as Json);
  expectTypeOf(json.toString()).toBeString();
  expectTypeOf(
    pool
      .from({} as Tree)
      .get("children")
      .at(0)
      ?.get("size"),
  ).toEqualTypeOf<FloatNode | undefined>();
});

test("programs that know no shapes still compile", () => {
  expectTypeOf(pool.from(JSON.parse("1"))).toEqualTypeOf<JemiNode>();
  expectTypeOf(pool.from(1 as unknown)).toEqualTypeOf<JemiNode>();
  expectTypeOf(pool.object(JSON.parse("{}"))).toEqualTypeOf<ObjectNode>();
  expectTypeOf(pool.object("a", 1)).toEqualTypeOf<ObjectNode>();
  expectTypeOf(pool.object(pool.list("a", 1))).toEqualTypeOf<ObjectNode>();
  expectTypeOf(pool.from([1, "a"])).toExtend<ArrayNode>();
  const build = <T>(value: T): JemiNode => pool.from(value);
  const record = <T extends object>(value: T): ObjectNode => pool.object(value);
  const print = <T>(value: T): string => pool.from(value).toString();
  const either = Math.random() ? pool.object({ a: 1 }) : pool.object({ b: "" });
  either.get("c")?.free();
  let array = pool.from([1]);
  array.free();
  array = pool.from([2]);
  array.free();
  const all = [pool.object({ a: 1 })];
  all.push(pool.object({ b: "" }), pool.object());
  expectTypeOf([build(1), record({}), print(1), ...all]).toExtend<unknown[]>();
  expectTypeOf([1].map(pool.from)).toExtend<JemiNode[]>();
  expectTypeOf(stringify(undefined)).toEqualTypeOf<undefined>();
});

test("`using` takes a node", () => {
  using node = pool.array();
  expectTypeOf(node).toEqualTypeOf<ArrayNode>();
});

test("`stringify` takes the arguments of JSON.stringify", () => {
  const standIn: typeof JSON.stringify = stringify;
  expectTypeOf(standIn).toBeFunction();
  stringify({}, (_, value: number) => value + 1, 2);
  stringify({}, (_, value) => value.name);
  stringify({}, { replacer: (_, value) => value.name });
  stringify({}, function (key) {
    return this[key];
  });
  stringify({}, ["a", 1], "\t");
  stringify({}, { replacer: ["a"], bigint: "string" });
  // @ts-expect-error a node has no replacer
  pool.null().toString({ replacer: ["a"] });
});

test("`toResponse` takes what `Response.json` does, and a signal", () => {
  const init = { status: 201, headers: { a: "b" }, signal: AbortSignal.abort() };
  expectTypeOf(toResponse(asBase64(new ArrayBuffer(1)), {}, init)).toEqualTypeOf<
    Promise<Response>
  >();
});

test("`batches` is async if its items are", () => {
  const options = { maxBytes: 9, envelope: (items: unknown) => ({ items }) };
  expectTypeOf(batches([1], options)).toExtend<Generator<Batch, void, undefined>>();
  expectTypeOf(batches(new Blob().stream(), options)).toExtend<
    AsyncGenerator<Batch, void, undefined>
  >();
  expectTypeOf(
    encodeAtMost(1, 9, { bytes: "base64", loneSurrogates: "error" }).isCut,
  ).toBeBoolean();
  // @ts-expect-error a batch has no indent
  batches([1], { maxBytes: 9, indent: 1 });
});

test("a batch's items have the type of the source's, whatever its kind", async () => {
  type Row = { id: number };
  const either = [] as Iterable<Row> | AsyncIterable<Row>;
  for await (const { items } of batches(either, {
    maxBytes: 9,
    linesOf: (row) => [row.id, row],
    onDrop: (row) => expectTypeOf(row).toEqualTypeOf<Row>(),
  }))
    expectTypeOf(items).toEqualTypeOf<Row[]>();
  for await (const { items } of batches(new ReadableStream<Row>(), { maxBytes: 9 }))
    expectTypeOf(items).toEqualTypeOf<Row[]>();
  for (const { items } of batches([] as string[] | number[], { maxBytes: 9 }))
    expectTypeOf(items).toEqualTypeOf<(string | number)[]>();
  for await (const { items } of batches(asArray(either), { maxBytes: 9 }))
    expectTypeOf(items).toEqualTypeOf<unknown[]>();
});

test("sources give their items' type", () => {
  pool.each([{ id: 1 }], (row, index) => expectTypeOf([row.id, index]).toEqualTypeOf<number[]>());
  pool.each(
    deferred(async () => ["a"]),
    (row) => expectTypeOf(row).toEqualTypeOf<string>(),
  );
  asObject(new Map([["a", 1]]));
  asString(new Blob().stream());
  // @ts-expect-error a number is no piece
  asString([1]);
});

test("dates, wrappers and their options have their types", () => {
  const row = pool.object({
    at: pool.date(new Date()),
    json: raw("1"),
    items: asArray(new Set([1])),
  });
  expectTypeOf(row.get("at").set(0).set(new Date())).toEqualTypeOf<DateNode>();
  expectTypeOf(row.get("json")).toEqualTypeOf<RawNode>();
  expectTypeOf(row.get("items")).toEqualTypeOf<ArrayNode>();
  stringify([asBase64(new Uint8Array()), asBase64(new Blob().stream())], {
    sortKeys: true,
    iterables: false,
  });
  row.toString({ decimals: 2 });
  // @ts-expect-error a node's keys stay in their order
  row.toString({ sortKeys: true });
  // @ts-expect-error text is no time
  pool.date("2026-01-01");
  // @ts-expect-error text is no bytes
  asBase64(["text"]);
});

test("`asPages` gives the type of its rows to `batches` and `each`", async () => {
  const options = { maxBytes: 9 };
  for (const { items } of batches(asPages([[1], [2]]), options))
    expectTypeOf(items).toEqualTypeOf<number[]>();
  const fromStream = batches(asPages(new ReadableStream<Set<string>>()), options);
  expectTypeOf((await fromStream.next()).value!.items).toEqualTypeOf<string[]>();
  createPool().each(asPages(deferred(async () => [[{ id: 1 }]])), (row) =>
    expectTypeOf(row).toEqualTypeOf<{ id: number }>(),
  );
  // @ts-expect-error A string is no page.
  asPages(["ab"]);
});

test("`writeResponse` takes the response of either of Node's servers", () => {
  expectTypeOf(writeResponse({} as ServerResponse, 1)).toEqualTypeOf<Promise<void>>();
  void writeResponse({} as Http2ServerResponse, 1, { lines: true });
  // @ts-expect-error A web Response is none.
  void writeResponse(new Response(), 1);
});

test("`asRows` gives the type of its records", () => {
  const columns = { at: new Float64Array(), id: new BigInt64Array(), name: [] as string[] };
  const rows = asRows(columns, { dates: ["at"] });
  type Row = { at: Date; id: bigint; name: string };
  for (const { items } of batches(rows, { maxBytes: 9 }))
    expectTypeOf(items).toEqualTypeOf<Row[]>();
  createPool().each(asPages([rows]), (row) => expectTypeOf(row).toEqualTypeOf<Row>());
  // @ts-expect-error There is no such column.
  asRows(columns, { dates: ["time"] });
  // @ts-expect-error A string is no column.
  asRows({ name: "ab" });
});

test("the options of `asRows` shape the type of its records", () => {
  const columns = { id: new Int32Array(), name: [] as (string | null)[] };
  const sparse = asRows(columns, { omitNulls: true });
  expectTypeOf(sparse).toEqualTypeOf<Rows<{ id?: number; name?: string }>>();
  const arrays = asRows(columns, { rowMode: "array" });
  expectTypeOf(arrays).toEqualTypeOf<Rows<(number | string | null)[]>>();
  const table = tableFromArrays({ id: columns.id });
  expectTypeOf(asRows(table, { omitNulls: true })).toEqualTypeOf<Rows<Record<string, unknown>>>();
  expectTypeOf(asRows(table, { rowMode: "array" })).toEqualTypeOf<Rows<unknown[]>>();
  expectTypeOf(asRows(table.getChild("id")!)).toEqualTypeOf<Rows<unknown>>();
  // @ts-expect-error There is no such mode.
  asRows(columns, { rowMode: "tuple" });
  // @ts-expect-error A vector has no rows.
  asRows(table.getChild("id")!, { rowMode: "array" });
});

test("each call that takes a source takes every kind, promised or deferred too", async () => {
  type Row = { id: number };
  type Now = Row[] | Set<Row> | AsyncGenerator<Row> | ReadableStream<Row> | Paged<Row> | Rows<Row>;
  type Late = Promise<Now> | Deferred<Now> | Deferred<Promise<Now>>;
  const options = { maxBytes: 9 };
  for await (const { items } of batches({} as Now | Late, options))
    expectTypeOf(items).toEqualTypeOf<Row[]>();
  expectTypeOf(batches({} as Late, options)).toExtend<AsyncGenerator<Batch<Row>, void>>();
  pool.each({} as Now | Late, (row) => expectTypeOf(row).toEqualTypeOf<Row>());

  const array = asArray({} as Now | Late);
  for (const source of [array, Promise.resolve(array), deferred(() => array)]) {
    pool.each(asArray(source), (row) => expectTypeOf(row).toBeUnknown());
    batches(source, options);
  }
  asString(deferred(() => "text"));
});

test("a source of narrower items, or of any, is a source of wider ones", async () => {
  type Row = { id: number };
  const widen = <Narrow extends Row>(source: SourceOf<Narrow>): SourceOf<Row> => source;
  pool.each(widen([{ id: 1, name: "" }]), (row) => expectTypeOf(row).toEqualTypeOf<Row>());
  for await (const { items } of batches(widen([]), { maxBytes: 9 }))
    expectTypeOf(items).toEqualTypeOf<Row[]>();
  asObject({} as SourceOf<ReturnType<JSON["parse"]>>);
  // @ts-expect-error The items of `asArray` may be anything.
  widen(asArray([1]));
});

test("what is no source at run time does not compile as one", () => {
  // @ts-expect-error A string is no source.
  asArray("ab");
  // @ts-expect-error Nor is it for `each`.
  pool.each("ab", String);
  // @ts-expect-error Nor is it when it is deferred.
  batches(deferred(String), { maxBytes: 9 });
  // @ts-expect-error A streamed string is no source.
  batches(asString(["a"]), { maxBytes: 9 });
  // @ts-expect-error A wrapper of a source is no page.
  asPages([asArray([1])]);
  // @ts-expect-error A promise is no page.
  asPages([Promise.resolve([1])]);
  // @ts-expect-error Rows are no pairs.
  asObject(asRows({ id: [1] }));
  // @ts-expect-error The batches of a promise must be awaited.
  void [...batches(Promise.resolve([1]), { maxBytes: 9 })];
});
