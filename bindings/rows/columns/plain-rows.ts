// The fast path for rows that are partly in plain arrays, or too wide for a block.

import { TOKEN_HEADER_BYTES, Token } from "../../../assembly/abi.js";
import { isFarTime } from "../../checks.js";
import type { Reader } from "../../reader/reader.js";
import { type TypedArray, typedArrayClass } from "../../reader/typed-arrays.js";
import { UNIT_BYTES, unitsOf } from "../../wasm/text.js";
import type { TokenBuffer } from "../../wasm/token-buffer.js";
import type { Member } from "../member.js";
import type { ColumnVector } from "./vector.js";

/** The bytes of a token with a double. */
const NUMBER_BYTES = TOKEN_HEADER_BYTES + 8;

/** What holds a column's cells. */
const enum Holder {
  PlainArray,
  Float64,
  Float32,
  /** An Int32Array, unless it has dates. */
  Int32,
  /** Any other typed array of numbers. */
  OtherNumbers,
}

/** A column, as the loop over rows needs it. */
export interface PlainColumn {
  readonly cells: TypedArray | unknown[];
  readonly holder: Holder;
  /** The bits of a token's head that name the column's key. */
  readonly key: number;
  /** The type of the token for a double. */
  readonly type: Token;
}

/** Returns undefined if the loop cannot take one of the columns. */
export function plainColumnsOf(members: Member[], reader: Reader): PlainColumn[] | undefined {
  const columns = [];
  for (const member of members) {
    const vector = member.vector as ColumnVector;
    const { cells, hasBigInts, hasDates, type = Token.Float } = vector.column;
    const key = member.keyIn(reader).head;
    if (!key || hasBigInts || (hasDates && vector.layout.needsValues)) return undefined;
    columns.push({
      cells,
      holder: holderOf(cells, hasDates),
      key,
      type: hasDates ? Token.Date : type,
    });
  }
  return columns;
}

function holderOf(cells: TypedArray | unknown[], hasDates: boolean): Holder {
  const name = typedArrayClass(cells);
  if (!name) return Holder.PlainArray;
  if (name === "Int32Array" && !hasDates) return Holder.Int32;
  if (name === "Float32Array") return Holder.Float32;
  return name === "Float64Array" ? Holder.Float64 : Holder.OtherNumbers;
}

/**
 * Adds rows of finite numbers, strings, bools and nulls, and returns how many. It stops before any
 * other row. It adds the tokens that `addScalar` would,
 * but keeps the buffer's state in variables, which takes half the time.
 *
 * Two things keep V8 from allocating for each float. Each kind of array has a load of its own, in a
 * `switch`, since a minifier merges the equal branches of an `if`. And each unary plus rules out
 * `undefined`, so that `number` can stay unboxed.
 */
export function addPlainRows(
  tokens: TokenBuffer,
  columns: PlainColumn[],
  from: number,
  end: number,
): number {
  const { words, doubles, takesAnyString } = tokens;
  const maxRowBytes = 2 * TOKEN_HEADER_BYTES + NUMBER_BYTES * columns.length;
  let { size, limit, text } = tokens;
  let row = from;
  rows: for (; row < end && size + maxRowBytes <= limit; row++) {
    let word = size >> 2;
    let rowText = text;
    let units = 0;
    words[word] = Token.OpenObject;
    word += 2;
    for (let place = 0; place < columns.length; place++, word += 2) {
      const { cells, holder, key, type } = columns[place]!;
      let number = NaN;
      switch (holder) {
        case Holder.PlainArray: {
          const value = (cells as unknown[])[row];
          if (typeof value === "string" && takesAnyString) {
            words[word] = key | Token.Units;
            units += words[word + 1] = unitsOf(value);
            if (UNIT_BYTES * units > limit) break rows;
            rowText += value;
            continue;
          }
          if (typeof value === "boolean" || value === null) {
            words[word] = key | (value ? Token.True : value === null ? Token.Null : Token.False);
            continue;
          }
          if (typeof value === "number") number = +value;
          break;
        }
        case Holder.Int32: {
          const integer = (cells as unknown as Int32Array)[row];
          if (integer === undefined) break rows;
          words[word] = key | Token.Int32;
          words[word + 1] = integer;
          continue;
        }
        case Holder.Float64:
          number = +(cells as Float64Array)[row]!;
          break;
        case Holder.Float32:
          number = +(cells as Float32Array)[row]!;
          break;
        case Holder.OtherNumbers:
          number = +((cells as TypedArray)[row] as number);
      }

      if (!Number.isFinite(number) || (isFarTime(number) && type === Token.Date)) break rows;
      words[word] = key | type;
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
