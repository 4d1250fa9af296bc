export const enum Char {
  Tab = 0x09,
  Newline = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Hash = 0x23,
  Dollar = 0x24,
  Ampersand = 0x26,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Semicolon = 0x3b,
  Less = 0x3c,
  Equals = 0x3d,
  Greater = 0x3e,
  At = 0x40,
  CapitalA = 0x41,
  CapitalP = 0x50,
  CapitalS = 0x53,
  CapitalT = 0x54,
  CapitalZ = 0x5a,
  OpenArray = 0x5b,
  Backslash = 0x5c,
  CloseArray = 0x5d,
  Underscore = 0x5f,
  A = 0x61,
  E = 0x65,
  F = 0x66,
  N = 0x6e,
  T = 0x74,
  U = 0x75,
  OpenObject = 0x7b,
  Pipe = 0x7c,
  CloseObject = 0x7d,
}

/** Set in a lower-case letter and in a brace; clear in a capital and in a bracket. */
export const CASE_BIT = 0x20;

// JSON's words, as little-endian integers.
export const NULL_WORD: u64 = 0x6c6c756e;
export const TRUE_WORD: u64 = 0x65757274;
export const FALSE_WORD: u64 = 0x65736c6166;


@inline
export function isDigit(byte: i32): bool {
  return <u32>(byte - Char.Zero) < 10;
}


@inline
export function isOpening(byte: i32): bool {
  return (byte | CASE_BIT) == Char.OpenObject;
}


@inline
export function isClosing(byte: i32): bool {
  return (byte | CASE_BIT) == Char.CloseObject;
}

/** Two characters, ready for one 16-bit store. */
@inline
export function pair(first: i32, second: i32): i32 {
  return first | (second << 8);
}

// Every `write` function takes the position to write at, and returns the position after its output.
// It may overwrite up to 32 bytes beyond that.

@inline
export function writeByte(pos: usize, byte: i32): usize {
  store<u8>(pos, byte);
  return pos + 1;
}


@inline
export function writeNull(pos: usize): usize {
  store<u32>(pos, <u32>NULL_WORD);
  return pos + 4;
}


@inline
export function writeBool(pos: usize, value: bool): usize {
  store<u64>(pos, value ? TRUE_WORD : FALSE_WORD);
  return pos + 5 - <usize>value;
}
