import { copy16 } from "../text/blocks";
import { Char, writeByte } from "../text/chars";
import { DIGITS, E8, E16, ZEROS, eightDigits, formatSixteen } from "./digits";

/** For `writeDigits`: the bit of the first digit that is written even if it is a leading zero. */
const enum Keep {
  One = 1 << 15,
  Eight = 1 << 8,
}

/** Writes `n` < 10^16 without leading zeros, except those that `keep` asks for. */
function writeDigits(pos: usize, n: u64, keep: Keep): usize {
  const start = ctz(formatSixteen(n) | keep);
  copy16(pos, DIGITS + start);
  return pos + 16 - start;
}

/** Writes `n` < 10^16. */
@inline
export function writeSmall(pos: usize, n: u64): usize {
  return writeDigits(pos, n, Keep.One);
}

/** Writes upper × 10^8 + lower, where `upper` is not 0. */
export function writeJoined(pos: usize, upper: u64, lower: u64): usize {
  return writeDigits(writeSmall(pos, upper), lower, Keep.Eight);
}

/**
 * Writes any `u64`. Without SIMD it writes eight digits at a time, since sixteen at once would be
 * no faster.
 */
export function writeUnsigned(pos: usize, n: u64): usize {
  if (n >= E8) {
    if (ASC_FEATURE_SIMD) return n < E16 ? writeSmall(pos, n) : writeJoined(pos, n / E8, n % E8);
    pos = writeUnsigned(pos, n / E8);
  }
  const digits = eightDigits(n < E8 ? n : n % E8);
  return writeWord(pos, digits, n < E8 ? leadingZeroBits(digits) : 0);
}


@inline
export function writeSign(pos: usize, isNegative: bool): usize {
  store<u8>(pos, Char.Minus);
  return pos + <usize>isNegative;
}

export function writeBigint(pos: usize, bits: i64, isUnsigned: bool, isQuoted: bool): usize {
  const isNegative = !isUnsigned && bits < 0;
  if (isQuoted) pos = writeByte(pos, Char.Quote);
  pos = writeUnsigned(writeSign(pos, isNegative), isNegative ? -bits : bits);
  return isQuoted ? writeByte(pos, Char.Quote) : pos;
}


@inline
export function writeInt32(pos: usize, value: i32): usize {
  return writeWhole(writeSign(pos, value < 0), <u32>abs(value));
}

/** Like `writeSmall`, but inlined for up to eight digits. */
@inline
export function writeWhole(pos: usize, n: u64): usize {
  if (n >= E8) return writeSmall(pos, n);
  const digits = eightDigits(n);
  return writeWord(pos, digits, leadingZeroBits(digits));
}

/** The bits of the leading zeros in a word of `eightDigits`. The last digit never counts as one. */
@inline
function leadingZeroBits(digits: u64): u64 {
  return ctz(digits | (1 << 56)) & 56;
}

/** Writes a word of `eightDigits`, without its first `skippedBits`. */
@inline
function writeWord(pos: usize, digits: u64, skippedBits: u64): usize {
  store<u64>(pos, (digits | ZEROS) >> skippedBits);
  return pos + 8 - ((<usize>skippedBits) >> 3);
}
