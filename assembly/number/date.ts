// Formats times as JavaScript's Date#toJSON does, with integer arithmetic alone.

import { Char, pair, writeByte, writeNull } from "../text/chars";

/** A date lies at most this many milliseconds from 1970. */
const MAX_TIME: i64 = 8_640_000_000_000_000;
const DAY: u64 = 86_400_000;

// The calendar repeats every 400 years. Counting from 1 March of a year that is a multiple
// of 400 and lies before every date keeps all numbers positive, and puts leap days last.
const ERA_DAYS: u32 = 146_097;
const ERAS_BEFORE_YEAR_0: u32 = 700;
const DAYS_BEFORE_1970: u32 = ERAS_BEFORE_YEAR_0 * ERA_DAYS + 719_468;

/** "00-00-00" and "00:00:00" */
const DASHES: u64 = 0x30302d30302d3030;
const COLONS: u64 = 0x30303a30303a3030;

/**
 * Writes up to 29 bytes, with the quotes, or null for a time that is out of range. The day is
 * found by the Euclidean affine functions of Cassio Neri and Lorenz Schneider.
 */
export function writeDate(pos: usize, time: i64): usize {
  if (<u64>(time + MAX_TIME) > <u64>(2 * MAX_TIME)) return writeNull(pos);
  const shifted = <u64>time + DAYS_BEFORE_1970 * DAY;
  const quarterDays = 4 * <u32>(shifted / DAY) + 3;
  const inCentury = (quarterDays % ERA_DAYS) | 3;
  const dayOfYear = (inCentury % 1461) / 4;
  const inMonths = 2141 * dayOfYear + 197_913; // the month, from 3 to 14, is in the upper half
  const isNextYear = <u32>(dayOfYear >= 306);
  const years = 100 * (quarterDays / ERA_DAYS) + inCentury / 1461 + isNextYear;
  const year = <i32>(years - 400 * ERAS_BEFORE_YEAR_0);
  const size = <u32>abs(year);

  pos = writeByte(pos, Char.Quote);
  if (<u32>year > 9999) {
    pos = writeByte(pos, year < 0 ? Char.Minus : Char.Plus);
    store<u64>(pos, threePairs(size / 10_000, 0, 0, DASHES));
    pos += 2;
  }
  const month = (inMonths >> 16) - 12 * isNextYear;
  store<u64>(pos, threePairs((size / 100) % 100, 0, 0, DASHES));
  store<u64>(pos, threePairs(size % 100, month, (inMonths & 0xffff) / 2141 + 1, DASHES), 2);

  const milliseconds = <u32>(shifted % DAY);
  const seconds = milliseconds / 1000;
  const fraction = milliseconds % 1000;
  store<u8>(pos, Char.CapitalT, 10);
  store<u64>(pos, threePairs(seconds / 3600, (seconds / 60) % 60, seconds % 60, COLONS), 11);
  store<u8>(pos, Char.Dot, 19);
  store<u64>(pos, threePairs(fraction / 10, 0, 0, DASHES), 20);
  store<u8>(pos, Char.Zero + (fraction % 10), 22);
  store<u16>(pos, pair(Char.CapitalZ, Char.Quote), 23);
  return pos + 25;
}

/**
 * Writes a time that is a double. As in `new Date(time)`, its fraction is dropped, and NaN is
 * invalid.
 */
@inline
export function writeDateOfDouble(pos: usize, time: f64): usize {
  return abs(time) <= <f64>MAX_TIME ? writeDate(pos, <i64>time) : writeNull(pos);
}

/** Formats three numbers below 100 as two digits each, in the places of a pattern's zeros. */
function threePairs(first: u32, second: u32, third: u32, pattern: u64): u64 {
  const pairs = (<u64>first) | ((<u64>second) << 24) | ((<u64>third) << 48);
  const tens = ((pairs * 103) >> 10) & 0x000f00000f00000f;
  return pattern | tens | ((pairs - 10 * tens) << 8);
}
