// The option `omitNulls`: what is written as null, although it is not one.

import { Cell, Field, Flag } from "../../assembly/abi.js";
import { isOmitted, isRawJson, unbox } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import { Wrapper } from "../sources/wrapper.js";
import { RawWrapper } from "../values/raw.js";
import { SlowPath } from "../values/slow-path.js";
import { NodeBase, inspect } from "../wasm/node-base.js";
import { formatted } from "./formatted.js";
import type { CellFormat } from "./layout.js";
import { type Span, integerAt } from "./spans.js";

/** The exponent's bits among the top 16 of a float, by its width. All are set in NaN and the infinities. */
const EXPONENTS: Record<number, number> = { 2: 0x7c00, 4: 0x7f80, 8: 0x7ff0 };

/** A time with fewer seconds is sure to lie within the range of a `Date`. */
const NEAR_SECONDS = 8e12;

const DAY_SECONDS = 86_400;
const BLANKS = [0x20, 0x09, 0x0a, 0x0d];
const NULL = [0x6e, 0x75, 0x6c, 0x6c];

/** Whether a cell of this type may be written as null, even if its validity bit is set. */
export function mayHideNull(type: Cell): boolean {
  return type === Cell.Null || type === Cell.Json || isFloat(type) || isMoment(type);
}

function isFloat(type: Cell): boolean {
  return type === Cell.Float || type === Cell.Milliseconds;
}

function isMoment(type: Cell): boolean {
  return type === Cell.Date || type === Cell.Timestamp || type === Cell.UtcTimestamp;
}

/** Whether a flat cell's bytes are written as null. */
export function isNullSpan(
  reader: Reader,
  format: CellFormat,
  { bytes, start, end }: Span,
): boolean {
  const { type, width, scale } = format;
  if (type === Cell.Json) return isNullJson(bytes, start, end);
  if (type === Cell.Null) return true;
  // `nonFinite: "error"` refuses such a cell instead, unless it is an invalid date.
  if (reader.format.flags & Flag.Finite && type !== Cell.Milliseconds) return false;
  if (isFloat(type)) {
    const exponent = EXPONENTS[width]!;
    return (((bytes[end - 1]! << 8) | bytes[end - 2]!) & exponent) === exponent;
  }
  if (!isMoment(type)) return false;
  const high = Math.abs(integerAt(bytes, end - 4, 4, true)) + 1;
  if (high * secondsOfHighWord(format) < NEAR_SECONDS) return false;
  return formatted(reader.job.core, type, bytes.subarray(start, end), scale) === "null";
}

/** The seconds that one unit of a time's highest 32 bits stands for. */
function secondsOfHighWord({ type, width, scale }: CellFormat): number {
  if (type === Cell.Date) return width === 4 ? DAY_SECONDS : 2 ** 32 / 1e3;
  return 2 ** 32 / (scale === 0 ? 1 : scale === 3 ? 1e3 : scale === 6 ? 1e6 : 1e9);
}

function isNullJson(bytes: Uint8Array, start: number, end: number): boolean {
  while (start < end && BLANKS.includes(bytes[start]!)) start++;
  while (start < end && BLANKS.includes(bytes[end - 1]!)) end--;
  return end - start === NULL.length && NULL.every((letter, at) => bytes[start + at] === letter);
}

/** Whether a value is written as null. Its `toJSON` is not applied, but an invalid date counts. */
export function isNullValue(reader: Reader, value: unknown): boolean {
  if (typeof value === "number")
    return !Number.isFinite(value) && !(reader.format.flags & Flag.Finite);
  if (typeof value !== "object" || !value) return value === null;
  if (value instanceof RawWrapper) return value.content.trim() === "null";
  if (value instanceof Wrapper) return Number.isNaN(value.content); // a date's milliseconds
  if (value instanceof NodeBase) return inspect(value, Field.IsNull) === 1;
  if (value instanceof Number) return isNullValue(reader, unbox(value));
  if (isRawJson(value)) return value.rawJSON === "null";
  return value instanceof Date && Number.isNaN(reader.timeOf(value, value.toJSON));
}

/** Reads a member that is left out if it turns out to be null, as after a `toJSON` or a promise. */
export class NonNullPath extends SlowPath {
  protected override isLeftOut(value: unknown): boolean {
    return isOmitted(value) || isNullValue(this.reader, value);
  }
}
