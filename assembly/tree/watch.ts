// Lets a paused emit learn that its document has changed.
//
// A pause marks the whole document as watched. A change clears the mark from its node upwards, and
// stops at the first node without one, so it costs no more than the marking did. There is no other
// state, so an emit that is never resumed leaks nothing.

import { Status } from "../abi";
import { usesBatches, usesTokens } from "../features";
import { Mark, NONE, Node } from "../pool/node";
import { lastHandleOf, resolve } from "../pool/slots";
import { following, skipOver } from "./read";

/** The handle of the one watched root that has changed, `DocumentChanged` for several, or 0. */
let change = 0;

/**
 * Returns which root has changed since the last call, so that a host need not check every paused
 * emit.
 */
export function takeChange(): i32 {
  const taken = change;
  change = 0;
  return taken;
}

/**
 * Marks a tree as watched. The children of `unread` are left out, so the caller must `touch` that
 * container before it watches anything that reads them.
 */
export function watch(root: Node, unread: Node = NONE): void {
  for (let node = root; node;) {
    const isDone = node.has(Mark.Watched) || (usesBatches && node == unread);
    node.mark(Mark.Watched);
    node = isDone ? skipOver(node, root) : following(node, root);
  }
  root.mark(Mark.Unchanged);
}

/** Whether the tree is live, and unchanged since `watch` was called for it. */
export function isUnchanged(handle: i32): bool {
  const root = resolve(handle);
  return root ? root.has(Mark.Unchanged) : false;
}

/**
 * Clears the marks above a node. Call it before the node's value or children change, or it is
 * freed.
 */
export function touch(node: Node): void {
  for (; node && node.has(Mark.Watched); node = node.parent) {
    if (usesTokens && node.has(Mark.Unchanged))
      change = change ? Status.DocumentChanged : lastHandleOf(node);
    node.unmark(Mark.Watched | Mark.Unchanged);
  }
}
