// How one emit or build writes the columns of `asRows`: in what order, and by which tokens.

import { Token } from "../../../assembly/abi.js";
import { toJsonOf } from "../../reader/json-rules.js";
import type { Reader } from "../../reader/reader.js";
import { type TypedArray, typedArrayClass } from "../../reader/typed-arrays.js";
import type { Key } from "../../wasm/keys.js";
import type { Column } from "./column.js";
import { inWrittenOrder } from "../order.js";

/** What a column's cells are, for the loop over plain rows. */
export const enum Cells {
  /** Any values, in a plain array. */
  Values,
  Float64,
  Float32,
  /** The integers of an Int32Array, unless they are dates. */
  Int32,
  /** The numbers of any other typed array. */
  OtherNumbers,
  /** Cells that the loop cannot take. */
  Unsupported,
}

/** A column with its key. */
export interface Field {
  readonly column: Column;
  readonly cells: TypedArray | unknown[];
  readonly kind: Cells;
  readonly key: Key;
  /** The head of the token for a typed array's cell, or 0 if each cell must be read as a value. */
  readonly head: number;
}

export function fieldsOf(columns: Column[], reader: Reader): Field[] {
  const { keys } = reader.tokens;
  let key = keys.unlisted.beforeMembers;
  return inWrittenOrder(columns, reader.format).map((column) => {
    key = keys.after(key, column.name);
    const type = key.head ? typeOf(column, reader) : undefined;
    const head = type ? key.head | type : 0;
    return { column, cells: column.cells, kind: kindOf(column, key, head), key, head };
  });
}

/** The type of the tokens that take a typed array's cells as they are, if there is one. */
function typeOf({ type, hasDates, hasBigInts }: Column, reader: Reader): Token | undefined {
  // A program may give bigints a `toJSON`, and may replace that of dates.
  if (!hasDates) return hasBigInts && toJsonOf(0n) !== undefined ? undefined : type;
  const date = new Date(0);
  if (type === undefined || type === Token.Unsigned) return undefined;
  if (reader.timeOf(date, date.toJSON) === undefined) return undefined;
  return hasBigInts ? Token.IntegerDate : Token.Date;
}

function kindOf(column: Column, key: Key, head: number): Cells {
  if (column.type === undefined)
    return key.head && !column.hasDates ? Cells.Values : Cells.Unsupported;
  if (!head || column.hasBigInts) return Cells.Unsupported;
  if (column.type === Token.Float32) return Cells.Float32;
  const name = typedArrayClass(column.cells);
  if (name === "Int32Array" && !column.hasDates) return Cells.Int32;
  return name === "Float64Array" ? Cells.Float64 : Cells.OtherNumbers;
}
