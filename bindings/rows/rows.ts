// `asRows`: an Arrow table or a record of columns, as a source of their rows.

import { checkOptions } from "../checks.js";
import { JemiError, wrongType } from "../errors.js";
import { hasMethod, probe } from "../reader/json-rules.js";
import { OF_FLECHETTE } from "../sources/tables.js";
import type { Rows } from "../types/values.js";
import { isTable } from "./arrow/shapes.js";
import { wrapTable } from "./arrow/table.js";
import { wrapColumns } from "./columns/table.js";

type AnyColumn = ArrayLike<unknown> & object;

/** The record of one row. A column that `dates` names gives dates, or what it has for none. */
type RowOf<Columns extends Record<keyof Columns, AnyColumn>, Dates> = {
  [Name in keyof Columns]: Name extends Dates
    ? Date | Extract<Columns[Name][number], null | undefined>
    : Columns[Name][number];
};

/** A `Table` or a `RecordBatch` of apache-arrow. */
interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly data: object;
}

/**
 * Writes a `Table` or a `RecordBatch` of apache-arrow as the array of its rows, straight from its
 * buffers. Decimals and times keep all their digits.
 *
 * @example
 * stringify(asRows(tableFromIPC(bytes))); // [{"total":12.50,"day":"2026-03-01"}]
 */
export function asRows(table: ArrowTable): Rows<Record<string, unknown>>;
/**
 * Writes columns as the array of their rows' records, without making those. The columns are typed
 * arrays and arrays of one length. One that `dates` names holds milliseconds, and is written as
 * dates.
 *
 * @example
 * stringify(asRows({ at: [0], temp: Float32Array.of(23.8) }, { dates: ["at"] }));
 * // [{"at":"1970-01-01T00:00:00.000Z","temp":23.8}]
 */
export function asRows<
  Columns extends Record<keyof Columns, AnyColumn>,
  Dates extends keyof Columns & string = never,
>(
  columns: Columns,
  options?: { dates?: readonly Dates[] | undefined },
): Rows<RowOf<Columns, Dates>>;
export function asRows(columns: object, options: { dates?: unknown } = {}): unknown {
  checkOptions(options, ["dates"]);
  if (isTable(columns)) {
    if (options.dates === undefined) return wrapTable(columns);
    throw new JemiError("WRONG_TYPE", "`dates` is not for an Arrow table, whose types say that");
  }
  if (hasMethod(columns, "getChildAt") && probe(columns, "schema"))
    throw new JemiError("WRONG_TYPE", OF_FLECHETTE);
  const { dates: given = [] } = options;
  if (!Array.isArray(given) || !given.every((name) => typeof name === "string"))
    throw wrongType("an array of column names for `dates`", given);
  return wrapColumns(columns, new Set(given));
}
