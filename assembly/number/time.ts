// Formats Arrow's dates, times, timestamps and durations as ISO 8601, with their quotes. All but a
// duration are parts of the text of `writeDate`:
//
//   "2026-03-01T08:30:00.000Z"

import { Cell } from "../abi";
import { Char, pair, writeByte } from "../text/chars";
import { writeDate } from "./date";
import { writeFixedPoint, writeFraction } from "./fixed-point";
import { writeDouble } from "./float";
import { writeSign } from "./integer";
import { powerOfTen } from "./wide";

export const MAX_TIME_SCALE = 9;

const DAY_SECONDS: i64 = 86_400;
/** A `Date` lies at most this many seconds from 1970. */
const MAX_SECONDS: i64 = 100_000_000 * DAY_SECONDS;

// How far these lie before the end of the text of `writeDate`.
const AFTER_DAY = 15;
const HOURS = 14;
const AFTER_SECONDS = 6;

/**
 * Writes `ticks` of 10^-`scale` seconds or, for a date of `width` 4, of days. A moment beyond the
 * range of a `Date` is written as NaN is. Returns 0 for a time of day that lies outside the day.
 */
export function writeTime(pos: usize, type: Cell, width: usize, scale: i32, ticks: i64): usize {
  if (type == Cell.Duration) return writeDuration(pos, ticks, scale);
  if (type == Cell.Date) {
    scale = width == 4 ? 0 : 3;
    if (width == 4) ticks *= DAY_SECONDS;
    else if (ticks % (1000 * DAY_SECONDS)) type = Cell.Timestamp; // a day would lose the time
  }
  const perSecond = <i64>powerOfTen(scale);
  let seconds = ticks / perSecond;
  let fraction = ticks - seconds * perSecond;
  if (fraction < 0) {
    fraction += perSecond;
    seconds--;
  }
  const secondsUp = seconds + <i64>(fraction != 0);
  if (type == Cell.Time && (seconds < 0 || secondsUp > DAY_SECONDS)) return 0;
  if (seconds < -MAX_SECONDS || secondsUp > MAX_SECONDS) return writeDouble(pos, NaN);

  let end = writeDate(pos, 1000 * seconds);
  if (type == Cell.Date) return writeByte(end - AFTER_DAY, Char.Quote);
  if (type == Cell.Time) {
    store<u64>(pos + 1, load<u64>(end - HOURS));
    // DuckDB and PostgreSQL have the time 24:00:00, for the end of the day.
    if (seconds == DAY_SECONDS) store<u16>(pos + 1, pair(Char.Zero + 2, Char.Zero + 4));
    end = pos + 9;
  } else {
    end -= AFTER_SECONDS;
  }
  end = writeFraction(end, fraction, scale);
  if (type == Cell.UtcTimestamp) end = writeByte(end, Char.CapitalZ);
  return writeByte(end, Char.Quote);
}

function writeDuration(pos: usize, ticks: i64, scale: i32): usize {
  pos = writeSign(writeByte(pos, Char.Quote), ticks < 0);
  store<u16>(pos, pair(Char.CapitalP, Char.CapitalT));
  pos = writeFixedPoint(pos + 2, ticks < 0 ? -ticks : ticks, scale);
  store<u16>(pos, pair(Char.CapitalS, Char.Quote));
  return pos + 2;
}
