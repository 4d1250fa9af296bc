// A validating parser for RFC 8259. It takes a byte at a time, so text may arrive in pieces. Bytes
// above 0x7f are accepted inside strings, since the escaper checks UTF-8.

import { MAX_DEPTH, Status } from "../abi";
import {
  CASE_BIT,
  Char,
  FALSE_WORD,
  NULL_WORD,
  TRUE_WORD,
  isClosing,
  isDigit,
  isOpening,
} from "./chars";

/**
 * What the next byte may be. The states are compared by range, so keep the groups in this order.
 */
const enum Expect {
  // Between tokens, where white space is allowed.
  Value,
  ValueOrClose,
  Key,
  KeyOrClose,
  Colon,
  CommaOrClose,
  // Inside a number that may end here.
  FractionOrExponent,
  MoreInteger,
  MoreFraction,
  MoreExponent,
  // Inside a number that needs a digit.
  Integer,
  Fraction,
  Exponent,
  ExponentOrSign,
  // Inside another token.
  Letter,
  Text,
  Escape,
  Hex,
}

/** The result of `acceptJson` for white space between tokens. */
const BLANK = 1;

/** The characters "\/bfnrt, which may follow a backslash. */
const ESCAPE_LETTERS: u64 = 0x74726e66622f5c22;

/** One bit for each open container, set for an object. */
const NESTING = memory.data(MAX_DEPTH / 8);

let expect = Expect.Value;
let afterText = Expect.Colon;
let depth = 0;
/**
 * The letters still expected of `true`, `false` or `null`, or the number of hex digits still
 * expected of an escape.
 */
let lacking = 0;

export function beginJson(): void {
  expect = Expect.Value;
  depth = 0;
}

export function isJsonComplete(): bool {
  return !depth && expect >= Expect.CommaOrClose && expect <= Expect.MoreExponent;
}

export function isInString(): bool {
  return expect >= Expect.Text;
}

/** Whether the parser is inside a string, and not inside an escape. */
@inline
export function isInText(): bool {
  return expect == Expect.Text;
}

export function isInEscape(): bool {
  return expect > Expect.Text;
}

export function isInKey(): bool {
  return isInString() && afterText == Expect.Colon;
}

/** Returns Ok, BLANK, InvalidJson or TooDeep. */
export function acceptJson(byte: i32): i32 {
  if (expect >= Expect.Letter) return acceptLetter(byte) ? Status.Ok : Status.InvalidJson;
  if (expect > Expect.CommaOrClose) {
    if (acceptNumeral(byte)) return Status.Ok;
    if (expect >= Expect.Integer) return Status.InvalidJson;
    expect = Expect.CommaOrClose;
  }
  if (byte == Char.Space || byte == Char.Newline || byte == Char.Tab || byte == Char.Return) {
    return BLANK;
  }
  if (expect <= Expect.ValueOrClose && isOpening(byte)) return open(byte == Char.OpenObject);
  return acceptToken(byte) ? Status.Ok : Status.InvalidJson;
}

function open(isObject: bool): Status {
  if (depth == MAX_DEPTH) return Status.TooDeep;
  const cell = NESTING + (depth >> 3);
  const bit = depth++ & 7;
  store<u8>(cell, ((<i32>load<u8>(cell)) & ((1 << bit) - 1)) | ((<i32>isObject) << bit));
  expect = isObject ? Expect.KeyOrClose : Expect.ValueOrClose;
  return Status.Ok;
}


@inline
function acceptToken(byte: i32): bool {
  const was = expect;
  const level = max(depth - 1, 0);
  const inObject = <bool>((load<u8>(NESTING + (level >> 3)) >> ((<u8>level) & 7)) & 1);
  if (isClosing(byte)) {
    const mayClose =
      was == Expect.ValueOrClose || was == Expect.KeyOrClose || was == Expect.CommaOrClose;
    expect = Expect.CommaOrClose;
    return mayClose && depth-- > 0 && inObject == (byte == Char.CloseObject);
  }
  if (was == Expect.CommaOrClose) {
    expect = inObject ? Expect.Key : Expect.Value;
    return byte == Char.Comma && depth > 0;
  }
  if (was == Expect.Colon) {
    expect = Expect.Value;
    return byte == Char.Colon;
  }
  if (byte == Char.Quote) {
    afterText = was >= Expect.Key ? Expect.Colon : Expect.CommaOrClose;
    expect = Expect.Text;
    return true;
  }
  if (was >= Expect.Key) return false;
  if (byte == Char.N || byte == Char.T || byte == Char.F) {
    lacking = <i32>((byte == Char.N ? NULL_WORD : byte == Char.T ? TRUE_WORD : FALSE_WORD) >> 8);
    expect = Expect.Letter;
    return true;
  }
  expect = Expect.Integer;
  return byte == Char.Minus || acceptNumeral(byte);
}

function acceptNumeral(byte: i32): bool {
  const was = expect;
  if (isDigit(byte)) {
    if (was == Expect.FractionOrExponent) return false;
    if (was == Expect.Integer) {
      expect = byte == Char.Zero ? Expect.FractionOrExponent : Expect.MoreInteger;
    } else if (was > Expect.Integer) {
      expect = was == Expect.Fraction ? Expect.MoreFraction : Expect.MoreExponent;
    }
  } else if (byte == Char.Dot && was <= Expect.MoreInteger) {
    expect = Expect.Fraction;
  } else if ((byte | CASE_BIT) == Char.E && was <= Expect.MoreFraction) {
    expect = Expect.ExponentOrSign;
  } else if ((byte == Char.Plus || byte == Char.Minus) && was == Expect.ExponentOrSign) {
    expect = Expect.Exponent;
  } else {
    return false;
  }
  return true;
}


@inline
function acceptLetter(byte: i32): bool {
  if (expect == Expect.Text) {
    if (byte == Char.Quote) expect = afterText;
    if (byte == Char.Backslash) expect = Expect.Escape;
    return byte >= Char.Space;
  }
  if (expect == Expect.Escape) {
    lacking = 4;
    expect = byte == Char.U ? Expect.Hex : Expect.Text;
    return isEscapeLetter(byte);
  }
  if (expect == Expect.Hex) {
    if (!--lacking) expect = Expect.Text;
    return isDigit(byte) || <u32>((byte | CASE_BIT) - Char.A) < 6;
  }
  const letter = lacking & 0xff;
  lacking >>>= 8;
  if (!lacking) expect = Expect.CommaOrClose;
  return byte == letter;
}

function isEscapeLetter(byte: i32): bool {
  let letters = ESCAPE_LETTERS;
  while (letters && <u8>letters != byte) letters >>= 8;
  return letters != 0 || byte == Char.U;
}
