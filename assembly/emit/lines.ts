// Writes a tree either whole or an item at a time. The second way is for a list, which has no
// brackets, and for an array under `Flag.Lines`, whose items become lines.

import { Kind } from "../abi";
import { usesAbi, usesTokens } from "../features";
import { NONE, Node } from "../pool/node";
import { Char, writeByte } from "../text/chars";
import { Cursor } from "./cursor";
import { isGap } from "./gap";
import { LEAVE, startWalkAt, writeTree } from "./walk";

/** Writes until the tree ends, a lazy node is met, or the output reaches `limit`. */
export function writeLines(cursor: Cursor, root: Node, pos: usize, limit: usize): usize {
  if (!cursor.top) {
    if (usesTokens && cursor.step == LEAVE) returnFromLazy(cursor, root);
    else startWalkAt(cursor, isSplit(cursor, root, !cursor.depth) ? root.first : root);
  }
  while (cursor.node && pos < limit) {
    const top = cursor.top;
    pos = writeTree(cursor, pos, limit);
    cursor.checkFinite();
    if (usesTokens && cursor.lazy) {
      cursor.depth += <i32>(cursor.lazy != top);
      cursor.separator = 0; // the walk has written the separator
      break;
    }
    if (cursor.node || cursor.status) break;
    cursor.separator = cursor.depth ? Char.Comma : 0;
    startWalkAt(cursor, top == root ? NONE : top.next);
    if (cursor.depth) {
      if (cursor.node) pos = writeByte(pos, Char.Comma);
    } else if (top.tag != Kind.Lazy || isGap(top)) {
      pos = writeByte(pos, Char.Newline); // a lazy node's value has ended its own line
    }
  }
  return pos;
}

/** Whether a tree is written an item at a time. `isOutermost` says that it starts at depth 0. */
@inline
function isSplit(cursor: Cursor, root: Node, isOutermost: bool): bool {
  return root.isList || (isOutermost && root.tag == Kind.Array && root == cursor.lines);
}

/**
 * Prepares to resume after the lazy node at `cursor.node`, by finding the subtree that was being
 * walked.
 */
function returnFromLazy(cursor: Cursor, root: Node): void {
  const lazy = cursor.node;
  let top = root;
  // If the tree started at depth 0, its lazy node is at depth 0 or 1. Otherwise it is at 2 or more.
  if (isSplit(cursor, root, cursor.depth <= 1)) {
    top = climbFrom(lazy, root);
    if (top == root) top = lazy;
    while (top.parent != root) top = top.parent;
  }
  cursor.top = top;
  if (lazy != top && cursor.depth) cursor.depth--;
}

/**
 * Returns where to start a climb from a lazy node to `root`: at the subtree that `awaitedLazy`
 * cached, if that is usable. The subtree is never a list, so it stays an ancestor for as long as
 * the node lives.
 */
export function climbFrom(lazy: Node, root: Node): Node {
  const part = usesAbi && lazy.first ? lazy.first : lazy;
  return part == root || part.parent == root ? part : lazy;
}
