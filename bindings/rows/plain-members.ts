// The fast path for the members of a row that goes into no block, since it is too wide or is partly in
// plain arrays. It reads their cells straight from arrays, and calls no vector.

import { Flag, TOKEN_HEADER_BYTES, Token } from "../../assembly/abi.js";
import { isFarTime } from "../checks.js";
import type { Reader } from "../reader/reader.js";
import type { TypedArray } from "../reader/typed-arrays.js";
import { UNIT_BYTES, unitsOf } from "../wasm/text.js";
import { Holder, type Member } from "./member.js";

/** How the cells of a struct are written. */
export interface Members {
  readonly written: Member[];
  readonly omitsNulls: boolean;
  readonly opening: Token;
  readonly closing: Token;
}

/** A member of a row whose object is open. */
export interface Cursor {
  row: number;
  place: number;
}

/**
 * Adds members that are flat values in arrays or buffers, and moves the cursor past them. It goes on to
 * the next row up to `lastRow`, and stops at any other member, or once the buffer is full. It adds the
 * tokens that `addScalar` would, but keeps the buffer's state in variables, which takes half the time.
 *
 * Two things keep V8 from allocating for each float. Each kind of array has a load of its own, in a
 * `switch`, since a minifier merges the equal branches of an `if`. And each unary plus rules out
 * `undefined`, so that `number` can stay unboxed.
 */
export function addPlainMembers(
  { tokens, format }: Reader,
  { written: members, omitsNulls, opening, closing }: Members,
  cursor: Cursor,
  lastRow: number,
): void {
  const { words, doubles, bigints, takesAnyString } = tokens;
  let { size, limit, text } = tokens;
  let { row, place } = cursor;
  members: for (; size <= limit; place++) {
    if (place === members.length) {
      if (row === lastRow || !place) break;
      words[size >> 2] = closing;
      words[(size >> 2) + 2] = opening;
      size += 2 * TOKEN_HEADER_BYTES;
      row++;
      place = 0;
    }
    const { cells, holder, type, head, keyWords, validity } = members[place]!;
    let word = size >> 2;
    if (keyWords !== undefined) {
      if (size + 4 * keyWords.length > limit) break;
      for (let at = 0; at < keyWords.length; at++) words[word++] = keyWords[at]!;
    }
    const end = 4 * word + TOKEN_HEADER_BYTES;
    const bit = validity === undefined ? 1 : validity.peek(validity.bitmap!, row);
    if (bit < 0) break;
    if (bit === 0) {
      words[word] = head | Token.Null;
      if (!omitsNulls) size = end;
      continue;
    }

    let number: number;
    switch (holder) {
      case Holder.PlainArray: {
        const value = (cells as unknown[])[row];
        if (typeof value === "number") {
          number = +value;
          break;
        }
        if (typeof value === "string" && takesAnyString) {
          const units = unitsOf(value);
          if (end + UNIT_BYTES * units > limit) break members;
          words[word] = head | Token.Units;
          words[word + 1] = units;
          limit -= UNIT_BYTES * units;
          text += value;
        } else if (typeof value === "boolean" || value === null) {
          if (omitsNulls && value === null) continue;
          words[word] = head | (value ? Token.True : value === null ? Token.Null : Token.False);
        } else {
          break members;
        }
        size = end;
        continue;
      }
      case Holder.Int32: {
        const integer = (cells as unknown as Int32Array)[row];
        if (integer === undefined) break members;
        words[word] = head | Token.Int32;
        words[word + 1] = integer;
        size = end;
        continue;
      }
      case Holder.BigInts: {
        const integer = (cells as BigInt64Array)[row];
        if (integer === undefined) break members;
        words[word] = head | type;
        words[word + 1] = 8;
        bigints[end >> 3] = integer;
        size = end + 8;
        continue;
      }
      case Holder.Bytes: {
        const next = members[place]!.byteCells!.put(words, word, head, row, limit);
        if (!next) break members;
        size = next;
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
        break;
      default:
        break members;
    }

    if (type === Token.Date && isFarTime(number)) break;
    if (!Number.isFinite(number)) {
      // Optimized code in Node 20 may give a detached array its old `length`, so the cell is tested.
      if (format.flags & Flag.Finite || cells[row] === undefined) break;
      if (omitsNulls) continue;
    }
    words[word] = head | type;
    words[word + 1] = 8;
    doubles[end >> 3] = number;
    size = end + 8;
  }
  tokens.size = size;
  tokens.limit = limit;
  tokens.text = text;
  cursor.row = row;
  cursor.place = place;
}
