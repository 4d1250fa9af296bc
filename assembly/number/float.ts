// Floats, with the shortest digits that identify them.

import { writeNull } from "../text/chars";
import { E15, writeDecimal } from "./decimal";
import { writeInteger, writeSign } from "./integer";
import { shortestDigits, shortestExponent } from "./schubfach";
import { HIDDEN_BIT, exponentOf, inlineMulHigh, powerOfFive, significandOf } from "./wide";

const SAFE_LIMIT: f64 = 9007199254740992;
const MIN_EXACT_EXPONENT = -84;

// A float32 is a double with 29 fewer bits and a higher least exponent.
const FLOAT32_SPARE_BITS = 29;
const FLOAT32_MIN_EXPONENT = -149;
const FLOAT64_MIN_EXPONENT = -1074;

let wroteNonFinite = false;

/** Whether a NaN or an infinity was written, as null, since the last call. */
@inline
export function takeNonFinite(): bool {
  const result = wroteNonFinite;
  wroteNonFinite = false;
  return result;
}


@inline
export function writeDouble(pos: usize, value: f64): usize {
  // Up to 2^53 an integer's own digits are its shortest.
  return trunc(value) == value && abs(value) < SAFE_LIMIT
    ? writeInteger(pos, <i64>value, false)
    : writeShortest(pos, value, false);
}

/** `value` must be one that a float32 can hold. */
@inline
export function writeFloat32(pos: usize, value: f64): usize {
  return value == 0 ? writeInteger(pos, 0, true) : writeShortest(pos, value, true);
}

/**
 * Writes any value but zero.
 *
 * The idea of the common case is from yy, Żmij and xjb. Scale the value by the
 * largest power of ten that keeps the gap between floats below 1. At most one
 * integer then rounds to the value, and if there is one it is the shortest
 * decimal. If there is none, the nearest tenth is. For the exponents handled
 * here the gap is exact as a 64-bit fraction, so one multiplication decides,
 * and an end of the interval, being an odd multiple of half the gap, is never
 * an integer.
 */
export function writeShortest(pos: usize, value: f64, isFloat32: bool): usize {
  const bits = reinterpret<u64>(abs(value));
  const spareBits = isFloat32 ? FLOAT32_SPARE_BITS : 0;
  const significand = significandOf(bits) >> spareBits;
  const exponent = exponentOf(bits) + spareBits;

  let head: u64 = 0;
  let last: u32 = 0;
  let point = 0;
  if (<u32>(exponent - MIN_EXACT_EXPONENT) < <u32>-MIN_EXACT_EXPONENT) {
    const scale = (-exponent * 78913) >> 18; // floor(log10(2^-exponent))
    const gap = powerOfFive(scale) << (64 + exponent + scale);
    const fraction = significand * gap;
    // Below a power of two the interval is narrower; only exact ones stay here.
    if (bits << 12 || !fraction) {
      const roundsUp = fraction + (gap >> 1) < fraction;
      const isShort = <bool>((<i32>roundsUp) | (<i32>(fraction < gap >> 1)));
      // A quarter is a tie that goes down, to the even digit.
      const half = ((<u64>1) << 59) - <u64>(fraction == 1 << 62);
      head = inlineMulHigh(significand, gap) + <u64>roundsUp;
      last = select<u32>(0, <u32>(((fraction >> 4) * 10 + half) >> 60), isShort);
      point = 16 - scale;
      if (isFloat32) {
        head = (head * 10 + last) * 10_000_000;
        last = 0;
        point -= 8;
      }
    }
  }
  if (!head) {
    if (!isFinite(value)) {
      wroteNonFinite = true;
      return writeNull(pos);
    }
    const digits = digitsOfAny(bits, isFloat32);
    head = digits / 10;
    last = <u32>(digits - head * 10);
    point = 17 + shortestExponent;
  }
  do {
    // Data makes this step unpredictable, so it has no branch.
    const isSmall = head < E15;
    head = select<u64>(head * 10 + last, head, isSmall);
    last = select<u32>(0, last, isSmall);
    point -= <i32>isSmall;
  } while (head < E15);
  return writeDecimal(writeSign(pos, value < 0), head, last, point);
}

function digitsOfAny(bits: u64, isFloat32: bool): u64 {
  const least = isFloat32 ? FLOAT32_MIN_EXPONENT : FLOAT64_MIN_EXPONENT;
  if (bits < HIDDEN_BIT) return shortestDigits(bits, least, false);
  const exponent = max(exponentOf(bits) + (isFloat32 ? FLOAT32_SPARE_BITS : 0), least);
  const significand = significandOf(bits) >> (exponent - exponentOf(bits));
  return shortestDigits(significand, exponent, !(bits << 12) && exponent > least);
}
