// Formats floats with the shortest digits that identify them, as JavaScript does. Each function
// handles the values that it is fast for, and passes the rest on to a more general one.

import { Char, pair, writeNull } from "../text/chars";
import { writeDecimal, writeFourDecimals } from "./decimal";
import { E16, ZEROS } from "./digits";
import { writeSign, writeSmall, writeUnsigned, writeWhole } from "./integer";
import { log10Pow2 } from "./logarithms";
import { shortestDigits, shortestExponent } from "./schubfach";
import { FLOAT32_SPARE_BITS, exponentOf, inlineMulHigh, powerOfFive, significandOf } from "./wide";

/** From here on every double, and every float32, is an integer. */
const FLOAT64_WHOLE: f64 = 0x10000000000000;
const FLOAT32_WHOLE: f64 = 0x800000;
/** Below this, JavaScript writes an exponent. */
export const MIN_PLAIN: f64 = 1e-6;

let wroteNonFinite = false;

/** Whether a NaN or an infinity was written, as null, since the last call. */
@inline
export function takeNonFinite(): bool {
  const result = wroteNonFinite;
  wroteNonFinite = false;
  return result;
}

export function writeDouble(pos: usize, value: f64): usize {
  const size = abs(value);
  if (!(size < FLOAT64_WHOLE)) return writeAny(pos, value, false);
  const digits = writeSign(pos, value < 0);
  if (trunc(size) == size) return writeWhole(digits, toInteger(size));

  // If a decimal with at most four places rounds to the value, it is the shortest form. With more
  // places, this branch would be taken at random for coordinates, and be mispredicted.
  const scaled = size * 1e4;
  if (size < 1e4 && nearest(scaled) / 1e4 == size)
    return writeFourDecimals(digits, toInteger(scaled));
  if (size < MIN_PLAIN) return writeAny(pos, value, false);
  const bits = reinterpret<u64>(size);
  return writeScaled(digits, significandOf(bits), exponentOf(bits));
}

/**
 * Rounds a value below FLOAT64_WHOLE to an integer. Adding that constant does the rounding, and is
 * faster than a conversion.
 */
@inline
function toInteger(size: f64): u64 {
  return reinterpret<u64>(size + FLOAT64_WHOLE) - reinterpret<u64>(FLOAT64_WHOLE);
}

/** Rounds `value` to a float32 first. */
export function writeFloat32(pos: usize, value: f64): usize {
  value = <f32>value;
  const size = abs(value);
  const bits = reinterpret<u64>(size);
  if (!(size > MIN_PLAIN && size < FLOAT32_WHOLE)) return writeAny(pos, value, true);
  const significand = significandOf(bits) >> FLOAT32_SPARE_BITS;
  return writeScaled(writeSign(pos, value < 0), significand, exponentOf(bits) + FLOAT32_SPARE_BITS);
}

/**
 * Shortest digits by one multiplication, an idea of yy, Żmij and xjb.
 *
 * Scale the value by the largest power of ten that keeps the gap between floats
 * below 1. At most one integer then rounds to the value, and if there is one it
 * is the shortest decimal. If there is none, the nearest tenth is.
 *
 * From MIN_PLAIN to where floats are whole, the gap is exact as a 64-bit
 * fraction; and an end of the interval, an odd multiple of half the gap, is
 * never an integer. The narrower interval below a power of two changes no result
 * in this range: the tests try every one.
 */
function writeScaled(pos: usize, significand: u64, exponent: i32): usize {
  const scale = log10Pow2(-exponent);
  const shift: u32 = exponent + scale; // negative, but shifts count modulo 64
  const gap = powerOfFive(scale) << shift;

  const fraction = significand * gap;
  const upperEnd = fraction + (gap >> 1);
  const head = inlineMulHigh(significand, gap) + <u64>(upperEnd < fraction);
  // A quarter ties down, to the even digit.
  const half = ((<u64>1) << 59) - <u64>(fraction == 1 << 62);
  const tenth = <u32>(((fraction >> 4) * 10 + half) >> 60);
  const last = select<u32>(0, tenth, upperEnd < gap);
  return writeDecimal(pos, head, last, 16 - scale);
}

function writeAny(pos: usize, value: f64, isFloat32: bool): usize {
  if (value == 0) return writeSmall(pos, 0);
  if (!isFinite(value)) {
    wroteNonFinite = true;
    return writeNull(pos);
  }
  pos = writeSign(pos, value < 0);
  let digits = shortestDigits(reinterpret<u64>(abs(value)), isFloat32);
  let point = 17 + shortestExponent;
  for (; digits < E16; point--) digits *= 10;

  const isScientific = point > 21 || point < -5;
  if (point > 16 && !isScientific) {
    store<u64>(writeUnsigned(pos, digits), ZEROS);
    return pos + point;
  }
  pos = writeDecimal(pos, digits / 10, <u32>(digits % 10), isScientific ? 1 : point);
  if (!isScientific) return pos;
  store<u16>(pos, pair(Char.E, point > 0 ? Char.Plus : Char.Minus));
  return writeSmall(pos + 2, abs(point - 1));
}
