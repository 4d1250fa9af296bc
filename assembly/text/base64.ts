// Bytes as the base64 of RFC 4648, which needs no escape in a string.

import { Char, pair } from "./chars";
import { stopReadingAt } from "./escape";

/**
 * What to add to six bits for their character, by a class of theirs: 0 for the small letters, 1 to 10
 * for the digits, 11 and 12 for "+" and "/", and 13 for the capitals. The idea is Wojciech Muła's.
 */
@lazy
const OFFSETS = memory.data<i8>([71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 65, 0, 0]);

const STEP_BYTES: usize = ASC_FEATURE_SIMD ? 12 : 3;

/** Writes until the bytes end, with padding, or the output reaches `limit`. It sets `textReadTo`. */
export function writeBase64(pos: usize, limit: usize, from: usize, end: usize): usize {
  while (from < end && pos < limit) {
    const count = min(end - from, STEP_BYTES);
    if (ASC_FEATURE_SIMD) spellTwelve(pos, from, count);
    else spellThree(pos, from, count);
    from += count;
    const letters = (count * 4 + 2) / 3;
    store<u16>(pos + letters, pair(Char.Equals, Char.Equals));
    pos += (letters + 3) & ~3;
  }
  stopReadingAt(from);
  return pos;
}

// These two take the bytes after the first `count` for zeros.

@inline
function spellThree(pos: usize, from: usize, count: usize): void {
  const bits = bswap<u32>(load<u32>(from) & ((1 << (8 * <u32>count)) - 1));
  for (let place: u32 = 0; place < 4; place++) {
    const six = <i32>((bits >> (26 - 6 * place)) & 63);
    store<u8>(pos + place, six + load<i8>(OFFSETS + (six < 26 ? 13 : max(six - 51, 0))));
  }
}


@inline
function spellTwelve(pos: usize, from: usize, count: usize): void {
  // Each lane gets three bytes as one number, whose four groups of six bits go to its four bytes.
  const order = i8x16(2, 1, 0, 0, 5, 4, 3, 3, 8, 7, 6, 6, 11, 10, 9, 9);
  const lanes = v128.and(
    i8x16.swizzle(v128.load(from), order),
    i8x16.lt_s(order, i8x16.splat(<i8>count)),
  );
  const sixes = v128.or(
    v128.or(masked(i32x4.shr_u(lanes, 18), 0x3f), masked(i32x4.shr_u(lanes, 4), 0x3f00)),
    v128.or(masked(i32x4.shl(lanes, 10), 0x3f0000), masked(i32x4.shl(lanes, 24), 0x3f000000)),
  );
  const capitals = v128.and(i8x16.lt_s(sixes, i8x16.splat(26)), i8x16.splat(13));
  const classes = v128.or(i8x16.sub_sat_u(sixes, i8x16.splat(51)), capitals);
  v128.store(pos, i8x16.add(sixes, i8x16.swizzle(v128.load(OFFSETS), classes)));
}


@inline
function masked(lanes: v128, mask: i32): v128 {
  return v128.and(lanes, i32x4.splat(mask));
}
