// Makes a call that takes one of the program's own values all or nothing. A `toNode` that fails
// would leave nodes to which nobody has a handle, so every node that is made during the call is
// pending (tree/pending.ts) until the call ends.

import { Kind } from "../abi";
import { useRollback, usesRollback } from "../features";
import { Mark, NONE, Node } from "../pool/node";
import { free } from "../tree/edit";
import { link, unlink } from "../tree/links";
import { PENDING } from "../tree/pending";
import { following, skipOver } from "../tree/read";
import { status } from "./status";

/** The checkpoint of a call that is not inside any `toNode`. */
const OUTERMOST = -1;

let isInCall = false;

/** Returns the checkpoint to give to `endCall`: the number of nodes that are pending already. */
export function beginCall(): i32 {
  useRollback();
  const checkpoint = isInCall ? <i32>PENDING.size : OUTERMOST;
  isInCall = true;
  return checkpoint;
}

/**
 * Frees the nodes that the call made, if it has failed. After the outermost call, the remaining
 * nodes belong to the program.
 */
export function endCall(checkpoint: i32): void {
  while (status && <i32>PENDING.size > max(checkpoint, 0)) discard(PENDING.first.prev);
  if (checkpoint != OUTERMOST) return;
  while (PENDING.first) unlink(PENDING.first);
  isInCall = false;
}

/** Makes a new detached tree pending, if a call is under way. */
@inline
export function track(root: Node): void {
  if (usesRollback && isInCall) link(PENDING, root);
}

/**
 * Forgets the pending nodes, and any call that a trap has cut short. Call it when every node is
 * freed.
 */
@inline
export function forgetCalls(): void {
  if (!usesRollback) return;
  isInCall = false;
  PENDING.first = NONE;
  PENDING.size = 0;
}

/**
 * Frees a pending tree. Nodes in it that are older than the call are detached and kept, as they
 * were before.
 */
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
