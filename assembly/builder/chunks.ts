// Output for programs. A failure here harms no document, so it is returned and does not stick.

import { MAX_INDENT, Status } from "../abi";
import { beginEmit, bufferBytes, nextChunk, outputAddress } from "../emit/emitter";
import { status } from "./status";
import { PIECE, encodePiece } from "./text";

/** Counts emits. There is one emitter, so only the latest emit can go on. */
let latest = 0;
let firstSize = 0;
let isFirstTaken = false;

/** An emit that goes at the program's pace. */
@unmanaged
export class Chunks {
  /** Where each chunk lies, until the next one is made. */
  get address(): usize {
    return outputAddress();
  }

  /** Makes the next chunk. Returns its size, 0 at the end, or a `Status`. */
  next(): i32 {
    if (status) return status;
    if (changetype<i32>(this) != latest) return Status.Unavailable;
    if (isFirstTaken) return firstSize < 0 ? firstSize : nextChunk(false);
    isFirstTaken = true;
    return firstSize;
  }
}

export function openChunks(handle: i32, flags: i32, indent: string): Chunks {
  const indentBytes = indent.length ? encodePiece(indent, 0, min(indent.length, MAX_INDENT)) : 0;
  firstSize = status ? status : beginEmit(handle, flags, PIECE, indentBytes);
  isFirstTaken = false;
  return changetype<Chunks>(++latest);
}

/** Copies all chunks to `target`, or only counts them if it is 0. Returns the size, or a status. */
export function drainInto(chunks: Chunks, target: usize, capacity: usize): i32 {
  let total: usize = 0;
  while (true) {
    const size = chunks.next();
    if (size < 0) return size;
    if (<usize>size > capacity - total) return Status.BufferTooSmall;
    if (target) memory.copy(target + total, chunks.address, size);
    total += size;
    if (<usize>size < bufferBytes) return <i32>total;
  }
}
