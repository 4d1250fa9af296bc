// Copies and searches text a block at a time: 16 bytes with SIMD, and a 64-bit word without. These
// functions read and write whole blocks, so every buffer has slack after it.

import { Char } from "./chars";

export const BLOCK_BYTES: usize = ASC_FEATURE_SIMD ? 16 : 8;

export const EACH_BYTE: u64 = 0x0101010101010101;
export const TOP_BITS: u64 = EACH_BYTE << 7;

// A pattern names a byte to search for. With SIMD it is the address of eight copies of that byte,
// since loading those takes one instruction and a vector constant four. Without SIMD it is the byte
// itself.
export const QUOTES = ASC_FEATURE_SIMD ? memory.data<u64>([EACH_BYTE * Char.Quote]) : Char.Quote;
export const BACKSLASHES = ASC_FEATURE_SIMD
  ? memory.data<u64>([EACH_BYTE * Char.Backslash])
  : Char.Backslash;
const SPACES = ASC_FEATURE_SIMD ? memory.data<u64>([EACH_BYTE * Char.Space]) : Char.Space;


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

// A search gives hits: a mask with a bit for each byte that matches. Masks can be
// joined with `|`. Only the first hit is reliable, since a borrow disturbs later bytes.

/** The bytes that equal the pattern. */
@inline
export function findEqual(from: usize, pattern: usize): u64 {
  if (ASC_FEATURE_SIMD) {
    return <u32>i8x16.bitmask(i8x16.eq(v128.load(from), v128.load64_splat(pattern)));
  }
  const difference = load<u64>(from) ^ (EACH_BYTE * pattern);
  return (difference - EACH_BYTE) & ~difference & TOP_BITS;
}


@inline
export function findNonAscii(from: usize): u64 {
  return ASC_FEATURE_SIMD ? <u32>i8x16.bitmask(v128.load(from)) : load<u64>(from) & TOP_BITS;
}

/** The offset of the first hit, or BLOCK_BYTES if there is none. */
@inline
export function firstHit(hits: u64): usize {
  return ASC_FEATURE_SIMD ? ctz((<u32>hits) | 0x10000) : (<usize>ctz(hits)) >> 3;
}

/** How many of a block's leading bytes are ASCII. */
@inline
export function asciiPrefix(from: usize): usize {
  return firstHit(findNonAscii(from));
}

/** How many of a block's leading bytes are ASCII that needs no escape. */
@inline
export function plainPrefix(from: usize): usize {
  return firstHit(findSpecial(from));
}

/** Like `plainPrefix`, for up to `size` bytes. */
export function plainLength(from: usize, size: usize): usize {
  let length: usize = 0;
  let plain = BLOCK_BYTES;
  for (; plain == BLOCK_BYTES && length < size; length += plain) plain = plainPrefix(from + length);
  return min(length, size);
}

/**
 * Whether text is at most 32 bytes of ASCII with nothing to escape. Without SIMD the test costs
 * more than it saves, so the answer is false.
 */
@inline
export function isShortAndPlain(from: usize, size: u32): bool {
  if (!ASC_FEATURE_SIMD || size > 32) return false;
  return <u32>ctz(findSpecial(from) | (findSpecial(from + 16) << 16)) >= size;
}

/** The bytes that need an escape, or are not ASCII. */
@inline
function findSpecial(from: usize): u64 {
  if (ASC_FEATURE_SIMD) {
    const block = v128.load(from);
    // The comparison is signed, so it also catches every byte above 0x7f.
    const unusual = i8x16.lt_s(block, v128.load64_splat(SPACES));
    const quotes = i8x16.eq(block, v128.load64_splat(QUOTES));
    const backslashes = i8x16.eq(block, v128.load64_splat(BACKSLASHES));
    return <u32>i8x16.bitmask(v128.or(unusual, v128.or(quotes, backslashes)));
  }
  // A byte's top bit ends up set if it was set, or if a subtraction borrowed.
  const word = load<u64>(from);
  const controls = word - EACH_BYTE * Char.Space;
  const quotes = (word ^ (EACH_BYTE * Char.Quote)) - EACH_BYTE;
  const backslashes = (word ^ (EACH_BYTE * Char.Backslash)) - EACH_BYTE;
  return (word | controls | quotes | backslashes) & TOP_BITS;
}
