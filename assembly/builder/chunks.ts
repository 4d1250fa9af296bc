// Output for AssemblyScript programs. A failed emit harms no document, so its status is returned,
// and does not become the pool's sticky status.

import { Flag, MAX_INDENT, Status } from "../abi";
import { beginEmit, bufferBytes, nextChunk, outputAddress } from "../emit/emitter";
import { setGap } from "../emit/gap";
import { useStyles, usesFills, usesStyles, usesTokens } from "../features";
import { NONE, Node } from "../pool/node";
import { closeSources, feedSources } from "./sources";
import { latestEmit, status, supersedeEmit } from "./status";
import { PIECE, encodePiece } from "./text";

const NOTHING = i32.MIN_VALUE;

/** The emitter's answer that `next` has not returned yet, or NOTHING. */
let unread = NOTHING;

/**
 * An emit that makes one chunk for each call of `next`. A later emit ends it with
 * `Status.Unavailable`.
 */
@unmanaged
export class Chunks {
  /** The address of the current chunk, which is valid until the next one is made. */
  get address(): usize {
    return outputAddress();
  }

  /** Makes the next chunk. Returns its size in bytes, 0 at the end, or a negative `Status`. */
  next(): i32 {
    if (status) return status;
    if (changetype<i32>(this) != latestEmit) return Status.Unavailable;
    let size = unread == NOTHING ? nextChunk(false) : unread;
    while (usesTokens && size == Status.Waiting) size = feedSources();
    if (changetype<i32>(this) != latestEmit) return size;
    // Keep a failure, so that every later call returns it too.
    unread = size < 0 ? size : NOTHING;
    if (usesFills && size < 0) closeSources();
    return size;
  }
}

/**
 * Enables the code that these options need. It is inlined, so that constant ones enable no more.
 */
@inline
export function useFeaturesFor(flags: i32, indent: string): void {
  const hasIndent = changetype<usize>(indent) != changetype<usize>("");
  if (flags & ~(Flag.Lines | Flag.Finite) || hasIndent) useStyles();
}

export function openChunks(handle: i32, flags: i32, indent: string, gap: Node = NONE): Chunks {
  if (usesTokens) closeSources();
  setGap(gap);
  const units = usesStyles ? min(indent.length, MAX_INDENT) : 0;
  const indentBytes = units ? encodePiece(indent, 0, units) : 0;
  unread = status ? status : beginEmit(handle, flags, PIECE, indentBytes);
  return changetype<Chunks>(supersedeEmit());
}

export function drainTo(chunks: Chunks, writer: (address: usize, size: i32) => void): i32 {
  let total = 0;
  while (true) {
    const size = chunks.next();
    if (size <= 0) return size ? size : total;
    writer(chunks.address, size);
    total = <i32>min<u32>(total + size, i32.MAX_VALUE);
  }
}

/** Copies all chunks to `target`, or only counts them if it is 0. Returns the size, or a status. */
export function drainInto(chunks: Chunks, target: usize, capacity: usize): i32 {
  let total: usize = 0;
  while (true) {
    const size = chunks.next();
    if (size < 0) return size;
    if (<usize>size > capacity - total) {
      if (usesFills) closeSources();
      return Status.BufferTooSmall;
    }
    if (target) memory.copy(target + total, chunks.address, size);
    total += size;
    if (<usize>size < bufferBytes) return <i32>total;
  }
}
