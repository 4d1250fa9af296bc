// `asRows`: an Arrow table or a record of columns, as a source of their rows. This file checks the
// arguments.

import { checkOptions, choiceOf } from "../checks.js";
import { JemiError, wrongType } from "../errors.js";
import { hasMethod, probe } from "../reader/json-rules.js";
import { OF_FLECHETTE } from "../sources/tables.js";
import type { Rows } from "../types/values.js";
import { isTable, isVector } from "./arrow/shapes.js";
import { wrapTable, wrapVector } from "./arrow/table.js";
import { wrapColumns } from "./columns/table.js";
import type { Shape } from "./struct.js";

type AnyColumn = ArrayLike<unknown> & object;

/** The record of one row. A column that `dates` names gives dates, or what it has for none. */
type RowOf<Columns extends Record<keyof Columns, AnyColumn>, Dates> = {
  [Name in keyof Columns]: Name extends Dates
    ? Date | Extract<Columns[Name][number], null | undefined>
    : Columns[Name][number];
};

type RowMode = "object" | "array";

interface RowOptions<Mode, Omits> {
  /** Leaves out each member of a row, or of an Arrow struct, that would be written as `null`. */
  omitNulls?: Omits | undefined;
  /** With "array", a row is the array of its cells, each in its place. Default "object". */
  rowMode?: Mode | undefined;
}

/** A row as the options shape it. */
type Shaped<Row, Mode, Omits> = Mode extends "array"
  ? Row[keyof Row][]
  : Omits extends true
    ? { [Name in keyof Row]?: Exclude<Row[Name], null> }
    : Row;

/** A `Vector` of apache-arrow. */
interface ArrowVector {
  readonly type: { readonly typeId: number };
  readonly data: readonly object[];
  readonly numChildren: number;
}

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
export function asRows<Mode extends RowMode = "object">(
  table: ArrowTable,
  options?: RowOptions<Mode, boolean>,
): Rows<Shaped<Record<string, unknown>, Mode, false>>;
/**
 * Writes a `Vector` of apache-arrow as the array of its cells.
 *
 * @example
 * stringify({ total: asRows(table.getChild("total")) }); // {"total":[12.50,null]}
 */
export function asRows(
  vector: ArrowVector,
  options?: Pick<RowOptions<never, boolean>, "omitNulls">,
): Rows<unknown>;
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
  Mode extends RowMode = "object",
  Omits extends boolean = false,
>(
  columns: Columns,
  options?: RowOptions<Mode, Omits> & { dates?: readonly Dates[] | undefined },
): Rows<Shaped<RowOf<Columns, Dates>, Mode, Omits>>;
export function asRows(columns: object, options: Options = {}): unknown {
  checkOptions(options, ["dates", "omitNulls", "rowMode"]);
  const shape = shapeOf(options);
  if (isTable(columns) || isVector(columns)) {
    if (options.dates !== undefined)
      throw new JemiError("WRONG_TYPE", "`dates` is not for an Arrow table, whose types say that");
    if (isTable(columns)) return wrapTable(columns, shape);
    if (!shape.isArray) return wrapVector(columns, shape);
    throw new JemiError(
      "WRONG_TYPE",
      "`rowMode` is not for a vector, which has no rows: pass its table",
    );
  }
  if (isOfFlechette(columns)) throw new JemiError("WRONG_TYPE", OF_FLECHETTE);
  const { dates = [] } = options;
  if (!Array.isArray(dates) || !dates.every((name) => typeof name === "string"))
    throw wrongType("an array of column names for `dates`", dates);
  return wrapColumns(columns, new Set(dates), shape);
}

type Options = RowOptions<unknown, unknown> & { dates?: unknown };

function shapeOf({ omitNulls = false, rowMode }: Options): Shape {
  if (typeof omitNulls !== "boolean") throw wrongType("a boolean for `omitNulls`", omitNulls);
  return { omitNulls, isArray: choiceOf("rowMode", rowMode, ["object", "array"]) === 1 };
}

/** Whether a value is a table of flechette, or one of its columns. */
function isOfFlechette(value: object): boolean {
  if (hasMethod(value, "getChildAt")) return probe(value, "schema") !== undefined;
  return hasMethod(value, "toArray") && probe(value, "nullCount") !== undefined;
}
