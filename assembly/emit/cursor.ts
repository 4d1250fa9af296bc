// All that an emit remembers between chunks. It lies in the pool's region, just
// before the output, so a host can set an emit aside by copying those bytes.

import { Status } from "../abi";
import { Node } from "../pool/node";


@unmanaged
export class Cursor {
  /** The error that ended the emit. */
  status: Status;
  flags: i32;
  isStyled: bool;
  /** Lazy content was met: from then on the host says when the document ends. */
  isFed: bool;
  /** The emitter waits to be fed. */
  isWaiting: bool;
  /** The end of the output so far, and how much of it the last chunk took. */
  pos: usize;
  delivered: usize;

  /** The handle of the tree being written, or 0. */
  handle: i32;
  /** The node to go on at, or none; and its tag, or LEAVE. */
  node: Node;
  step: i32;
  /** The lazy node that the walk stopped at. */
  lazy: Node;

  /** The tokens still to write. They come before the tree. */
  token: usize;
  tokensEnd: usize;
  /** What separates the next token from the last, or 0. */
  separator: i32;
  /** A text token has its opening quote out. */
  isInText: bool;

  /** How much of the current node's or token's payload is out. */
  done: u32;
}
