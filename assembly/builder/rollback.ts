// Frees the nodes that the program's own code has made for the library. A `toNode` that fails would
// leave nodes to which nobody has a handle, and so would a `fill` that builds its item. So every node
// that is made during such a call is pending (tree/pending.ts) until the call ends.

import { NODE_BYTES } from "../abi";
import { useRollback, usesFills, usesRollback } from "../features";
import { Node } from "../pool/node";
import { discard } from "../tree/edit";
import { link, unlink } from "../tree/links";
import { PENDING } from "../tree/pending";
import { status } from "./status";

/** The checkpoint of a call that is not inside another. */
const OUTERMOST = -1;

/** Like PENDING, for the trees that fills have made and whose items are not yet written. */
@lazy
const HELD = changetype<Node>(memory.data(NODE_BYTES, 8));

let isInCall = false;

/** Returns the checkpoint to give to `endCall`: the number of nodes that are pending already. */
@inline
export function beginCall(): i32 {
  useRollback();
  return beginFill();
}

/** `beginCall` for a `fill`. It enables no feature, so that the optimizer can drop it with `each`. */
export function beginFill(): i32 {
  const checkpoint = isInCall ? <i32>PENDING.size : OUTERMOST;
  isInCall = true;
  return checkpoint;
}

/**
 * Frees the nodes that the call made, if it has failed. After the outermost call, the remaining
 * nodes belong to the program.
 */
export function endCall(checkpoint: i32): void {
  if (status) discardAfter(PENDING, checkpoint);
  if (checkpoint != OUTERMOST) return;
  while (PENDING.first) unlink(PENDING.first);
  isInCall = false;
}

/** `endCall` for a `fill`, whose nodes are held until `release`. */
@inline
export function endFill(checkpoint: i32): void {
  while (<i32>PENDING.size > max(checkpoint, 0)) {
    const root = PENDING.first.prev;
    unlink(root);
    link(HELD, root);
  }
  isInCall = checkpoint != OUTERMOST;
}

/** The number of trees that are held. */
@inline
export function heldCount(): i32 {
  return usesFills ? HELD.size : 0;
}

/** Frees the trees that have been held since `heldCount` gave this count. */
@inline
export function release(count: i32): void {
  if (usesFills && HELD.size) discardAfter(HELD, count);
}

function discardAfter(holder: Node, count: i32): void {
  while (<i32>holder.size > max(count, 0)) discard(holder.first.prev);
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
  PENDING.bits = 0;
  if (usesFills) HELD.bits = 0;
}
