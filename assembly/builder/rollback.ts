// Makes a call that takes one of the program's own values all or nothing. A `toNode` that fails
// leaves nodes that nobody has a handle to, so every node that is made during the call is pending
// (tree/pending.ts) until the call ends.

import { Kind } from "../abi";
import { useOwnValues, usesOwnValues } from "../features";
import { Mark, NONE, Node } from "../pool/node";
import { free } from "../tree/edit";
import { link, unlink } from "../tree/links";
import { PENDING } from "../tree/pending";
import { following, skipOver } from "../tree/read";
import { status } from "./status";

/** The checkpoint of a call that is inside no `toNode`. */
const OUTERMOST = -1;

let isInCall = false;

/** Returns the checkpoint to give to `endCall`: the number of nodes that are pending already. */
export function beginCall(): i32 {
  useOwnValues();
  const checkpoint = isInCall ? <i32>PENDING.size : OUTERMOST;
  isInCall = true;
  return checkpoint;
}

/** Frees what the call made if it has failed. What the outermost call leaves is the program's. */
export function endCall(checkpoint: i32): void {
  while (status && <i32>PENDING.size > max(checkpoint, 0)) discard(PENDING.first.prev);
  if (checkpoint != OUTERMOST) return;
  while (PENDING.first) unlink(PENDING.first);
  isInCall = false;
}

/** Call for each detached tree that is made. */
@inline
export function track(root: Node): void {
  if (usesOwnValues && isInCall) link(PENDING, root);
}

/** Call when every node is gone. It also ends a call that a trap has cut short. */
@inline
export function forgetCalls(): void {
  if (!usesOwnValues) return;
  isInCall = false;
  PENDING.first = NONE;
  PENDING.size = 0;
}

/** Frees a pending tree. The older nodes in it are detached, as they were before the call. */
function discard(root: Node): void {
  for (let node = root; node;) {
    const isBorrowed = node.has(Mark.Borrowed);
    const next = isBorrowed ? skipOver(node, root) : following(node, root);
    if (isBorrowed) {
      unlink(node);
      if (node.tag == Kind.Key) node.tag = Kind.String;
    }
    node = next;
  }
  free(root);
}
