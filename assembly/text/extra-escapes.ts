// The escapes of the options `ascii` and `html`. Those characters occur only inside strings, so
// this code needs no knowledge of the JSON around them.

import { Flag } from "../abi";
import { EACH_BYTE, findEqual, findNonAscii } from "./blocks";
import { Char } from "./chars";
import { writeUnicodeEscape } from "./escape";
import { decode, highSurrogate, lowSurrogate, sequenceBytes } from "./utf8";

const LINE_SEPARATOR = 0x2028;
const PARAGRAPH_SEPARATOR = 0x2029;

const LESS_SIGNS = ASC_FEATURE_SIMD ? memory.data<u64>([EACH_BYTE * Char.Less]) : Char.Less;
const GREATER_SIGNS = ASC_FEATURE_SIMD
  ? memory.data<u64>([EACH_BYTE * Char.Greater])
  : Char.Greater;
const AMPERSANDS = ASC_FEATURE_SIMD
  ? memory.data<u64>([EACH_BYTE * Char.Ampersand])
  : Char.Ampersand;
/** The first byte of both separators, and of other punctuation. */
const SEPARATOR_LEADS = ASC_FEATURE_SIMD ? memory.data<u64>([EACH_BYTE * 0xe2]) : 0xe2;

/** The bytes of a block that start a character which these flags may escape. */
@inline
export function findExtraEscapes(from: usize, flags: i32): u64 {
  const hits = flags & Flag.Ascii ? findNonAscii(from) : 0;
  if (!(flags & Flag.Html)) return hits;
  const signs = findEqual(from, LESS_SIGNS) | findEqual(from, GREATER_SIGNS);
  return hits | signs | findEqual(from, AMPERSANDS) | findEqual(from, SEPARATOR_LEADS);
}

/** The size of the character at `from`. */
@inline
export function characterBytes(from: usize): usize {
  const lead: i32 = load<u8>(from);
  return lead < 0x80 ? 1 : sequenceBytes(lead);
}

/** Writes a character that `findExtraEscapes` found, escaped if the flags ask for that. */
export function writeExtraEscape(pos: usize, from: usize, flags: i32): usize {
  const lead: i32 = load<u8>(from);
  const point = lead < 0x80 ? lead : decode(from);
  const isSeparator = point == LINE_SEPARATOR || point == PARAGRAPH_SEPARATOR;
  if (lead >= 0x80 && !isSeparator && !(flags & Flag.Ascii)) {
    store<u32>(pos, load<u32>(from));
    return pos + sequenceBytes(lead);
  }
  if (point <= 0xffff) return writeUnicodeEscape(pos, point);
  return writeUnicodeEscape(writeUnicodeEscape(pos, highSurrogate(point)), lowSurrogate(point));
}
