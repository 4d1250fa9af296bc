// The option `decimals`. A float whose shortest form has too many decimals is rounded as by
// toFixed. It then loses its trailing zeros, and its sign if the result is zero.

import { Char, pair } from "../text/chars";
import { writeDecimal } from "./decimal";
import { writeFixed } from "./fixed";
import { MIN_PLAIN, writeDouble, writeFloat32 } from "./float";
import { writeSign } from "./integer";
import { shortestDigits, shortestExponent } from "./schubfach";
import { powerOfTen } from "./wide";

/** A scaled value below these limits is less than a quarter away from its scaled shortest form. */
const FLOAT64_CLOSE: f64 = 1e15;
const FLOAT32_CLOSE: f64 = 4e6;

/**
 * Usually one multiplication rounds the value correctly. A shortest form that is short enough comes
 * out unchanged, since it is the nearest integer. The product's own error cannot carry it across a
 * half, only exactly onto one, and that case takes the slow path.
 */
export function writeRounded(pos: usize, value: f64, isFloat32: bool, decimals: i32): usize {
  if (isFloat32) value = <f32>value;
  const size = abs(value);
  const scaled = size * <f64>(<i64>powerOfTen(decimals));
  const rounded = nearest(scaled);
  const close = isFloat32 ? FLOAT32_CLOSE : FLOAT64_CLOSE;
  if (size > MIN_PLAIN && scaled < close && abs(scaled - rounded) != 0.5) {
    return writeDecimal(writeSign(pos, value < 0 && rounded != 0), <i64>rounded, 0, 16 - decimals);
  }
  if (!isFinite(value) || !value || countDecimals(size, isFloat32) <= decimals) {
    return isFloat32 ? writeFloat32(pos, value) : writeDouble(pos, value);
  }

  let end = writeFixed(pos, value, decimals);
  if (decimals) {
    while (load<u8>(end - 1) == Char.Zero) end--;
    if (load<u8>(end - 1) == Char.Dot) end--;
  }
  if (end - pos != 2 || load<u16>(pos) != pair(Char.Minus, Char.Zero)) return end;
  store<u8>(pos, Char.Zero);
  return pos + 1;
}

/**
 * Counts the decimals of the shortest form. The count is negative for an integer that ends in
 * zeros.
 */
function countDecimals(size: f64, isFloat32: bool): i32 {
  let digits = shortestDigits(reinterpret<u64>(size), isFloat32);
  let decimals = -shortestExponent;
  for (; digits % 10 == 0; digits /= 10) decimals--;
  return decimals;
}
