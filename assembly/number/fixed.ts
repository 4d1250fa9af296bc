// Floats with a fixed number of decimals, exactly as toFixed gives them.

import { Char, writeByte } from "../text/chars";
import { writeShortest } from "./float";
import { E8, writeDigits, writeSign, writeUnsigned } from "./integer";
import { exponentOf, mulHigh, powerOfTen, significandOf } from "./wide";

/** From here on, toFixed gives the shortest digits and an exponent. */
const FIXED_LIMIT: f64 = 1e21;

/** `decimals` is at most 15. Writes up to 38 bytes. */
export function writeFixed(pos: usize, value: f64, decimals: i32): usize {
  const size = abs(value);
  if (!(size < FIXED_LIMIT)) return writeShortest(pos, value, false);
  pos = writeSign(pos, value < 0);

  const one = powerOfTen(decimals);
  const fraction = scaleFraction(size - floor(size), one);
  pos = size < 1e18 ? writeUnsigned(pos, <i64>size + <i64>(fraction == one)) : writeHuge(pos, size);
  if (!decimals) return pos;

  const digits = fraction == one ? 0 : fraction;
  pos = writeByte(pos, Char.Dot);
  if (decimals <= 8) return writeDigits(pos, digits, decimals);
  return writeDigits(writeDigits(pos, digits / E8, decimals - 8), digits % E8, 8);
}

/** fraction × one, rounded half up. Only the bit behind the result decides, so the high word is enough. */
function scaleFraction(fraction: f64, one: u64): u64 {
  const bits = reinterpret<u64>(fraction);
  const product = mulHigh(significandOf(bits) << 11, one << 13);
  const shift = 11 + 13 - 64 - exponentOf(bits) - 1;
  return shift < 64 ? ((product >> shift) + 1) >> 1 : 0;
}

/** Every digit of an integer that may be too large for 64 bits. */
function writeHuge(pos: usize, size: f64): usize {
  const bits = reinterpret<u64>(size);
  const significand = significandOf(bits);
  const exponent = exponentOf(bits);
  const low = (significand % E8) << exponent;
  return writeDigits(writeUnsigned(pos, ((significand / E8) << exponent) + low / E8), low % E8, 8);
}
