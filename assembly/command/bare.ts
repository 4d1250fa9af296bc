// A field as a bare value: a number, true, false or null. Numbers are only
// respelt as JSON wants them, never converted, so every digit is kept.

import { CASE_BIT, Char } from "../text/chars";
import { decimalMark } from "./options";
import { putByte, putJson, putString } from "./output";
import { isWord, skipDigits, trimEnd, trimStart } from "./span";

/** U+2212, the typeset minus, in the low three bytes of a load. */
const MINUS_SIGN = 0x9288e2;

/** What `parseBare` last found: a word or, if that is null, a number in these parts. */
let word: string | null = null;
let isNegative = false;
let whole: usize = 0;
let wholeEnd: usize = 0;
let fraction: usize = 0;
let exponent: usize = 0;
let end: usize = 0;

export function parseBare(from: usize, fieldEnd: usize): bool {
  from = trimStart(from, fieldEnd);
  end = trimEnd(from, fieldEnd);
  word = "null";
  if (from == end) return true;

  const isTypeset = end - from > 3 && (load<i32>(from) & 0xffffff) == MINUS_SIGN;
  isNegative = isTypeset || load<u8>(from) == Char.Minus;
  whole = from + (isTypeset ? 3 : <usize>isSign(load<u8>(from)));
  if (parseNumber()) {
    word = null;
    return true;
  }
  if (isWord(from, end, "true")) word = "true";
  else if (isWord(from, end, "false")) word = "false";
  else return isWord(from, end, "null") || isNonFinite();
  return true;
}

/** Writes the value that was parsed last. */
export function putBare(): void {
  if (word) return putString(changetype<string>(word));
  if (isNegative) putByte(Char.Minus);
  while (whole < wholeEnd && load<u8>(whole) == Char.Zero) whole++;
  if (whole == wholeEnd) putByte(Char.Zero);
  putJson(whole, wholeEnd);
  if (fraction < exponent) putByte(Char.Dot);
  putJson(fraction, end);
}

function parseNumber(): bool {
  fraction = exponent = wholeEnd = skipDigits(whole, end);
  if (wholeEnd < end && load<u8>(wholeEnd) == decimalMark) exponent = skipDigits(++fraction, end);
  if (whole == wholeEnd && fraction == exponent) return false;
  if (exponent == end) return true;
  if ((load<u8>(exponent) | CASE_BIT) != Char.E) return false;
  const digits = exponent + 1 + <usize>isSign(load<u8>(exponent, 1));
  return digits < end && skipDigits(digits, end) == end;
}

function isNonFinite(): bool {
  return isWord(whole, end, "nan") || isWord(whole, end, "inf") || isWord(whole, end, "infinity");
}


@inline
function isSign(byte: i32): bool {
  return byte == Char.Minus || byte == Char.Plus;
}
