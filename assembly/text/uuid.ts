// Sixteen bytes as the text of a UUID, by RFC 9562.

import { EACH_BYTE } from "./blocks";
import { Char } from "./chars";

/** Writes 38 bytes, with the quotes. */
export function writeUuid(pos: usize, from: usize): usize {
  const second = eightHexDigits(from + 4);
  const third = eightHexDigits(from + 8);
  store<u8>(pos, Char.Quote);
  store<u64>(pos, eightHexDigits(from), 1);
  storeGroup(pos + 9, <u32>second);
  storeGroup(pos + 14, <u32>(second >> 32));
  storeGroup(pos + 19, <u32>third);
  storeGroup(pos + 24, <u32>(third >> 32));
  store<u64>(pos, eightHexDigits(from + 12), 29);
  store<u8>(pos, Char.Quote, 37);
  return pos + 38;
}

/** Writes a dash and four digits. */
@inline
function storeGroup(pos: usize, digits: u32): void {
  store<u64>(pos, ((<u64>digits) << 8) | Char.Minus);
}

/** The characters for the four bytes at `from`, the first in the lowest byte. */
@inline
function eightHexDigits(from: usize): u64 {
  let bytes = <u64>load<u32>(from);
  bytes = (bytes | (bytes << 16)) & 0x0000ffff0000ffff;
  bytes = (bytes | (bytes << 8)) & 0x00ff00ff00ff00ff;
  const digits = ((bytes >> 4) | (bytes << 8)) & (15 * EACH_BYTE);
  // Adding 6 carries into bit 4 of each digit that is a letter.
  const letters = ((digits + 6 * EACH_BYTE) >> 4) & EACH_BYTE;
  return digits + Char.Zero * EACH_BYTE + letters * (Char.A - Char.Zero - 10);
}
