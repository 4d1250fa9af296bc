// Arithmetic that WebAssembly lacks.

import { FIVES } from "./powers";

/** The high 64 bits of a 128-bit product. */
@inline
export function inlineMulHigh(a: u64, b: u64): u64 {
  const aLow = <u64>(<u32>a);
  const bLow = <u64>(<u32>b);
  const aHigh = a >> 32;
  const bHigh = b >> 32;
  const middle = aHigh * bLow + ((aLow * bLow) >> 32);
  return aHigh * bHigh + (middle >> 32) + ((aLow * bHigh + <u64>(<u32>middle)) >> 32);
}

/** The same as a call, where size matters more than speed. */
export function mulHigh(a: u64, b: u64): u64 {
  return inlineMulHigh(a, b);
}

/** 5^n, for n up to 27. */
@inline
export function powerOfFive(n: i32): u64 {
  return load<u64>((<usize>n) << 3, FIVES);
}

/** 10^n, for n up to 19. */
@inline
export function powerOfTen(n: i32): u64 {
  return powerOfFive(n) << n;
}

// A double is its significand times two to the power of its exponent.

export const HIDDEN_BIT: u64 = 1 << 52;

/** Holds for normal doubles without a sign. */
@inline
export function significandOf(bits: u64): u64 {
  return (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
}


@inline
export function exponentOf(bits: u64): i32 {
  return <i32>(bits >> 52) - 1075;
}
