// What the tests of Arrow share: small tables whose cells they spell out, and seeded runs.

import * as arrow from "apache-arrow";
import fc from "fast-check";
import { chooser } from "./arrow-model.js";
import { byApacheArrow } from "./arrow-writers.js";
import { check } from "./property.js";

const { Field, makeData } = arrow;

/** A table of `[name, type, cells]` columns, whose types and cells are those of arrow-model.js. */
export function tableOf(...columns) {
  const type = { is: "struct", fields: columns.map(([name, type]) => ({ name, type })) };
  const rows = columns[0][2].map((_, row) => columns.map(([, , cells]) => cells[row]));
  // The cut between the record batches comes before the first row.
  return byApacheArrow(arrow, { ...chooser(1), below: () => 0 }, { type, rows });
}

/** A record batch of `[name, data]` columns. */
export function batchOf(...columns) {
  const fields = columns.map(([name, { type }]) => new Field(name, type, true));
  const children = columns.map(([, data]) => data);
  const data = makeData({ type: new arrow.Struct(fields), children });
  return { schema: new arrow.Schema(fields), data };
}

export const INT = { is: "int", bits: 32, isSigned: true };
export const LONG = { ...INT, bits: 64 };
export const TEXT = { is: "text" };
export const MONEY = { is: "decimal", bits: 128, scale: 2 };
export const NANOSECONDS = { is: "timestamp", unit: 3, zone: "UTC" };
export const listOf = (item) => ({ is: "list", item });
export const structOf = (name, type) => ({ is: "struct", fields: [{ name, type }] });
export const dictionaryOf = (value) => ({ is: "dictionary", index: INT, value });

/** Runs a test with a seeded source of choices. */
export const forSeeds = (runs, body) =>
  check(
    runs,
    fc.asyncProperty(fc.noShrink(fc.noBias(fc.integer())), async (seed) => body(chooser(seed))),
  );

/** Some of the options. */
export const optionsBy = (choose, all) =>
  Object.fromEntries(Object.entries(all).filter(() => choose.below(4) === 0));
