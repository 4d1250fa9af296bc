// The vector of a typed array or a plain array. It checks each number that it passes on, so the
// module never refuses its tokens.

import { Cell, Flag, MAX_GIVEN_TIME, Token } from "../../../assembly/abi.js";
import { isFarTime } from "../../checks.js";
import { toJsonOf } from "../../reader/json-rules.js";
import type { Reader } from "../../reader/reader.js";
import {
  type TypedArray,
  classOf,
  plainViewOf,
  typedArrayClass,
} from "../../reader/typed-arrays.js";
import { firstNonFinite } from "../../values/parts.js";
import { bytesIn } from "../arrow/shapes.js";
import type { Block } from "../block.js";
import { doubleOfFloat32, float32Of } from "../formatted.js";
import type { CellFormat, Layout } from "../layout.js";
import { type CellValues, Use } from "../values.js";
import { type PlainCells, Vector } from "../vector.js";
import type { Column } from "./column.js";

const DOUBLE_TIMES: CellFormat = { type: Cell.Milliseconds, width: 8, scale: 0 };
const INTEGER_TIMES: CellFormat = { type: Cell.UtcTimestamp, width: 8, scale: 3 };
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
    let view = plainViewOf(cells as TypedArray, from, count);
    if (hasDates) {
      if (!hasBigInts && !(view instanceof Float64Array))
        view = new Float64Array(view as Float32Array);
      if (hasBigInts ? hasFarInteger(view) : hasFarTime(view as Float64Array)) return false;
    }
    if (this.#mustBeFinite && !hasDates && !hasBigInts && firstNonFinite(view) >= 0) return false;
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
    if (values.use === Use.Write) return float32Of(value as number);
    return doubleOfFloat32(values.reader.job.core, values.format, value as number);
  }
}

function layoutOf(column: Column, reader: Reader): Layout {
  const { type, width, scale } = formatOf(column);
  return { type, width, scale, column: column.name, needsValues: needsValues(column, reader) };
}

function formatOf({ cells, hasDates, hasBigInts }: Column): CellFormat {
  const name = typedArrayClass(cells);
  if (!name) return NO_FORMAT;
  if (hasDates) return hasBigInts ? INTEGER_TIMES : DOUBLE_TIMES;
  const isUnsigned = name.includes("Uint");
  const type = name.startsWith("Float") ? Cell.Float : isUnsigned ? Cell.Unsigned : Cell.Signed;
  return { type, width: classOf(cells as TypedArray).BYTES_PER_ELEMENT, scale: 0 };
}

/** A program may give bigints a `toJSON`, and may replace that of dates. */
function needsValues({ type, hasDates, hasBigInts }: Column, reader: Reader): boolean {
  if (type === undefined) return true;
  if (!hasDates) return hasBigInts && toJsonOf(0n) !== undefined;
  const date = new Date(0);
  return reader.timeOf(date, date.toJSON) === undefined;
}

function hasFarTime(times: Float64Array): boolean {
  for (let at = 0; at < times.length; at++) {
    const time = times[at]!;
    if (Math.abs(time) > MAX_GIVEN_TIME && isFarTime(time)) return true;
  }
  return false;
}

/** `hasFarTime` for 64-bit integers. It makes no bigint. */
function hasFarInteger(times: TypedArray): boolean {
  const words = new Uint32Array(times.buffer, times.byteOffset, 2 * times.length);
  const isSigned = times instanceof BigInt64Array;
  for (let at = 0; at < words.length; at += 2) {
    const high = words[at + 1]!;
    if (isFarTime((isSigned ? high | 0 : high) * WORD + words[at]!)) return true;
  }
  return false;
}
