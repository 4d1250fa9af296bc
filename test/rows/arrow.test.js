// `asRows` of Arrow tables from two writers, against the model of test/support/arrow-model.js.

import { deepStrictEqual } from "node:assert";
import * as arrow from "apache-arrow";
import {
  asPages,
  asRows,
  batches,
  createPool,
  encodeAtMost,
  raw,
  stream,
  stringify,
} from "jemi-wasm";
import { expect, test } from "vitest";
import { firstNonFinite, jsonOf, modelBy, recordOf, treeOfRows } from "../support/arrow-model.js";
import { forSeeds, optionsBy } from "../support/arrow-tables.js";
import { byApacheArrow, byFlechette, isForFlechette, sliced } from "../support/arrow-writers.js";
import { cursor, decode, fails, textOf } from "../support/expect.js";

/** A random table, whole or sliced, with its model. */
function tableBy(choose) {
  const [write, mayHave] = choose.pick([byApacheArrow], [byFlechette, isForFlechette]);
  const model = modelBy(choose, mayHave);
  const table = write(arrow, choose, model);
  return choose.below(2) ? [table, model] : sliced(choose, table, model);
}

const NODE_OPTIONS = { indent: 2, ascii: true, html: true, lines: true, bigint: "string" };
const VALUE_OPTIONS = {
  ...NODE_OPTIONS,
  ...{ bytes: "base64", loneSurrogates: "error", iterables: false, sortKeys: true },
  replacer: ["id", "7", "a", "größe", "days", "true", "1"],
};
const expectedOf = (model, options) => jsonOf(treeOfRows(model, options), options);

test("any table is written exactly, under any options", () =>
  forSeeds(500, (choose) => {
    const [table, model] = tableBy(choose);
    for (const options of [{}, optionsBy(choose, VALUE_OPTIONS)])
      expect(stringify(asRows(table), options)).toBe(expectedOf(model, options));
  }));

test('`nonFinite: "error"` gives the path of the first such value, after the lines before it', () =>
  forSeeds(150, async (choose) => {
    const [table, model] = tableBy(choose);
    const options = { ...optionsBy(choose, VALUE_OPTIONS), nonFinite: "error", lines: true };
    const path = firstNonFinite(treeOfRows(model), options);
    const rows = model.rows.slice(0, path && Number(/\d+/.exec(path)));
    const [chunks, errors] = [[], []];
    try {
      for await (const chunk of stream(asRows(table), options)) chunks.push(chunk);
    } catch (error) {
      errors.push([error.code, error.path]);
    }
    expect(errors).toEqual(path ? [["OUT_OF_RANGE", path]] : []);
    // A row that began in a chunk which has gone out cannot be taken back.
    const [got, wanted] = [
      Buffer.concat(chunks),
      Buffer.from(expectedOf({ ...model, rows }, options)),
    ];
    expect(got.subarray(0, got.length % 16_384 ? got.length : wanted.length).equals(wanted)).toBe(
      true,
    );
  }));

test("two emits take turns on one pool, through a buffer of any size", () =>
  forSeeds(100, (choose) => {
    const bufferBytes = choose.pick(1, 1, 7, 61, 4096);
    // A pool that fills its page has no key table, and only a small buffer for tokens.
    const pool = createPool({ bufferBytes, nodes: choose.pick(8, 1024) });
    const emits = [0, 1].map(() => {
      const [table, model] = tableBy(choose);
      const options = optionsBy(choose, NODE_OPTIONS);
      const json = Buffer.from(expectedOf(model, options));
      return { json, output: pool.lazy(asRows(table)).chunks(options), chunks: [] };
    });
    for (let turn = 0; turn < 4000 && emits.some(({ isDone }) => !isDone); turn++) {
      const emit = emits[turn % 2];
      const { value, done } = emit.output.next();
      if (done) emit.isDone = true;
      else emit.chunks.push(value);
    }
    for (const { json, chunks, isDone } of emits) {
      const got = Buffer.concat(chunks);
      expect(got.equals(isDone ? json : json.subarray(0, got.length))).toBe(true);
    }
  }));

