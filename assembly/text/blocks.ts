// Text a block at a time: 16 bytes with SIMD, a 64-bit word without. These
// read and write whole blocks, so every buffer has slack behind it.

import { Char } from "./chars";

const EACH_BYTE: u64 = 0x0101010101010101;


@inline
export function copyBlock(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else store<u64>(to, load<u64>(from));
}


@inline
export function copy16(to: usize, from: usize): void {
  copyBlock(to, from);
  if (!ASC_FEATURE_SIMD) copyBlock(to + 8, from + 8);
}


@inline
export function copy32(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
  } else {
    store<u64>(to, load<u64>(from));
    store<u64>(to, load<u64>(from, 8), 8);
    store<u64>(to, load<u64>(from, 16), 16);
    store<u64>(to, load<u64>(from, 24), 24);
  }
}

/** Copies `size` bytes in steps of 32, which beats `memory.copy` on short text. */
@inline
export function writeBytes(pos: usize, from: usize, size: usize): usize {
  copy32(pos, from);
  for (let done: usize = 32; done < size; done += 32) copy32(pos + done, from + done);
  return pos + size;
}

/** How many of a block's leading bytes are ASCII that needs no escape. */
@inline
export function plainPrefix(from: usize): usize {
  if (ASC_FEATURE_SIMD) {
    const block = v128.load(from);
    // The comparison is signed, so it also catches every byte above 0x7f.
    const unusual = i8x16.lt_s(block, i8x16.splat(<i8>Char.Space));
    const quotes = i8x16.eq(block, i8x16.splat(<i8>Char.Quote));
    const backslashes = i8x16.eq(block, i8x16.splat(<i8>Char.Backslash));
    return ctz(i8x16.bitmask(v128.or(unusual, v128.or(quotes, backslashes))) | 0x10000);
  }
  // A byte's top bit ends up set if it was set, or if a subtraction borrowed.
  // Borrows only disturb the bytes after the first hit.
  const word = load<u64>(from);
  const controls = word - EACH_BYTE * Char.Space;
  const quotes = (word ^ (EACH_BYTE * Char.Quote)) - EACH_BYTE;
  const backslashes = (word ^ (EACH_BYTE * Char.Backslash)) - EACH_BYTE;
  return (<usize>ctz((word | controls | quotes | backslashes) & (EACH_BYTE << 7))) >> 3;
}
