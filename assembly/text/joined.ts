// Escapes one string out of many that a host has joined and encoded in one call. The host knows
// each string's length only in UTF-16 units, so those are counted here.

import { BLOCK_BYTES, copyBlock, plainPrefix } from "./blocks";
import { writeEscape, writeUnicodeEscape } from "./escape";
import {
  decode,
  highSurrogate,
  isContinuation,
  isSurrogate,
  lowSurrogate,
  sequenceBytes,
} from "./utf8";

/** Where the last `writeUnits` stopped reading, and how many units it left. */
export let unitsReadTo: usize = 0;
export let unitsLeft: u32 = 0;

/**
 * Escapes `units` units, or fewer if the output reaches `limit`. Returns 0 for
 * UTF-8 that is malformed or ends first.
 *
 * Joining makes one character of a high surrogate that ends a string and a low
 * one that starts the next. The first string then takes one byte of it, and the
 * second finds itself on a continuation byte.
 */
@inline
export function writeUnits(pos: usize, limit: usize, from: usize, end: usize, units: u32): usize {
  while (units && pos < limit && from < end) {
    copyBlock(pos, from);
    const plain = min(plainPrefix(from), <usize>units);
    from += plain;
    pos += plain;
    units -= <u32>plain;
    if (!units || plain == BLOCK_BYTES) continue;
    pos = writeUnusual(pos, limit, from, end, units);
    if (!pos) return 0;
    from = unitsReadTo;
    units = unitsLeft;
  }
  unitsReadTo = from;
  unitsLeft = units;
  return from > end || (units && from == end) ? 0 : pos;
}

/** Writes one escape, or a run of characters beyond ASCII. */
function writeUnusual(pos: usize, limit: usize, from: usize, end: usize, units: u32): usize {
  do {
    const bytes = load<i32>(from);
    const lead = bytes & 0xff;
    store<i32>(pos, bytes);
    units--;
    if (isCommonTriple(bytes)) {
      from += 3;
      pos += 3;
    } else if (lead < 0x80) {
      pos = writeEscape(pos, lead);
      from++;
    } else if (isContinuation(lead)) {
      const joined = decode(from - 1);
      if (joined <= 0xffff) return 0;
      pos = writeUnicodeEscape(pos, lowSurrogate(joined));
      from += 3;
    } else {
      const point = decode(from);
      if (point < 0) return 0;
      if (point > 0xffff && !units) {
        pos = writeUnicodeEscape(pos, highSurrogate(point));
        from++;
      } else {
        pos = isSurrogate(point) ? writeUnicodeEscape(pos, point) : pos + sequenceBytes(lead);
        from += sequenceBytes(lead);
        units -= <u32>(point > 0xffff);
      }
    }
  } while (units && pos < limit && from < end && load<i8>(from) < 0);
  unitsReadTo = from;
  unitsLeft = units;
  return pos;
}

/** Three bytes that start with 0xe1 to 0xec are neither overlong nor a surrogate. */
@inline
function isCommonTriple(bytes: i32): bool {
  return <u32>((bytes & 0xc0c0ff) - 0x8080e1) <= 0xec - 0xe1;
}
