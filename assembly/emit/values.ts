// Writes the keys, short strings and 8-byte values that tokens hold.

import { Token } from "../abi";
import { usesDates, usesFloats } from "../features";
import { writeDateOfDouble } from "../number/date";
import { writeBigint } from "../number/integer";
import { copy16, copy32 } from "../text/blocks";
import { Char, pair } from "../text/chars";
import { isFloats } from "../tokens/token";
import { Cursor } from "./cursor";

/** For `Flag.Quote64`: whether the integers in the tokens had 64 bits before they were widened. */
let areIntegers64Bit = false;


@inline
export function setIntegerWidth(is64Bit: bool): void {
  areIntegers64Bit = is64Bit;
}


@inline
export function writeKey(pos: usize, key: usize, size: usize): usize {
  store<u8>(pos, Char.Quote);
  copy32(pos + 1, key);
  if (size > 32) copy16(pos + 33, key + 32);
  store<u16>(pos + size, pair(Char.Quote, Char.Colon), 1);
  return pos + size + 3;
}

/** Writes a string that `isShortAndPlain`. */
@inline
export function writeShortString(pos: usize, text: usize, size: usize): usize {
  store<u8>(pos, Char.Quote);
  copy32(pos + 1, text);
  store<u8>(pos + size, Char.Quote, 1);
  return pos + size + 2;
}

/** Writes the 8-byte value at `from`, as a token of this type holds it. */
@inline
export function writeNumber(cursor: Cursor, pos: usize, type: Token, from: usize): usize {
  if (usesFloats && isFloats(type))
    return cursor.writeFloat(pos, load<f64>(from), type == Token.Float32);
  if (usesFloats && usesDates && type == Token.Date) return writeDateOfDouble(pos, load<f64>(from));
  const isQuoted = cursor.quotesInteger(areIntegers64Bit);
  return writeBigint(pos, load<i64>(from), type == Token.Unsigned, isQuoted);
}
