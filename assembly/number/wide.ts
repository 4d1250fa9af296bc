// Arithmetic that WebAssembly lacks, and the parts of a double.

import { TENS } from "./powers";

/** 5^0 to 5^27: every power of five that fits 64 bits. */
const FIVE_COUNT = 28;
const FIVES = memory.data(FIVE_COUNT * 8, 8);

/**
 * The address of the table in powers.ts. Only `initPowers` refers to that table, so a program with
 * no floats does not carry it.
 */
export let tens: usize = 0;

/**
 * Call once before any float is written. The powers of five are computed, since the loop is smaller
 * than a table.
 */
export function initPowers(): void {
  tens = TENS;
  for (let n = 0, power: u64 = 1; n < FIVE_COUNT; n++, power *= 5) store<u64>(FIVES + 8 * n, power);
}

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

/** Like `inlineMulHigh`, but as a call, for where size matters more than speed. */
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

/** A float32 is a double that leaves this many bits of the significand unused. */
export const FLOAT32_SPARE_BITS = 29;

/** The significand of a double that is positive and normal. */
@inline
export function significandOf(bits: u64): u64 {
  return (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
}


@inline
export function exponentOf(bits: u64): i32 {
  return <i32>(bits >> 52) - 1075;
}
