// Floats with a fixed number of decimals, exactly as toFixed gives them.

import { Char } from "../text/chars";
import { writeDouble } from "./float";
import { E8 } from "./digits";
import { writeJoined, writeSign, writeUnsigned } from "./integer";
import { exponentOf, mulHigh, powerOfTen, significandOf } from "./wide";

/** From here on, toFixed gives the shortest digits and an exponent. */
const FIXED_LIMIT: f64 = 1e21;

/** `decimals` is at most 15. Writes up to 38 bytes. */
export function writeFixed(pos: usize, value: f64, decimals: i32): usize {
  const size = abs(value);
  if (!(size < FIXED_LIMIT)) return writeDouble(pos, value);
  pos = writeSign(pos, value < 0);

  const one = powerOfTen(decimals);
  const fraction = scaleFraction(size - floor(size), one);
  pos = size < 1e18 ? writeUnsigned(pos, <i64>size + <i64>(fraction == one)) : writeHuge(pos, size);
  if (!decimals) return pos;

  // Adding `one` keeps the fraction's leading zeros. The point then overwrites that extra digit.
  const end = writeUnsigned(pos, one + fraction);
  store<u8>(pos, Char.Dot);
  return end;
}

/**
 * Returns fraction × one, rounded half up. Only the bit after the result decides the rounding, so
 * the product's high word is enough.
 */
function scaleFraction(fraction: f64, one: u64): u64 {
  const bits = reinterpret<u64>(fraction);
  const product = mulHigh(significandOf(bits) << 11, one << 13);
  const shift = 11 + 13 - 64 - exponentOf(bits) - 1;
  return shift < 64 ? ((product >> shift) + 1) >> 1 : 0;
}

/** Writes every digit of an integer that may be too large for 64 bits. */
function writeHuge(pos: usize, size: f64): usize {
  const bits = reinterpret<u64>(size);
  const significand = significandOf(bits);
  const exponent = exponentOf(bits);
  const low = (significand % E8) << exponent;
  return writeJoined(pos, ((significand / E8) << exponent) + low / E8, low % E8);
}
