// The bookmark is the place that `batches` has reached among a container's items. It follows the
// container's edits, so the program may free and append any item between two batches.

import { Kind } from "../abi";
import { NONE, Node } from "../pool/node";
import { handleOf, resolve } from "../pool/slots";

/** The handle of the item before the place, or 0 at the start. A member is known by its key. */
export let bookmark = 0;


@inline
export function setBookmark(handle: i32): void {
  bookmark = handle;
}

/** Keeps the place where it is. Call it before a node leaves its parent. */
export function moveBookmarkOff(node: Node): void {
  if (node != resolve(bookmark)) return;
  const before = node.tag == Kind.Key ? node.prev.prev : node.prev;
  bookmark = handleOf(node == node.parent.first ? NONE : before);
}
