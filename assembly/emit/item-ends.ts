// Tells a host where the items end in output that has `Flag.Lines`. Compact JSON contains no
// newline, so without an indent each newline ends an item. With an indent, only the styler knows
// which ones do.

import { BLOCK_BYTES, findEqual, firstHit } from "../text/blocks";
import { Char } from "../text/chars";
import { NEWLINES } from "../text/style";
import { Cursor } from "./cursor";

/** `Cursor.unfinished` is capped at this, so that it cannot overflow. */
const MAX_UNFINISHED_BYTES: usize = 1 << 30;

/** The offset of the first newline in `text` from `from` on, or `size`. */
export function firstNewline(text: usize, from: usize, size: usize): usize {
  let hits: u64 = 0;
  while (from < size && !(hits = findEqual(text + from, NEWLINES))) from += BLOCK_BYTES;
  return min(from + firstHit(hits), size);
}

/** The address after the last newline between `start` and `end`, or 0. */
export function afterLastNewline(start: usize, end: usize): usize {
  while (end - start >= BLOCK_BYTES && !findEqual(end - BLOCK_BYTES, NEWLINES)) end -= BLOCK_BYTES;
  while (end > start && load<u8>(end - 1) != Char.Newline) end--;
  return end > start ? end : 0;
}

/**
 * Updates `Cursor.unfinished` for the output from `start` to `end`. `itemEnd` is where its last
 * item ends, or 0 if none does.
 */
export function countUnfinished(cursor: Cursor, start: usize, end: usize, itemEnd: usize): void {
  const bytes = itemEnd ? end - itemEnd : cursor.unfinished + end - start;
  cursor.unfinished = min(bytes, MAX_UNFINISHED_BYTES);
}
