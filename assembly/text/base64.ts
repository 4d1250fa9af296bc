// Bytes as the base64 of RFC 4648, which needs no escape in a string.

import { Char, pair } from "./chars";
import { stopReadingAt } from "./escape";

/**
 * The offset from a 6-bit value to its character, by the value's class: 0 for the small letters, 1
 * to 10 for the digits, 11 and 12 for "+" and "/", and 13 for the capitals. The idea is Wojciech
 * Muła's.
 */
@lazy
const OFFSETS = memory.data<i8>([71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 65, 0, 0]);

/** The shuffle that puts three input bytes into each lane, as one big-endian number. */
@lazy
const ORDER = memory.data<u8>([2, 1, 0, 0, 5, 4, 3, 3, 8, 7, 6, 6, 11, 10, 9, 9]);

/**
 * Constants to splat from memory, which takes one instruction where a vector constant takes three.
 * Offsets 0 to 3 give a mask for each byte of a lane.
 */
@lazy
const SPLATS = memory.data<u8>([0, 0, 0, 63, 0, 0, 0, 13, 26, 51]);

const STEP_BYTES: usize = ASC_FEATURE_SIMD ? 12 : 3;

/**
 * Writes until the bytes end, with padding, or the output reaches `limit`. It sets `textReadTo`.
 */
export function writeBase64(pos: usize, limit: usize, from: usize, end: usize): usize {
  while (from < end && pos < limit) {
    const count = min(end - from, STEP_BYTES);
    if (ASC_FEATURE_SIMD) encodeTwelve(pos, from, count);
    else encodeThree(pos, from, count);
    from += count;
    const letters = (count * 4 + 2) / 3;
    store<u16>(pos + letters, pair(Char.Equals, Char.Equals));
    pos += (letters + 3) & ~3;
  }
  stopReadingAt(from);
  return pos;
}

// These two functions treat the bytes after the first `count` as zeros.

@inline
function encodeThree(pos: usize, from: usize, count: usize): void {
  const bits = bswap<u32>(load<u32>(from) & ((1 << (8 * <u32>count)) - 1));
  for (let place: u32 = 0; place < 4; place++) {
    const six = <i32>((bits >> (26 - 6 * place)) & 63);
    store<u8>(pos + place, six + load<i8>(OFFSETS + (six < 26 ? 13 : max(six - 51, 0))));
  }
}


@inline
function encodeTwelve(pos: usize, from: usize, count: usize): void {
  const order = v128.load(ORDER);
  const isGiven = i8x16.lt_s(order, i8x16.splat(<i8>count));
  const lanes = v128.and(i8x16.swizzle(v128.load(from), order), isGiven);
  const sixes = v128.or(
    v128.or(inByte(0, i32x4.shr_u(lanes, 18)), inByte(1, i32x4.shr_u(lanes, 4))),
    v128.or(inByte(2, i32x4.shl(lanes, 10)), inByte(3, i32x4.shl(lanes, 24))),
  );
  const capitals = v128.and(
    i8x16.lt_s(sixes, v128.load8_splat(SPLATS + 8)),
    v128.load8_splat(SPLATS + 7),
  );
  const classes = v128.or(i8x16.sub_sat_u(sixes, v128.load8_splat(SPLATS + 9)), capitals);
  v128.store(pos, i8x16.add(sixes, i8x16.swizzle(v128.load(OFFSETS), classes)));
}

/** Keeps the six bits that lie in this byte of each lane. */
@inline
function inByte(place: usize, lanes: v128): v128 {
  return v128.and(lanes, v128.load32_splat(SPLATS + 3 - place));
}
