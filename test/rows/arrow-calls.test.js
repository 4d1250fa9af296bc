// Arrow tables that have been joined, edited and sent, through every call and option. The reference
// is `stringify`, which is itself compared with the model.

import * as arrow from "apache-arrow";
import { asPages, asRows, batches, createPool, encodeAtMost, raw, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { jsonOf, modelBy, treeOf } from "../support/arrow-model.js";
import { forSeeds, optionsBy } from "../support/arrow-tables.js";
import { byApacheArrow } from "../support/arrow-writers.js";
import { CALLS } from "../support/calls.js";
import { cursor, decode } from "../support/expect.js";

const NODE_OPTIONS = { ascii: true, html: true, bigint: "string", decimals: 1, bytes: "base64" };
const OPTIONS = { ...NODE_OPTIONS, loneSurrogates: "error", iterables: false, sortKeys: true };
const KEYS = ["id", "7", "a", "größe", "days", "true", "1"];
const same = (_, it) => it;

/** An extension type is in the schema, which an edit keeps, so the new columns have none. */
const isPlain = (type) => !JSON.stringify(type).includes("extension");

/** A column, and the type and value of each of its cells. */
function columnBy(choose, length) {
  const { type, rows } = modelBy(choose, isPlain, length);
  const [{ name, type: cellType }] = type.fields;
  const vector = byApacheArrow(arrow, choose, { type, rows }).getChild(name);
  return [vector, rows.map(([cell]) => ({ type: cellType, cell }))];
}

/** Leaves out the members that are null, of each struct in a tree. A document of JSON has no structs. */
function withoutNulls(tree) {
  if (tree.record || tree.json) return tree;
  if (tree.items) return { items: tree.items.map(withoutNulls) };
  const kept = tree.members.filter(([, child]) => tree.isMap || child.json !== "null");
  return { ...tree, members: kept.map(([name, child]) => [name, withoutNulls(child)]) };
}

/** Each edit takes a table, its names, and its rows as arrays of typed cells, and gives new ones. */
const EDITS = {
  slice(choose, { table, names, rows }) {
    const start = choose.below(Math.min(rows.length, 12));
    return { table: table.slice(start), names, rows: rows.slice(start) };
  },
  select(choose, { table, names, rows }) {
    const places = [...new Set(choose.some(3, () => choose.below(names.length)))];
    const pick = (all) => places.map((place) => all[place]);
    return { table: table.selectAt(places), names: pick(names), rows: rows.map(pick) };
  },
  setChild(choose, { table, names, rows }) {
    const place = choose.below(names.length);
    if (!isPlain(rows.map((row) => row[place].type)) || table.schema.fields[place].metadata.size)
      return { table, names, rows };
    const [vector, cells] = columnBy(choose, rows.length);
    return {
      table: table.setChildAt(place, vector),
      names,
      rows: rows.map((row, at) => row.with(place, cells[at])),
    };
  },
  /** Repeats the columns until the rows fit no block. */
  widen(choose, { table, names, rows }) {
    if (rows.length > 9 || names.length > 9) return { table, names, rows };
    const places = choose.some(choose.pick(150, 700), (place) => place % names.length);
    const wide = places.map((place, at) => `${names[place].slice(0, 20)}_${at}`);
    const fields = places.map((place, at) => table.schema.fields[place].clone({ name: wide[at] }));
    const schema = new arrow.Schema(fields);
    const batchOf = ({ length, children }) => {
      const parts = {
        type: new arrow.Struct(fields),
        length,
        children: places.map((at) => children[at]),
      };
      return new arrow.RecordBatch(schema, arrow.makeData(parts));
    };
    return {
      table: new arrow.Table(schema, table.data.map(batchOf)),
      names: wide,
      rows: rows.map((row) => places.map((place) => row[place])),
    };
  },
  /** Joins the table with a copy that has another type in one column. */
  concat(choose, given) {
    const other = EDITS.setChild(choose, EDITS.slice(choose, given));
    return {
      ...given,
      table: given.table.concat(other.table),
      rows: [...given.rows, ...other.rows],
    };
  },
};

/** The rows of an edited table in some shape, the same as pages, and the JSON of the model. */
function editedBy(choose) {
  const model = modelBy(choose, undefined, choose.pick(1, 9, 70));
  const { fields } = model.type;
  let edited = {
    table: byApacheArrow(arrow, choose, model),
    names: fields.map(({ name }) => name),
    rows: model.rows.map((row) => row.map((cell, at) => ({ type: fields[at].type, cell }))),
  };
  for (let left = choose.below(4); left; left--)
    edited = choose.pick(...Object.values(EDITS))(choose, edited);
  const { table, names, rows } = edited;
  const treesOf = (row) => row.map(({ type, cell }) => treeOf(type, cell));
  const omitNulls = choose.pick(false, true);
  const textOf = (items) => jsonOf(omitNulls ? withoutNulls({ items }) : { items });
  const shape = choose.pick("object", "object", "array", "vector");
  const place = choose.below(names.length);
  // A vector has no field, and so no extension type of its own.
  if (shape === "vector" && !table.schema.fields[place].metadata.size) {
    const vector = table.getChildAt(place);
    return {
      rows: asRows(vector, { omitNulls }),
      pages: vector.data.map((data) => asRows(new arrow.Vector([data]), { omitNulls })),
      modelled: textOf(rows.map((row) => treesOf(row)[place])),
    };
  }
  const options = { omitNulls, rowMode: shape === "array" ? shape : "object" };
  const rowOf = (cells) =>
    shape === "array" ? { items: cells } : { members: cells.map((cell, at) => [names[at], cell]) };
  return {
    rows: asRows(choose.below(3) ? table : structuredClone(table), options),
    pages: table.batches.map(({ data }) => asRows({ schema: table.schema, data }, options)),
    modelled: textOf(rows.map(treesOf).map(rowOf)),
  };
}

/** The lines of all batches, and the number of their items. */
async function packed(source, options) {
  let [text, count] = ["", 0];
  for await (const { bytes, items } of batches(source, options)) {
    expect(bytes.length).toBeLessThanOrEqual(options.maxBytes);
    const json = decode(bytes);
    text += options.envelope ? stringify(raw(json.slice(1, -1)), { lines: true }) : json;
    count += items.length;
  }
  return [text, count];
}

test("every call gives the text of `stringify` for each row", () =>
  forSeeds(160, async (choose) => {
    const { rows, pages, modelled } = editedBy(choose);
    expect(stringify(rows)).toBe(modelled);

    const chosen = optionsBy(choose, OPTIONS);
    const options = { ...chosen, ...choose.pick({}, {}, { replacer: KEYS }) };
    const json = stringify(rows, options);
    for (const { name, write, isPool } of CALLS) {
      // A pool's calls are given their options below, and a list of keys does not filter an envelope.
      if (isPool || name === "writeResponse" || (name.includes("envelope") && options.replacer))
        continue;
      expect(await write(rows, options), name).toBe(json);
    }
    for (const layout of [{}, { indent: 1 }, { lines: true }])
      expect(stringify(rows, { ...chosen, ...layout, replacer: same })).toBe(
        stringify(rows, { ...chosen, ...layout }),
      );

    const own = {
      ...optionsBy(choose, NODE_OPTIONS),
      ...choose.pick({}, { indent: 1 }, { lines: true }),
    };
    const pool = createPool({
      nodes: modelled.length + 9,
      stringBytes: 3 * modelled.length,
      bufferBytes: choose.pick(61, 4096),
    });
    for (const node of [pool.lazy(rows), pool.each(rows, (record) => record)])
      expect(node.toString(own)).toBe(stringify(rows, own));
    expect(`${pool.from(rows)}`).toBe(modelled);

    const maxBytes = 2 + choose.below(json.length);
    const cutOf = (value, more) => decode(encodeAtMost(value, maxBytes, more).bytes);
    const { ascii, html, bigint } = options;
    expect(cutOf(rows, options)).toBe(cutOf(raw(json), { ascii, html, bigint }));

    const lines = stringify(rows, { ...options, lines: true });
    const sizes = lines.split("\n").map((line) => Buffer.byteLength(line) + 1);
    const limits = {
      ...options,
      maxBytes: Math.max(...sizes) + choose.pick(3, 500),
      maxItems: choose.pick(3, 1000),
    };
    const callbacks = [
      { lines: true },
      { envelope: (items) => [items] },
      {
        lines: true,
        onDrop: expect.fail,
        onUnsent: expect.fail,
        signal: new AbortController().signal,
      },
      ...(options.replacer ? [] : [{ linesOf: (row) => [row] }, { lines: true, replacer: same }]),
    ];
    for (const more of callbacks) {
      for (const source of [rows, asPages(cursor(pages))])
        expect(await packed(source, { ...limits, ...more })).toEqual([lines, sizes.length - 1]);
    }
  }));