test("a pool builds the rows, and `encodeAtMost` cuts them as it does their text", () =>
  forSeeds(100, (choose) => {
    const [table, model] = tableBy(choose);
    const json = expectedOf(model);
    const pool = createPool({ nodes: json.length + 2, stringBytes: 3 * json.length });
    expect(`${pool.from({ rows: asRows(table) })}`).toBe(`{"rows":${json}}`);
    const maxBytes = 2 + choose.below(json.length);
    expect(encodeAtMost(asRows(table), maxBytes)).toEqual(encodeAtMost(raw(json), maxBytes));
  }));

test("a replacer, `each` and `linesOf` get records that hold what is written", () =>
  forSeeds(100, (choose) => {
    const [table, model] = tableBy(choose);
    const options = optionsBy(choose, { bigint: "string" });
    const records = recordOf(treeOfRows(model, options), raw);
    const json = expectedOf(model, options);
    const seen = [];
    const node = createPool().each(asRows(table), (record) => (seen.push(record), record));
    expect(node.toString(options)).toBe(json);
    deepStrictEqual(seen, records);
    expect(stringify(asRows(table), { ...options, replacer: (_, it) => it })).toBe(json);
    const packed = batches(asRows(table), { ...options, maxBytes: 1e9, linesOf: (row) => [row] });
    expect([...packed].map(({ bytes }) => decode(bytes)).join("")).toBe(
      expectedOf(model, { ...options, lines: true }),
    );
  }));

test("record batches are pages, and `batches` has the same bytes, with records as its items", () =>
  forSeeds(100, async (choose) => {
    const [table, model] = tableBy(choose);
    const options = { ...optionsBy(choose, VALUE_OPTIONS), lines: true };
    delete options.indent;
    const json = expectedOf(model, options);
    const pages = () => asPages(cursor(table.batches.map((batch) => asRows(batch))));
    expect(await textOf(stream(pages(), options))).toBe(json);

    const maxBytes = Math.max(...json.split("\n").map((line) => Buffer.byteLength(line))) + 99;
    for (const source of [asRows(table), pages()]) {
      const got = [];
      const guards = choose.pick({}, { onDrop: expect.fail });
      for await (const batch of batches(source, { ...options, ...guards, maxBytes }))
        got.push(batch);
      expect(got.map(({ bytes }) => decode(bytes)).join("")).toBe(json);
      deepStrictEqual(
        got.flatMap(({ items }) => items),
        recordOf(treeOfRows(model, options), raw),
      );
    }
  }));

test("damaged buffers give valid JSON or an error with a path, and no byte of another document", () => {
  const outcomes = new Set();
  const buffersIn = (data) => [
    ...[data.valueOffsets, data.values, data.nullBitmap]
      .filter((buffer) => buffer?.byteLength)
      .map((buffer) => [data, buffer]),
    ...[...data.children, ...(data.dictionary?.data ?? [])].filter(Boolean).flatMap(buffersIn),
  ];
  return forSeeds(400, (choose) => {
    const [table] = tableBy(choose);
    const buffers = table.data.flatMap(buffersIn);
    for (let left = buffers.length && 3; left; left--) {
      const [data, buffer] = choose.pick(...buffers);
      const bytes = new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength);
      const name = Object.keys(data).find((key) => data[key] === buffer);
      if (name && !choose.below(4)) data[name] = buffer.subarray(0, choose.below(buffer.length));
      else bytes[choose.below(bytes.length)] = choose.pick(0xff, 0x80, choose.below(256));
    }
    stringify(Array(3000).fill("SECRET"));
    // Records are made without the module's checks, and must find the same fault.
    const [written, replaced] = [
      () => stringify(asRows(table)),
      () => stringify(asRows(table), (_, it) => it),
    ];
    let json;
    try {
      json = written();
    } catch (error) {
      const { code, path } = error;
      if (!code) throw error;
      expect([code, path]).toEqual([
        expect.toBeOneOf(["OUT_OF_RANGE", "INVALID_JSON"]),
        expect.stringMatching(/^\$\[\d+\]/),
      ]);
      expect(fails(code, replaced).path).toBe(path);
      return void outcomes.add("refused");
    }
    expect([JSON.parse(json).length, json.includes("SECRET")]).toEqual([table.numRows, false]);
    expect(JSON.parse(replaced())).toHaveLength(table.numRows);
    outcomes.add("written");
  }).then(() => expect(outcomes.size).toBe(2));
});
