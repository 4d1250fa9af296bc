// Helpers that search, trim and compare the bytes between two addresses.

import { EACH_BYTE, TOP_BITS } from "../text/blocks";
import { CASE_BIT, Char, isDigit } from "../text/chars";
import { decode, isSurrogate, sequenceBytes } from "../text/utf8";

/** U+00A0, which spreadsheets pad with, as a 16-bit load sees it. */
const NO_BREAK_SPACE = 0xa0c2;


@inline
export function isBlank(byte: i32): bool {
  return byte == Char.Space || byte == Char.Tab;
}


@inline
export function isLineEnd(byte: i32): bool {
  return byte == Char.Newline || byte == Char.Return;
}


@inline
function isPadding(byte: i32): bool {
  return byte <= Char.Space && (isBlank(byte) || isLineEnd(byte));
}

/** Returns the start of the text without its padding. */
export function trimStart(from: usize, end: usize): usize {
  while (from < end) {
    if (isPadding(load<u8>(from))) from++;
    else if (from + 1 < end && load<u16>(from) == NO_BREAK_SPACE) from += 2;
    else break;
  }
  return from;
}

/** Returns the end of the text without its padding. */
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
  let count: usize;
  do {
    // A byte's top bit ends up set if it lies above "9" or below "0". Only the first such byte is
    // reliable.
    const word = load<u64>(from);
    const others = (word + EACH_BYTE * (0x7f - Char.Nine)) | (word - EACH_BYTE * Char.Zero);
    count = (<usize>ctz(others & TOP_BITS)) >> 3;
    from += count;
  } while (count == 8 && from < end);
  return min(from, end);
}

/** The value of a run of digits, or 10^9 if it is more. */
export function parseCount(from: usize, end: usize): i32 {
  let count: i64 = 0;
  while (from < end) count = min(count * 10 + load<u8>(from++) - Char.Zero, 1_000_000_000);
  return <i32>count;
}

/** The address of the first `byte`, or `end`. */
export function find(from: usize, end: usize, byte: i32): usize {
  while (from < end && load<u8>(from) != byte) from++;
  return from;
}

/** The address of the first delimiter, tab or line ending, or of a rarer control byte; or `end`. */
@inline
export function findFieldEnd(from: usize, end: usize, delimiter: i32): usize {
  let count: usize;
  do {
    const word = load<u64>(from);
    const delimiters = (word ^ (EACH_BYTE * <u64>delimiter)) - EACH_BYTE;
    const controls = word - EACH_BYTE * (Char.Return + 1);
    count = (<usize>ctz((delimiters | controls) & ~word & TOP_BITS)) >> 3;
    from += count;
  } while (count == 8 && from < end);
  return min(from, end);
}

export function findLineEnd(from: usize, end: usize): usize {
  while (from < end && !isLineEnd(load<u8>(from))) from++;
  return from;
}

export function isEmpty(from: usize, end: usize): bool {
  return trimStart(from, end) == end;
}

/** Whether the text starts as a number, a time or a date does. */
export function startsLikeNumber(from: usize, end: usize): bool {
  from = trimStart(from, end);
  while (from < end && <u32>(load<u8>(from) - Char.Plus) <= <u32>(Char.Dot - Char.Plus)) from++;
  return from < end && isDigit(load<u8>(from));
}

export function isSame(from: usize, end: usize, other: usize, otherEnd: usize): bool {
  if (end - from != otherEnd - other) return false;
  while (from < end && load<u8>(from) == load<u8>(other++)) from++;
  return from == end;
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
  while (from < end && !(load<u64>(from) & TOP_BITS)) from += 8; // all ASCII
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
