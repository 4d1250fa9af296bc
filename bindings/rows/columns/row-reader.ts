// Reads the rows of `asRows` into tokens, with no records. A row that neither fast path of
// row-tokens.ts takes is read cell by cell, each as the member of a record would be.

import { Flag, Token } from "../../../assembly/abi.js";
import type { Reader } from "../../reader/reader.js";
import { readChild, readOther } from "../../values/containers.js";
import type { Column } from "./column.js";
import { float32Of } from "../formatted.js";
import { type Field, fieldsOf } from "./row-fields.js";
import { addBlock, addPlainRows } from "./row-tokens.js";

/** A buffer with less room is sent, since a row that does not fit would be read cell by cell. */
const MIN_USEFUL_ROOM = 512;

export class RowReader {
  readonly reader: Reader;
  /** The depth of a row. */
  readonly #depth: number;
  readonly #fields: Field[];
  readonly #takesBlocks: boolean;

  constructor(reader: Reader, columns: Column[], depth: number) {
    const fields = fieldsOf(columns, reader);
    this.reader = reader;
    this.#depth = depth;
    this.#fields = fields;
    this.#takesBlocks =
      !!reader.job.takesCells && fields.length > 0 && fields.every(({ head }) => head);
    // No row has a record, so an empty one stands in for all, and lets the reader check the depth.
    reader.trail.note(0, depth);
    reader.enter({}, depth);
  }

  /**
   * Reads at least one row from `from` towards `end`, and returns how many. `index` is the first
   * one's number in a path.
   */
  readRows(from: number, end: number, index: number): number {
    const { tokens, format } = this.reader;
    const count = this.#takesBlocks
      ? addBlock(tokens, this.#fields, from, end, (format.flags & Flag.Finite) !== 0)
      : addPlainRows(tokens, this.#fields, from, end);
    if (count && from + count < end && tokens.room < MIN_USEFUL_ROOM) tokens.markFull();
    if (count) return count;
    tokens.add(Token.OpenObject);
    this.#readCells(from, index, 0);
    return 1;
  }

  #readCells(row: number, index: number, next: number): void {
    const { reader } = this;
    for (; reader.mayContinue(this.#depth); next++) {
      if (next === this.#fields.length) return reader.tokens.add(Token.CloseObject);
      this.#readCell(this.#fields[next]!, row, index);
    }
    reader.resumeLater(this.#depth, this.#readCells.bind(this, row, index, next));
  }

  #readCell({ column, key }: Field, row: number, index: number): void {
    const { reader } = this;
    const { tokens } = reader;
    const depth = this.#depth + 1;
    const value = valueWithPath(reader, column, row, index, this.#depth);
    const isFloat32 = column.type === Token.Float32 && Number.isFinite(value);
    if (!key.head) {
      const member = isFloat32 ? float32Of(value as number) : value;
      readChild(reader, undefined, column.name, member, key, depth);
    } else if (isFloat32) {
      tokens.addDouble(key.head | Token.Float32, value as number);
    } else if (!tokens.addScalar(key.head, value)) {
      readOther(reader, value, column.name, key, depth);
    }
  }
}

/** Returns a cell's value. `index` and `depth` are its row's, for the path of any fault in it. */
export function valueWithPath(
  reader: Reader,
  column: Column,
  row: number,
  index: number,
  depth: number,
): unknown {
  reader.trail.note(index, depth);
  try {
    return column.valueAt(row);
  } catch (error) {
    reader.trail.note(column.name, depth + 1);
    throw reader.withPath(error, depth + 1);
  }
}
