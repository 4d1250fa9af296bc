// Lays out digits around a decimal point.

import { copy16 } from "../text/blocks";
import { Char, writeByte } from "../text/chars";
import { DIGITS, ZEROS, eightDigits, formatSixteen } from "./digits";

/** "0.000000" */
const ZERO_POINT: u64 = 0x3030303030302e30;

/**
 * Writes the 16 digits of `head` and then the digit `last`, with the point after `point` of them
 * (-6 to 16). Leading and trailing zeros are dropped.
 */
export function writeDecimal(pos: usize, head: u64, last: u32, point: i32): usize {
  const nonZeros = formatSixteen(head);
  const end = last ? 17 : 32 - clz(nonZeros);
  if (point > 0) {
    const start = ctz(nonZeros | (1 << (point - 1)));
    copy16(pos, DIGITS + start);
    pos += point - start;
    if (end <= point) return pos;
    pos = writeByte(pos, Char.Dot);
    copy16(pos, DIGITS + point);
    pos -= point;
  } else {
    store<u64>(pos, ZERO_POINT);
    pos += 2 - point;
    copy16(pos, DIGITS);
  }
  store<u8>(pos + 16, Char.Zero + last);
  return pos + end;
}

/** Writes n / 10,000, which is below 10,000 and not whole. Its digits fit one word. */
@inline
export function writeFourDecimals(pos: usize, n: u64): usize {
  const digits = eightDigits(n);
  const text = digits | ZEROS;
  const zeroBits = ctz((<u32>digits) | (1 << 24)) & 24; // the last whole digit always stays
  store<u32>(pos, (<u32>text) >> zeroBits);
  pos -= zeroBits >> 3;
  store<u64>(pos + 4, ((text >> 32) << 8) | Char.Dot);
  return pos + 9 - ((<usize>clz(digits)) >> 3);
}
