// Floors of logarithms, by fixed-point multiplication. Each is exact for every exponent of a
// double.

const LOG10_OF_2 = 1262611; // × 2^-22
const LOG10_OF_4_THIRDS = 524031; // × 2^-22
const LOG2_OF_10 = 1741647; // × 2^-19

/** floor(log10(2^e)), for e from -1100 to 1100. */
@inline
export function log10Pow2(e: i32): i32 {
  return (e * LOG10_OF_2) >> 22;
}

/** floor(log10(3/4 × 2^e)), for e from -1100 to 1100. */
@inline
export function log10ThreeQuartersPow2(e: i32): i32 {
  return (e * LOG10_OF_2 - LOG10_OF_4_THIRDS) >> 22;
}

/** floor(log2(10^e)), for e from -350 to 350. */
@inline
export function log2Pow10(e: i32): i32 {
  return (e * LOG2_OF_10) >> 19;
}
