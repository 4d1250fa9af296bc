// The shortest decimal of any float, by Raffaello Giulietti's Schubfach ("The
// Schubfach way to render doubles"). float.ts has a faster way for most values.

import { log10Pow2, log10ThreeQuartersPow2, log2Pow10 } from "./logarithms";
import { FIRST_EXPONENT, STRIDE } from "./powers";
import {
  FLOAT32_SPARE_BITS,
  HIDDEN_BIT,
  exponentOf,
  mulHigh,
  powerOfFive,
  significandOf,
  tens,
} from "./wide";

const FLOAT32_MIN_EXPONENT = -149;
const FLOAT64_MIN_EXPONENT = -1074;

/** The power of ten that the last result of `shortestDigits` is to be multiplied by. */
export let shortestExponent = 0;

// The 128 leading bits of the power of ten in use.
let powerHigh: u64 = 0;
let powerLow: u64 = 0;

/**
 * Computes 10^n from the table. Truncation loses less than 4 in the last place, so adding 4 makes
 * it an overestimate, by no more than the paper's 126-bit powers are.
 */
function loadPower(n: i32): void {
  const entry = tens + ((<u32>(n - FIRST_EXPONENT) / STRIDE) << 4);
  let five = powerOfFive(<u32>(n - FIRST_EXPONENT) % STRIDE);
  five <<= clz(five);
  const carried = mulHigh(load<u64>(entry, 8), five);
  let low = load<u64>(entry) * five + carried;
  let high = mulHigh(load<u64>(entry), five) + <u64>(low < carried);
  if (<i64>high >= 0) {
    high = (high << 1) | (low >> 63);
    low <<= 1;
  }
  powerLow = low + 4;
  powerHigh = high + <u64>(powerLow < 4);
}

/** The integer part of n × the power, made odd if there is a fraction. */
function scaleToOdd(n: u64): u64 {
  const carried = mulHigh(powerLow, n);
  const fraction = powerHigh * n + carried;
  return (mulHigh(powerHigh, n) + <u64>(fraction < carried)) | (<u64>(fraction != 0));
}

/** The digits of the shortest decimal that rounds to the positive, finite float with these bits. */
export function shortestDigits(bits: u64, isFloat32: bool): u64 {
  const minExponent = isFloat32 ? FLOAT32_MIN_EXPONENT : FLOAT64_MIN_EXPONENT;
  const exponent = max(exponentOf(bits) + (isFloat32 ? FLOAT32_SPARE_BITS : 0), minExponent);
  const significand =
    bits < HIDDEN_BIT ? bits : significandOf(bits) >> (exponent - exponentOf(bits));
  // Below a power of two, floats lie twice as close.
  const isLopsided = !(bits << 12) && exponent > minExponent;

  const k = isLopsided ? log10ThreeQuartersPow2(exponent) : log10Pow2(exponent);
  const shift = <u64>(exponent + log2Pow10(-k) + 1);
  shortestExponent = k;
  loadPower(-k);

  // The value and the ends of its rounding interval, in quarters of a digit.
  const quarters = significand << 2;
  const isOdd = significand & 1;
  const lower = scaleToOdd((quarters - 2 + <u64>isLopsided) << shift) + isOdd;
  const value = scaleToOdd(quarters << shift);
  const upper = scaleToOdd((quarters + 2) << shift) - isOdd;

  const below = value >> 2;
  const round = (below / 10) * 10;
  if (lower <= round << 2) return round;
  if ((round + 10) << 2 <= upper) return round + 10;
  if (lower > below << 2) return below + 1;
  if ((below + 1) << 2 > upper) return below;
  return (value + 1 + (below & 1)) >> 2; // the nearer; on a tie, the even
}
