// Parses a field as a bare value: a number, true, false or null. A number is only rewritten in
// JSON's syntax, never converted, so every digit is kept.

import { CASE_BIT, Char, FALSE_WORD, NULL_WORD, TRUE_WORD } from "../text/chars";
import { decimalMark } from "./options";
import { putByte, putJson } from "./output";
import { isWord, skipDigits, trimEnd, trimStart } from "./span";

/** U+2212, the typeset minus, in the low three bytes of a load. */
const MINUS_SIGN = 0x9288e2;

const WORD_BYTES = 8;
const WORDS = memory.data<u64>([NULL_WORD, TRUE_WORD, FALSE_WORD]);
const NULL = WORDS;
const TRUE = WORDS + WORD_BYTES;
const FALSE = WORDS + 2 * WORD_BYTES;

/**
 * A parsed value, as the pieces to write: a sign, the integer part or a word, a point, and the
 * rest.
 */
@unmanaged
export class Bare {
  private whole: usize;
  private wholeEnd: usize;
  private rest: usize;
  private end: usize;
  private isNegative: bool;
  private hasPoint: bool;

  /** Returns whether the text is a value. */
  @inline
  parse(from: usize, end: usize): bool {
    return this.parseNumber(from, end) || this.parseOther(from, end);
  }

  private parseOther(from: usize, end: usize): bool {
    from = trimStart(from, end);
    end = trimEnd(from, end);
    if (isWord(from, end, "true")) return this.setWord(TRUE, 4);
    if (isWord(from, end, "false")) return this.setWord(FALSE, 5);
    if (from == end || isWord(from, end, "null")) return this.setWord(NULL, 4);
    return (
      this.parseNumber(from, end) ||
      (isNonFinite(skipSign(from, end), end) && this.setWord(NULL, 4))
    );
  }

  put(): void {
    if (this.isNegative) putByte(Char.Minus);
    if (this.whole == this.wholeEnd) putByte(Char.Zero);
    else putJson(this.whole, this.wholeEnd);
    if (this.hasPoint) putByte(Char.Dot);
    if (this.rest < this.end) putJson(this.rest, this.end);
  }

  private parseNumber(from: usize, end: usize): bool {
    let whole = skipSign(from, end);
    const wholeEnd = skipDigits(whole, end);
    const hasMark = wholeEnd < end && load<u8>(wholeEnd) == decimalMark;
    const fraction = wholeEnd + <usize>hasMark;
    const exponent = skipDigits(fraction, end);
    if (whole == wholeEnd && fraction == exponent) return false;
    if (exponent < end && !isExponent(exponent, end)) return false;

    this.isNegative = whole > from && load<u8>(from) != Char.Plus;
    while (whole < wholeEnd && load<u8>(whole) == Char.Zero) whole++;
    this.whole = whole;
    // Most numbers are already valid JSON from their first digit on, and are written in one piece.
    const hasPoint = fraction < exponent;
    const isOnePiece = whole < wholeEnd && hasPoint && decimalMark == Char.Dot;
    this.wholeEnd = isOnePiece ? end : wholeEnd;
    this.hasPoint = hasPoint && !isOnePiece;
    this.rest = isOnePiece ? end : fraction;
    this.end = end;
    return true;
  }

  private setWord(word: usize, size: usize): bool {
    this.isNegative = this.hasPoint = false;
    this.whole = word;
    this.wholeEnd = this.rest = this.end = word + size;
    return true;
  }
}


@inline
function skipSign(from: usize, end: usize): usize {
  if (from < end && isSign(load<u8>(from))) return from + 1;
  return (load<i32>(from) & 0xffffff) == MINUS_SIGN && end - from > 3 ? from + 3 : from;
}

function isExponent(from: usize, end: usize): bool {
  const digits = from + 1 + <usize>isSign(load<u8>(from, 1));
  return (load<u8>(from) | CASE_BIT) == Char.E && digits < end && skipDigits(digits, end) == end;
}

function isNonFinite(from: usize, end: usize): bool {
  return isWord(from, end, "nan") || isWord(from, end, "inf") || isWord(from, end, "infinity");
}


@inline
function isSign(byte: i32): bool {
  return byte == Char.Minus || byte == Char.Plus;
}
