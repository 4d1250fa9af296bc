// Small questions about bytes that lie between two addresses.

import { CASE_BIT, Char, isDigit } from "../text/chars";
import { decode, isSurrogate, sequenceBytes } from "../text/utf8";

/** U+00A0, which spreadsheets pad with, as a 16-bit load sees it. */
const NO_BREAK_SPACE = 0xa0c2;


@inline
export function isBlank(byte: i32): bool {
  return byte == Char.Space || byte == Char.Tab;
}


@inline
function isPadding(byte: i32): bool {
  return byte <= Char.Space && (isBlank(byte) || byte == Char.Return || byte == Char.Newline);
}

/** Where the text starts, less its padding. */
export function trimStart(from: usize, end: usize): usize {
  while (from < end) {
    if (isPadding(load<u8>(from))) from++;
    else if (from + 1 < end && load<u16>(from) == NO_BREAK_SPACE) from += 2;
    else break;
  }
  return from;
}

/** Where the text ends, less its padding. */
export function trimEnd(from: usize, end: usize): usize {
  while (from < end) {
    if (isPadding(load<u8>(end - 1))) end--;
    else if (from + 1 < end && load<u16>(end - 2) == NO_BREAK_SPACE) end -= 2;
    else break;
  }
  return end;
}


@inline
export function skipDigits(from: usize, end: usize): usize {
  while (from < end && isDigit(load<u8>(from))) from++;
  return from;
}

/** The value of a run of digits, or a million if it is more. */
export function parseCount(from: usize, end: usize): i32 {
  let count = 0;
  while (from < end) count = min(count * 10 + load<u8>(from++) - Char.Zero, 1_000_000);
  return count;
}

/** The address of the first `byte`, or `end`. */
export function find(from: usize, end: usize, byte: i32): usize {
  while (from < end && load<u8>(from) != byte) from++;
  return from;
}

export function has(from: usize, end: usize, byte: i32): bool {
  return find(from, end, byte) < end;
}

/** Whether the text is this lower-case ASCII word, in any case. */
export function isWord(from: usize, end: usize, word: string): bool {
  const length = word.length;
  if (end - from != length) return false;
  for (let i = 0; i < length; i++) {
    const byte: i32 = load<u8>(from + i);
    const isLetter = <u32>((byte | CASE_BIT) - Char.A) < 26;
    if ((isLetter ? byte | CASE_BIT : byte) != load<u16>(changetype<usize>(word) + 2 * i))
      return false;
  }
  return true;
}

/** The address of the first byte that is not UTF-8, or `end`. */
export function findMalformed(from: usize, end: usize): usize {
  while (from < end && !(load<u64>(from) & 0x8080808080808080)) from += 8; // all ASCII
  while (from < end) {
    const byte: i32 = load<u8>(from);
    const size: usize = byte < 0x80 ? 1 : sequenceBytes(byte);
    if (byte >= 0x80) {
      const point = decode(from);
      if (point < 0 || isSurrogate(point) || from + size > end) break;
    }
    from += size;
  }
  return min(from, end);
}
