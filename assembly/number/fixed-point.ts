// Formats integers that have some of their digits after a point: decimals of up to 256 bits, and
// seconds with their fractions.

import { Char, writeByte } from "../text/chars";
import { E8, ZEROS, eightDigits } from "./digits";
import { writeSign, writeUnsigned } from "./integer";
import { powerOfTen } from "./wide";

const MAX_SHORT_SCALE = 16;

/** An integer of 256 bits has at most 77 digits, which are found eight at a time. */
const LONG_DIGITS_BYTES = 80;


@lazy
const LONG_DIGITS = memory.data(LONG_DIGITS_BYTES, 8);

/** The magnitude of a long integer while it is divided, in 32-bit limbs, the lowest first. */
@lazy
const LIMBS = memory.data(32, 4);

/** How many digits the last `writeDecimalOfBytes` has written in all, or 0 if it has finished. */
export let digitsDone: u32 = 0;

/** Writes the point and `scale` digits, for `scale` up to 16. If that is 0, it writes nothing. */
export function writeFraction(pos: usize, fraction: u64, scale: i32): usize {
  if (!scale) return pos;
  if (scale > 8) {
    pos = writeFraction(pos, fraction / E8, scale - 8);
    fraction %= E8;
    scale = 8;
  } else {
    pos = writeByte(pos, Char.Dot);
  }
  store<u64>(pos, (eightDigits(fraction) | ZEROS) >> (64 - 8 * scale));
  return pos + scale;
}

/** Writes `n` / 10^`scale` with all its decimals, for `scale` up to 16. */
export function writeFixedPoint(pos: usize, n: u64, scale: i32): usize {
  const unit = powerOfTen(scale);
  const whole = n / unit;
  return writeFraction(writeUnsigned(pos, whole), n - whole * unit, scale);
}

/**
 * Writes the signed integer of `width` bytes at `from`, divided by 10^`scale`. A long one may stop
 * once the output reaches `limit`, and is continued by passing `digitsDone` as `done`.
 */
export function writeDecimalOfBytes(
  pos: usize,
  limit: usize,
  from: usize,
  width: usize,
  scale: i32,
  done: u32,
): usize {
  const isNegative = load<i8>(from + width - 1) < 0;
  if (!done) pos = writeSign(pos, isNegative);
  const low = width == 4 ? <i64>load<i32>(from) : load<i64>(from);
  let isShort = <u32>scale <= <u32>MAX_SHORT_SCALE && !done;
  for (let at: usize = 8; at < width; at += 8)
    if (load<i64>(from + at) != low >> 63) isShort = false;
  digitsDone = 0;
  if (isShort) return writeFixedPoint(pos, isNegative ? -low : low, scale);
  return writePlaces(pos, limit, findDigits(from, width, isNegative), scale, done);
}

/** Puts a long integer's digits at the end of LONG_DIGITS. Returns their number, which is 0 for 0. */
function findDigits(from: usize, width: usize, isNegative: bool): i32 {
  let carry = <u64>isNegative;
  for (let at: usize = 0; at < width; at += 4) {
    carry += <u64>(load<u32>(from + at) ^ -(<u32>isNegative));
    store<u32>(LIMBS + at, <u32>carry);
    carry >>= 32;
  }

  let count = 0;
  while (width) {
    let remainder: u64 = 0;
    for (let limb = LIMBS + width - 4; limb >= LIMBS; limb -= 4) {
      const dividend = (remainder << 32) | (<u64>load<u32>(limb));
      store<u32>(limb, <u32>(dividend / E8));
      remainder = dividend % E8;
    }
    count += 8;
    store<u64>(LONG_DIGITS + LONG_DIGITS_BYTES - count, eightDigits(remainder) | ZEROS);
    while (width && !load<u32>(LIMBS + width - 4)) width -= 4;
  }
  while (count && digitAt(count - 1) == Char.Zero) count--;
  return count;
}

/** The digit of LONG_DIGITS that counts 10^`place`. */
@inline
function digitAt(place: i32): i32 {
  return load<u8>(LONG_DIGITS + LONG_DIGITS_BYTES - 1 - place);
}

/** Writes at least one of `count` digits, or of the zeros that `scale` puts around them. */
function writePlaces(pos: usize, limit: usize, count: i32, scale: i32, done: u32): usize {
  const first = max(max(count - 1, scale), 0);
  const last = count ? min(scale, 0) : 0;
  let place = first - <i32>done;
  do {
    pos = writeByte(pos, <u32>place < <u32>count ? digitAt(place) : Char.Zero);
    if (place == scale && scale > 0) pos = writeByte(pos, Char.Dot);
  } while (--place >= last && pos < limit);
  if (place >= last) digitsDone = first - place;
  return pos;
}
