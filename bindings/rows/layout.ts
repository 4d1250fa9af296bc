// A column's type as it is written, and the errors that name the column.

import { Cell } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";

/** The most levels of a table's types. Vectors are made by recursion, and so are records. */
export const MAX_TYPE_DEPTH = 1000;

/** What the module must know of a column's values. */
export interface CellFormat {
  readonly type: Cell;
  /** The bytes of each value, or 0 if they vary. */
  readonly width: number;
  readonly scale: number;
}

export interface Layout extends CellFormat {
  /** The name of the table's column that this is, or is a part of. */
  readonly column: string;
  /** Whether the module cannot write these cells right, so that each must be read as a value. */
  readonly needsValues: boolean;
}

export function isContainer(type: Cell): boolean {
  return type >= Cell.List && type <= Cell.Struct;
}

export function faultIn({ column }: Layout, fault: string): JemiError {
  return new JemiError("OUT_OF_RANGE", `The column \`${column}\` ${fault}`);
}

export function outside(layout: Layout): JemiError {
  return faultIn(layout, "has an offset or an index outside its buffer");
}
