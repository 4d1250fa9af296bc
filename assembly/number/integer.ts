// Integers, eight digits at a time.

import { Char } from "../text/chars";

export const E8: u64 = 100_000_000;

/** Turns a word of digit values into their characters. */
export const ZEROS: u64 = 0x3030303030303030;

/**
 * The eight digits of `n` < 10^8 as values, the first in the lowest byte. Each
 * step halves every group in the word at once, dividing by a multiplication.
 */
@inline
export function inlineEightDigits(n: u64): u64 {
  const fours = (n << 32) - ((n * 109951163) >> 40) * ((10000 << 32) - 1);
  const twos = (fours << 16) - (((fours * 10486) >> 20) & 0x7f0000007f) * ((100 << 16) - 1);
  return (twos << 8) - (((twos * 103) >> 10) & 0x000f000f000f000f) * ((10 << 8) - 1);
}

/** Writes the last `count` digits of `n` < 10^8, where `count` is 1 to 8. */
export function writeDigits(pos: usize, n: u64, count: i32): usize {
  store<u64>(pos, (inlineEightDigits(n) | ZEROS) >> ((<u64>(8 - count)) << 3));
  return pos + count;
}

export function writeUnsigned(pos: usize, n: u64): usize {
  let head = n;
  let groups = 0;
  for (; head >= E8; groups++) head /= E8;

  const digits = inlineEightDigits(head);
  const zeroBits = ctz(digits | (1 << 56)) & 56; // the last digit always stays
  store<u64>(pos, (digits | ZEROS) >> zeroBits);
  pos += 8 - ((<usize>zeroBits) >> 3);

  if (groups == 2) pos = writeDigits(pos, (n / E8) % E8, 8);
  return groups ? writeDigits(pos, n % E8, 8) : pos;
}


@inline
export function writeSign(pos: usize, isNegative: bool): usize {
  store<u8>(pos, Char.Minus);
  return pos + <usize>isNegative;
}


@inline
export function writeInteger(pos: usize, bits: i64, isUnsigned: bool): usize {
  const isNegative = !isUnsigned && bits < 0;
  return writeUnsigned(writeSign(pos, isNegative), isNegative ? -bits : bits);
}
