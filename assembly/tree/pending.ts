// Pending nodes: the detached trees that were made during a `fill`, or a call that takes one of the
// program's own values. builder/rollback.ts may free them. They are the children of one hidden node,
// oldest first, so finding them takes no search of the pool.

import { NODE_BYTES } from "../abi";
import { usesRollback } from "../features";
import { Mark, Node } from "../pool/node";
import { unlink } from "./links";
import { following } from "./read";

/** The parent of every pending node. It is outside the pool, and no part of any document. */
@lazy
export const PENDING = changetype<Node>(memory.data(NODE_BYTES, 8));


@inline
export function isPending(node: Node): bool {
  return usesRollback && node.parent == PENDING;
}

/**
 * Call before a tree, or a list's items, get a parent. A pending tree stops being pending, and is
 * kept or freed with its new parent. An older tree is marked as borrowed, so that a rollback does
 * not free it. An older list is gone once it is spliced, so the program may have no way to reach
 * its items, and they share their new parent's fate.
 */
export function claim(root: Node): void {
  if (isPending(root)) {
    unlink(root);
  } else if (!root.isList) {
    if (root.has(Mark.HasHandle)) root.mark(Mark.Borrowed);
  } else if (PENDING.first) {
    for (let node = root; node; node = following(node, root)) node.unmark(Mark.Borrowed);
  }
}
