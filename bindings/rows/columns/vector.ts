// The vector of a typed array or a plain array. It checks each number that it passes on, so the
// module never refuses its tokens.

import { Cell, Flag, MAX_GIVEN_TIME, Token } from "../../../assembly/abi.js";
import { isFarTime } from "../../checks.js";
import { toJsonOf } from "../../reader/json-rules.js";
import type { Reader } from "../../reader/reader.js";
import { type TypedArray, plainViewOf, typedArrayClass } from "../../reader/typed-arrays.js";
import { firstNonFinite } from "../../values/parts.js";
import { bytesIn } from "../arrow/shapes.js";
import { type Block, bitmapBytes } from "../block.js";
import type { PlainCells } from "../member.js";
import { doubleOfFloat32, float32Of } from "../formatted.js";
import type { CellValues } from "../values.js";
import { Vector } from "../vector.js";
import type { Column } from "./column.js";
import type { CellFormat, Layout } from "../layout.js";

const MILLISECONDS: CellFormat = { type: Cell.UtcTimestamp, width: 8, scale: 3 };
const NO_FORMAT: CellFormat = { type: Cell.Null, width: 0, scale: 0 };
const WORD = 2 ** 32;

export class ColumnVector extends Vector {
  readonly #mustBeFinite: boolean;

  constructor(
    readonly column: Column,
    reader: Reader,
  ) {
    super(layoutOf(column, reader), { length: column.length, offset: 0 });
    this.#mustBeFinite = (reader.format.flags & Flag.Finite) !== 0;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const { cells, hasDates, hasBigInts } = this.column;
    const view = plainViewOf(cells as TypedArray, from, count);
    if (hasDates) return copyTimes(block, hasBigInts ? doublesOf(view) : view, key);
    if (this.#mustBeFinite && !hasBigInts && firstNonFinite(view) >= 0) return false;
    const bytes = bytesIn(view);
    return this.addColumn(block, from, count, key) && block.addValues(bytes, 0, bytes.length);
  }

  override plainCells(): PlainCells | undefined {
    const { type, hasDates, hasBigInts } = this.column;
    const isPlain =
      type === undefined ? !hasDates : !this.layout.needsValues && !(hasDates && hasBigInts);
    return isPlain ? this.column : undefined;
  }

  /** What `addPlainMembers` has not taken is read as a value. */
  addTokens(): boolean {
    return false;
  }

  valueAt(row: number, values: CellValues, depth: number): unknown {
    const { column } = this;
    let value;
    try {
      value = column.valueAt(row);
    } catch (error) {
      return values.postpone(error, column.cells[row], depth);
    }
    if (column.type !== Token.Float32 || !Number.isFinite(value)) return value;
    if (values.writer) return float32Of(value as number);
    return doubleOfFloat32(values.reader.job.core, values.format, value as number);
  }
}

/** A program may give bigints a `toJSON`, and may replace that of dates. */
function layoutOf({ name, cells, type, hasDates, hasBigInts }: Column, reader: Reader): Layout {
  if (type === undefined) return { ...NO_FORMAT, column: name, needsValues: true };
  const date = new Date(0);
  const needsValues = hasDates
    ? reader.timeOf(date, date.toJSON) === undefined
    : hasBigInts && toJsonOf(0n) !== undefined;
  return {
    ...(hasDates ? MILLISECONDS : formatOf(cells as TypedArray)),
    column: name,
    needsValues,
  };
}

function formatOf(cells: TypedArray): CellFormat {
  const [, kind, bits] = /(Float|Uint|Int)(\d+)/.exec(typedArrayClass(cells)!)!;
  const type = kind === "Float" ? Cell.Float : kind === "Int" ? Cell.Signed : Cell.Unsigned;
  return { type, width: Number(bits) / 8, scale: 0 };
}

/** Converts 64-bit integers without making a bigint of each. */
function doublesOf(integers: TypedArray): Float64Array {
  const { buffer, byteOffset, length } = integers;
  const words = new Uint32Array(buffer, byteOffset, 2 * length);
  const isSigned = integers instanceof BigInt64Array;
  const doubles = new Float64Array(length);
  for (let at = 0; at < length; at++) {
    const high = words[2 * at + 1]!;
    doubles[at] = (isSigned ? high | 0 : high) * WORD + words[2 * at]!;
  }
  return doubles;
}

/** Adds milliseconds as a column of timestamps, in which NaN is null. Fails for a time that is too far. */
function copyTimes(block: Block, times: TypedArray, key: Uint8Array): boolean {
  const count = times.length;
  const start = block.addColumn(MILLISECONDS, count, key, true) && block.reserve(8 * count);
  if (!start) return false;
  const { bytes, view, validityAt } = block;
  bytes.fill(0xff, validityAt, validityAt + bitmapBytes(count));
  for (let cell = 0; cell < count; cell++) {
    const time = Math.trunc(times[cell] as number);
    if (!(Math.abs(time) <= MAX_GIVEN_TIME)) {
      if (isFarTime(time)) return false;
      if (Number.isNaN(time)) block.setNull(cell);
    }
    const high = Math.floor(time / WORD);
    view.setUint32(start + 8 * cell, time - high * WORD, true);
    view.setInt32(start + 8 * cell + 4, high, true);
  }
  return true;
}
