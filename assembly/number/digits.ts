// Sixteen digits at once. Each step halves every group of digits, 8 → 4 → 2 → 1,
// and divides all the groups by one multiplication.

export const E8: u64 = 100_000_000;
export const E16: u64 = E8 * E8;

/**
 * Where `formatSixteen` puts its characters. A block that is read from here may run 16 bytes past
 * them.
 */
export const DIGITS = memory.data(32, 16);

/** "00000000" */
export const ZEROS: u64 = 0x3030303030303030;

// n × BY_100 >> 19 is n / 100 below 10,000, and n × BY_10 >> 10 is n / 10 below 100.
const BY_100 = 5243;
const BY_10 = 103;

// With the quotient q, (n << bits) - q × SPLIT has q in its low half and the remainder above.
const SPLIT_10000: u64 = (10000 << 32) - 1;
const SPLIT_100 = (100 << 16) - 1;
const SPLIT_10 = (10 << 8) - 1;

/**
 * The same constants, for 32-bit lanes. A splat from memory is one instruction, and a vector
 * constant is four.
 */
@lazy
const LANES = memory.data<u32>([
  BY_100,
  SPLIT_100,
  BY_10 * 0x10001,
  SPLIT_10 * 0x10001,
  0x30303030,
]);

/**
 * Puts the 16 digits of `n` < 10^16 at DIGITS. Returns a mask of the digits that are not zero, with
 * the first digit in bit 0.
 */
@inline
export function formatSixteen(n: u64): i32 {
  const upper = n / E8;
  const lower = n - upper * E8;
  if (!ASC_FEATURE_SIMD) return formatEight(DIGITS, upper) | (formatEight(DIGITS + 8, lower) << 8);
  const fours = i64x2.replace_lane(i64x2.splat(toFours(upper)), 1, toFours(lower));
  const hundreds = i32x4.shr_u(i32x4.dot_i16x8_s(fours, lanes(0)), 19);
  const twos = i32x4.sub(i32x4.shl(fours, 16), i32x4.mul(hundreds, lanes(1)));
  const tens = i16x8.shr_u(i16x8.mul(twos, lanes(2)), 10);
  const ones = i16x8.sub(i16x8.shl(twos, 8), i16x8.mul(tens, lanes(3)));
  const zeros = lanes(4);
  const text = v128.or(ones, zeros);
  v128.store(DIGITS, text);
  return i8x16.bitmask(i8x16.gt_s(text, zeros));
}


@inline
function lanes(index: usize): v128 {
  return v128.load32_splat(LANES + 4 * index);
}


@inline
function toFours(n: u64): u64 {
  return (n << 32) - ((n * 109951163) >> 40) * SPLIT_10000;
}

/** The digits of `n` < 10^8 as values, the first in the lowest byte. */
@inline
export function eightDigits(n: u64): u64 {
  const fours = toFours(n);
  const twos = (fours << 16) - (((fours * BY_100) >> 19) & 0x7f0000007f) * SPLIT_100;
  return (twos << 8) - (((twos * BY_10) >> 10) & 0x000f000f000f000f) * SPLIT_10;
}

function formatEight(pos: usize, n: u64): i32 {
  const ones = eightDigits(n);
  store<u64>(pos, ones | ZEROS);
  // Adding 15 carries into bit 4 of every byte but a zero; the product gathers those bits.
  const carries = ((ones + 0x0f0f0f0f0f0f0f0f) >> 4) & 0x0101010101010101;
  return <i32>((carries * 0x0102040810204080) >> 56);
}
