// How a paused emit learns that its document changed.
//
// Pausing marks the whole document as watched. A change clears the mark from
// its node upwards, and stops at the first node without one, so it only undoes
// work that a pause paid for. The marks are all there is: an emit that is never
// resumed holds nothing.

import { Mark, Node } from "../pool/node";
import { following, skipOver } from "./read";

export function pin(root: Node): void {
  for (let node = root; node;) {
    const wasWatched = node.has(Mark.Watched);
    node.mark(Mark.Watched);
    node = wasWatched ? skipOver(node, root) : following(node, root);
  }
  root.mark(Mark.Pinned);
}

/** Call when a node's value or children change. */
export function touch(node: Node): void {
  for (; node && node.has(Mark.Watched); node = node.parent) {
    node.unmark(Mark.Watched | Mark.Pinned);
  }
}
