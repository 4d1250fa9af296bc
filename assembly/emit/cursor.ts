// The state of an emit between two chunks. It is in the pool's region, just before the output, so a
// host can save an emit by copying those bytes.

import { DECIMALS_SHIFT, Flag, Lone, Status } from "../abi";
import { usesAbi, usesFloats, usesStyles } from "../features";
import { takeNonFinite, writeDouble, writeFloat32 } from "../number/float";
import { writeRounded } from "../number/rounded";
import { Node } from "../pool/node";

export const enum Phase {
  /** The emit ends when its tree does. */
  Tree,
  /** The host says when the document ends, and its last tokens are still being written. */
  Fed,
  /** Everything that the host has supplied is written. */
  Waiting,
}


@unmanaged
export class Cursor {
  /** The error that ended the emit. */
  status: Status;
  flags: i32;
  /** A `Phase`. */
  phase: u16;
  /** In a `Cells` token: the offset of the column at which the walk resumes, and its step. */
  place: u16;
  isStyled: bool;
  /**
   * Whether nothing is written yet under `Flag.Lines`, so that an array which comes next is split
   * into lines.
   */
  awaitsLines: bool;
  /** Whether the current token's separator, key and opening quote have been written. */
  isInToken: bool;
  /** Whether the host has asked for a flush once its tokens are written. */
  isFlushDue: bool;
  /** The end of the output so far, and the number of its bytes that the last chunk delivered. */
  pos: usize;
  delivered: usize;

  /**
   * The nesting depth. A value that ends at depth 0 ends a line, so without `Flag.Lines` the depth
   * starts at 1. A tree counts as one level around its lazy node, however deep that node is.
   */
  depth: i32;
  /** The array node that is split into lines, or none. */
  lines: Node;

  /** The handle of the tree being written, or 0. */
  handle: i32;
  /**
   * The subtree that is being walked: the whole tree, or one line's item. It is NONE until the walk
   * begins.
   */
  top: Node;
  /** The node at which the walk resumes, or NONE. `step` is that node's tag, or LEAVE. */
  node: Node;
  step: i32;
  /** The lazy node that the walk stopped at. */
  lazy: Node;

  /**
   * The tokens still to write, which come before the tree, and the joined text of their strings.
   */
  token: usize;
  tokensEnd: usize;
  text: usize;
  textEnd: usize;
  /** The byte to write before the next token, or 0. */
  separator: i32;

  /**
   * The number of bytes of the current node's text or token's payload that have been written. In
   * a `Cells` token, its upper half is the index of the cell.
   */
  progress: u32;
  /** Under `Flag.Lines`, how many bytes have been written since the last item ended. */
  unfinished: usize;

  /** Whether a lone surrogate is replaced or refused, and not left escaped. */
  @inline get checksLoneSurrogates(): bool {
    return usesAbi && (this.flags & Lone.Either) != 0;
  }

  /** Whether an integer gets quotes. `is64Bit` says that it was given as an `i64` or a `u64`. */
  @inline quotesInteger(is64Bit: bool): bool {
    const asking = is64Bit ? Flag.QuoteBigints | Flag.Quote64 : Flag.QuoteBigints;
    return usesStyles && (this.flags & asking) != 0;
  }

  /** Writes a float that has no decimals of its own. */
  @inline writeFloat(pos: usize, value: f64, isFloat32: bool): usize {
    return writeFloat(pos, value, isFloat32, usesAbi ? this.flags >> DECIMALS_SHIFT : 0);
  }

  /** Applies `Flag.Finite`. Call it after numbers are written, and before their line is ended. */
  @inline checkFinite(): void {
    if (usesFloats && takeNonFinite() && this.flags & Flag.Finite) this.status = Status.OutOfRange;
  }
}

/** `rounding` is the most decimals plus one, or 0 for the shortest digits. */
@inline
export function writeFloat(pos: usize, value: f64, isFloat32: bool, rounding: i32): usize {
  if (rounding) return writeRounded(pos, value, isFloat32, rounding - 1);
  return isFloat32 ? writeFloat32(pos, value) : writeDouble(pos, value);
}
