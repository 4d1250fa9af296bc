// All that an emit remembers between chunks. It lies in the pool's region, just
// before the output, so a host can set an emit aside by copying those bytes.

import { DECIMALS_SHIFT, Flag, Status } from "../abi";
import { usesAbi, usesFloats, usesStyles } from "../features";
import { takeNonFinite, writeDouble, writeFloat32 } from "../number/float";
import { writeRounded } from "../number/rounded";
import { Node } from "../pool/node";

export const enum Phase {
  /** The emit ends when its tree does. */
  Tree,
  /** The host says when the document ends, and what it gave last is still being written. */
  Fed,
  /** All that the host gave is written. */
  Waiting,
}


@unmanaged
export class Cursor {
  /** The error that ended the emit. */
  status: Status;
  flags: i32;
  phase: Phase;
  isStyled: bool;
  /** Nothing is written yet, so an array that comes next is split into lines. */
  awaitsLines: bool;
  /** The current token's separator, key and opening quote are out. */
  isInToken: bool;
  /** The host has asked for a flush once its batch is written. */
  isFlushDue: bool;
  /** The end of the output so far, and how much of it the last chunk took. */
  pos: usize;
  delivered: usize;

  /**
   * A value that ends at depth 0 ends a line. Without `Flag.Lines` the depth starts
   * at 1. A tree counts as one level around its lazy node, however deep that lies.
   */
  depth: i32;
  /** The array node that is split into lines, or none. */
  lines: Node;

  /** The handle of the tree being written, or 0. */
  handle: i32;
  /** The part of it that is being walked: all of it, or one line. None until the walk begins. */
  top: Node;
  /** The node to go on at, or none; and its tag, or LEAVE. */
  node: Node;
  step: i32;
  /** The lazy node that the walk stopped at. */
  lazy: Node;

  /** The tokens still to write, which come before the tree; and the text of their strings. */
  token: usize;
  tokensEnd: usize;
  text: usize;
  textEnd: usize;
  /** What separates the next token from the last, or 0. */
  separator: i32;

  /** How much of the current node or token is out. */
  progress: u32;
  /** Under `Flag.Lines`, how many bytes have been written since the last item ended. */
  unfinished: usize;


  @inline get quotesBigints(): bool {
    return usesStyles && (this.flags & Flag.QuoteBigints) != 0;
  }

  /** Writes a float that has no decimals of its own. */
  @inline writeFloat(pos: usize, value: f64, isFloat32: bool): usize {
    const limit = usesAbi ? this.flags >> DECIMALS_SHIFT : 0;
    if (limit) return writeRounded(pos, value, isFloat32, limit - 1);
    return isFloat32 ? writeFloat32(pos, value) : writeDouble(pos, value);
  }

  /** Call after numbers are written, and before their line is ended. */
  @inline checkFinite(): void {
    if (usesFloats && takeNonFinite() && this.flags & Flag.Finite) this.status = Status.OutOfRange;
  }
}
