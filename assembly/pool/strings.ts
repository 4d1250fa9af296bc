// The string store: escaped text in blocks, laid end to end.
//
//   start                                          top            end
//   │ owner │ text │ dead │ …… │ owner │ text │ …… │ ──── │ draft │
//
// A block's header is the address of its node or, once it is dead, twice its
// size plus one. Empty text has no block. New text is drafted at the top, and
// becomes a block only when it is whole and known to fit. When the top meets
// the end, live blocks slide down; that leaves room for `byteCapacity` more
// bytes, so its cost for each byte stored is constant however full the store is.

import { STRING_HEADER_BYTES } from "../abi";
import { Node } from "./node";

export let byteCapacity: u32 = 0;
export let bytesUsed: u32 = 0;
export let bytesPeak: u32 = 0;
export let storeEnd: usize = 0;

let start: usize = 0;
let top: usize = 0;

export function initStrings(address: usize, size: usize, capacity: u32): void {
  start = address;
  storeEnd = address + size;
  byteCapacity = capacity;
  bytesPeak = 0;
}

export function resetStrings(): void {
  top = start;
  bytesUsed = 0;
}


@inline
export function hasBytes(size: u32, replaced: u32): bool {
  return bytesUsed - replaced + size <= byteCapacity;
}


@inline
export function draftAddress(): usize {
  return top + STRING_HEADER_BYTES;
}

/** Makes the draft's first `size` bytes the text of a node that has none. */
export function keepText(node: Node, size: u32): void {
  node.text = draftAddress();
  node.size = size;
  if (!size) return;
  store<Node>(top, node);
  top += STRING_HEADER_BYTES + size;
  bytesUsed += size;
  bytesPeak = max(bytesPeak, bytesUsed);
}

export function releaseText(node: Node): void {
  const size = node.size;
  if (!node.hasText || !size) return;
  store<u32>(node.text - STRING_HEADER_BYTES, (size << 1) | 1);
  bytesUsed -= size;
}

/**
 * Releases a node's text and keeps the draft, with no call in between that could overflow the
 * stack.
 */
export function replaceText(node: Node, size: u32): void {
  inline.always(releaseText(node));
  inline.always(keepText(node, size));
  node.tag = node.kind;
}

/** Gives `copy` the text of `original`. The caller has checked `hasBytes`. */
export function copyText(copy: Node, original: Node): void {
  const size = original.size;
  if (draftAddress() + size > storeEnd) compact(0);
  memory.copy(draftAddress(), original.text, size);
  keepText(copy, size);
}

/** Closes the gaps that dead blocks have left, and moves the draft down with them. */
export function compact(draftBytes: u32): void {
  const draft = draftAddress();
  let to = start;
  for (let block = start; block < top;) {
    const header = load<u32>(block);
    const owner = changetype<Node>(header);
    const size = STRING_HEADER_BYTES + (header & 1 ? header >> 1 : owner.size);
    if (!(header & 1)) {
      memory.copy(to, block, size);
      owner.text = to + STRING_HEADER_BYTES;
      to += size;
    }
    block += size;
  }
  top = to;
  memory.copy(draftAddress(), draft, draftBytes);
}
