// Turns UTF-8 into the inside of a JSON string, as JSON.stringify does.

import { asciiPrefix, copyBlock, plainPrefix } from "./blocks";
import { Char, pair, writeByte } from "./chars";
import { decode, isSurrogate, sequenceBytes } from "./utf8";

/** The letters of the short escapes for U+0008 to U+000D, low byte first. U+000B has none. */
const SHORT_ESCAPES: u64 = 0x7266006e7462;

/** Where the last `writeEscaped` stopped reading. */
export let textReadTo: usize = 0;


@inline
export function stopReadingAt(address: usize): void {
  textReadTo = address;
}

let wroteSurrogate = false;

/** Whether `writeEscaped` has met a surrogate, which is no UTF-8, since the last call. */
@inline
export function takeSurrogate(): bool {
  const result = wroteSurrogate;
  wroteSurrogate = false;
  return result;
}

export function writeUnicodeEscape(pos: usize, unit: i32): usize {
  store<u16>(pos, pair(Char.Backslash, Char.U));
  pos += 2;
  for (let shift = 12; shift >= 0; shift -= 4) {
    const digit = (unit >> shift) & 15;
    pos = writeByte(pos, digit + (digit < 10 ? Char.Zero : Char.A - 10));
  }
  return pos;
}

/** The character that a backslash and this letter stand for. */
export function unescapeLetter(letter: i32): i32 {
  for (let i = 0; i < 6; i++) {
    if (<u8>(SHORT_ESCAPES >> ((<u64>i) << 3)) == letter) return 8 + i;
  }
  return letter;
}

export function writeEscape(pos: usize, byte: i32): usize {
  let letter = byte;
  if (byte < Char.Space) {
    letter = byte >> 3 == 1 ? <u8>(SHORT_ESCAPES >> ((<u64>(byte & 7)) << 3)) : 0;
    if (!letter) return writeUnicodeEscape(pos, byte);
  }
  store<u16>(pos, pair(Char.Backslash, letter));
  return pos + 2;
}

/**
 * Escapes text until it ends or the output reaches `limit`, never stopping
 * inside a character. Returns 0 for malformed UTF-8. In text that `isJson`
 * already, only lone surrogates are escaped.
 */
export function writeEscaped(
  pos: usize,
  limit: usize,
  from: usize,
  end: usize,
  isJson: bool,
): usize {
  while (from < end && pos < limit) {
    const byte: i32 = load<u8>(from);
    if (byte >= 0x80) {
      const point = decode(from);
      const size = sequenceBytes(byte);
      store<u32>(pos, load<u32>(from));
      from += size;
      if (point < 0 || from > end) return 0;
      if (isSurrogate(point)) wroteSurrogate = true;
      pos = isSurrogate(point) ? writeUnicodeEscape(pos, point) : pos + size;
      continue;
    }
    copyBlock(pos, from);
    const size = min(isJson ? asciiPrefix(from) : plainPrefix(from), end - from);
    if (size) {
      from += size;
      pos += size;
    } else {
      pos = writeEscape(pos, byte);
      from++;
    }
  }
  textReadTo = from;
  return pos;
}
