// The two fast paths of `asRows`. Each adds whole rows to a token buffer, and returns how many rows
// it has added. It stops before a row that it cannot take.

import {
  MAX_GIVEN_TIME,
  ROWS_HEADER_BYTES,
  TOKEN_HEADER_BYTES,
  Token,
} from "../../../assembly/abi.js";
import { isFarTime } from "../../checks.js";
import { type TypedArray, viewOf } from "../../reader/typed-arrays.js";
import { firstNonFinite } from "../../values/parts.js";
import { UNIT_BYTES, unitsOf } from "../../wasm/text.js";
import type { TokenBuffer } from "../../wasm/token-buffer.js";
import { Cells, type Field } from "./row-fields.js";

/** The bytes of a token with a double. */
const NUMBER_BYTES = TOKEN_HEADER_BYTES + 8;

/**
 * For fields that all have a `head`. It copies a block of each column into one `Rows` token, and
 * the module loops over the rows. With `mustBeFinite`, it stops before a number that is not. It
 * also stops before a time that is too far.
 */
export function addBlock(
  tokens: TokenBuffer,
  fields: Field[],
  from: number,
  end: number,
  mustBeFinite: boolean,
): number {
  const headerBytes = ROWS_HEADER_BYTES + ((4 * fields.length + 7) & ~7);
  const rows = Math.min(end - from, Math.floor((tokens.room - headerBytes) / (8 * fields.length)));
  if (rows < 1) return 0;

  const { words, doubles, bigints, payload } = tokens;
  words[payload >> 2] = rows;
  words[(payload >> 2) + 1] = fields.length;
  for (let place = 0; place < fields.length; place++) {
    const { column, cells, head } = fields[place]!;
    const block = viewOf(cells as TypedArray, from, rows);
    const at = ((payload + headerBytes) >> 3) + place * rows;
    words[((payload + ROWS_HEADER_BYTES) >> 2) + place] = head;
    if (column.hasBigInts) bigints.set(block as BigInt64Array, at);
    else doubles.set(block as Float64Array, at);

    let good = rows;
    if (column.hasDates) good = countNearTimes(tokens, at, rows, column.hasBigInts);
    else if (mustBeFinite && !column.hasBigInts) good = firstNonFinite(block);
    if (good >= 0 && good < rows) return addBlock(tokens, fields, from, from + good, mustBeFinite);
  }
  tokens.addPayload(Token.Rows, headerBytes + 8 * rows * fields.length);
  return rows;
}

/** Counts the times from `doubles[at]` on that come before the first which is too far. */
function countNearTimes(
  { words, doubles }: TokenBuffer,
  at: number,
  count: number,
  areIntegers: boolean,
): number {
  for (let cell = at; cell < at + count; cell++) {
    const time = areIntegers
      ? words[2 * cell + 1]! * 2 ** 32 + (words[2 * cell]! >>> 0)
      : doubles[cell]!;
    if (Math.abs(time) > MAX_GIVEN_TIME && isFarTime(time)) return cell - at;
  }
  return count;
}

/**
 * For rows of finite numbers, strings, bools and nulls. It adds the tokens that `addScalar` would,
 * but keeps the buffer's state in variables, which takes half the time.
 *
 * Two things keep V8 from allocating for each float. Each kind of array has a load of its own, in a
 * `switch`, since a minifier merges the equal branches of an `if`. And each unary plus rules out
 * `undefined`, so that `number` can stay unboxed.
 */
export function addPlainRows(
  tokens: TokenBuffer,
  fields: Field[],
  from: number,
  end: number,
): number {
  const { words, doubles, takesAnyString } = tokens;
  const maxRowBytes = 2 * TOKEN_HEADER_BYTES + NUMBER_BYTES * fields.length;
  let { size, limit, text } = tokens;
  let row = from;
  rows: for (; row < end && size + maxRowBytes <= limit; row++) {
    let word = size >> 2;
    let rowText = text;
    let units = 0;
    words[word] = Token.OpenObject;
    word += 2;
    for (let place = 0; place < fields.length; place++, word += 2) {
      const { cells, kind, key, head } = fields[place]!;
      let number = NaN;
      switch (kind) {
        case Cells.Values: {
          const value = (cells as unknown[])[row];
          if (typeof value === "string" && takesAnyString) {
            words[word] = key.head | Token.Units;
            units += words[word + 1] = unitsOf(value);
            if (UNIT_BYTES * units > limit) break rows;
            rowText += value;
            continue;
          }
          if (typeof value === "boolean" || value === null) {
            words[word] =
              key.head | (value ? Token.True : value === null ? Token.Null : Token.False);
            continue;
          }
          if (typeof value === "number") number = +value;
          break;
        }
        case Cells.Int32: {
          const integer = (cells as unknown as Int32Array)[row];
          if (integer === undefined) break rows;
          words[word] = key.head | Token.Int32;
          words[word + 1] = integer;
          continue;
        }
        case Cells.Float64:
          number = +(cells as Float64Array)[row]!;
          break;
        case Cells.Float32:
          number = +(cells as Float32Array)[row]!;
          break;
        case Cells.OtherNumbers:
          number = +((cells as TypedArray)[row] as number);
      }

      if (!Number.isFinite(number) || (isFarTime(number) && fields[place]!.column.hasDates))
        break rows;
      words[word] = head || key.head | Token.Float;
      words[word + 1] = 8;
      word += 2;
      doubles[word >> 1] = number;
    }
    words[word] = Token.CloseObject;
    const rowEnd = (word << 2) + TOKEN_HEADER_BYTES;
    if (rowEnd > limit - UNIT_BYTES * units) break;
    size = rowEnd;
    limit -= UNIT_BYTES * units;
    text = rowText;
  }
  tokens.size = size;
  tokens.limit = limit;
  tokens.text = text;
  return row - from;
}
