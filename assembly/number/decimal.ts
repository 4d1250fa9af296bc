// Lays out a float's digits as Number.prototype.toString does.

import { Char, pair, writeByte } from "../text/chars";
import { E8, ZEROS, inlineEightDigits, writeUnsigned } from "./integer";

/** The least number of 16 digits. */
export const E15: u64 = 1_000_000_000_000_000;

/** "0.000000" */
const ZERO_POINT: u64 = 0x3030303030302e30;

/**
 * Writes the 16 digits of `head` and the digit `last`, less trailing zeros,
 * with the decimal point behind `point` of them.
 */
@inline
export function writeDecimal(pos: usize, head: u64, last: u32, point: i32): usize {
  const upper = head / E8;
  const first = inlineEightDigits(upper);
  const second = inlineEightDigits(head - upper * E8);
  const zeroBits = select<i64>(clz(second), 64 + clz(first), second != 0);
  const count = select<i32>(17, 16 - ((<i32>zeroBits) >> 3), last != 0);

  if (<u32>(point + 5) <= 5) {
    store<u64>(pos, ZERO_POINT);
    pos += 2 - point;
    storeDigits(pos, first, second, last);
    return pos + count;
  }
  // Leave one byte, into which the digits before the point then move.
  storeDigits(pos + 1, first, second, last);
  if (<u32>point >= <u32>min(count, 8)) return finishLong(pos, count, point);
  const shift = (<u64>point) << 3;
  const whole = ((<u64>1) << shift) - 1;
  const text = first | ZEROS;
  store<u64>(pos, (text & whole) | ((text & ~whole) << 8) | ((<u64>Char.Dot) << shift));
  return pos + count + 1;
}


@inline
function storeDigits(pos: usize, first: u64, second: u64, last: u32): void {
  store<u64>(pos, first | ZEROS);
  store<u64>(pos, second | ZEROS, 8);
  store<u64>(pos, last | ZEROS, 16);
}

/** Places the point, or an exponent, given `count` digits and then zeros at `pos + 1`. */
function finishLong(pos: usize, count: i32, point: i32): usize {
  const isScientific = <u32>point > 21;
  const whole = isScientific ? 1 : point;
  for (let i = 0; i < whole; i++) store<u8>(pos + i, load<u8>(pos + i, 1));
  pos = writeByte(pos + whole, Char.Dot);
  pos += count > whole ? count - whole : -1;
  if (!isScientific) return pos;
  store<u16>(pos, pair(Char.E, point > 0 ? Char.Plus : Char.Minus));
  return writeUnsigned(pos + 2, abs(point - 1));
}
