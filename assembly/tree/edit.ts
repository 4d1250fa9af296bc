// Changes a tree's shape. Each function makes all its checks before it changes anything.

import { Kind, Status } from "../abi";
import { usesAbi, usesRollback, usesTokens } from "../features";
import { discardDraft } from "../pool/draft";
import { Mark, NONE, Node } from "../pool/node";
import { allocate, deallocate, handleOf, hasNodes } from "../pool/slots";
import { copyText, hasBytes, releaseText } from "../pool/strings";
import { insertAfter, link, unlink } from "./links";
import { claim, isPending } from "./pending";
import { contains, countNodes, countTextBytes, following, skipOver } from "./read";
import { touch } from "./watch";

/**
 * Checks that `child` may go below `parent`. `parent` is NONE for a container that is not made yet.
 */
export function checkAdoption(parent: Node, child: Node): Status {
  if (contains(child, parent)) return Status.Cycle;
  return child.parent && !isPending(child) ? Status.AlreadyAttached : Status.Ok;
}

/** Appends a node, or moves a list's items over and frees the list. */
export function append(parent: Node, child: Node): Status {
  if (!parent.isContainer) return Status.WrongType;
  const status = checkAdoption(parent, child);
  if (status) return status;

  const isList = child.isList;
  const first = isList ? child.first : child;
  if (parent.kind == Kind.Object) {
    for (let item = first, place = parent.size; item; item = isList ? item.next : NONE) {
      if (!(place++ & 1) && item.tag != Kind.String) return Status.WrongType;
    }
  }
  if (usesRollback) claim(child); // this also clears a pending node's `next`
  for (let item = first; item;) {
    const next = item.next;
    link(parent, item);
    item = next;
  }
  if (isList) {
    if (usesTokens) touch(child);
    deallocate(child);
  }
  return Status.Ok;
}

/** Puts `node` in the place of an attached value, which is freed. */
export function replace(old: Node, node: Node): Status {
  const parent = old.parent;
  if (!parent || old.kind == Kind.Key || node.isList) return Status.WrongType;
  const status = checkAdoption(parent, node);
  if (status) return status;
  if (usesRollback) claim(node);
  substitute(old, node);
  return Status.Ok;
}

/** Like `replace`, without the checks. */
export function substitute(old: Node, node: Node): void {
  touch(old.parent);
  insertAfter(old, node);
  remove(old);
}

/** Frees a node. A member of an object goes with its key, and a key with its value. */
export function free(node: Node): void {
  if (node.kind == Kind.Key) {
    if (node.next) remove(node.next);
  } else if (node.parent && node.parent.kind == Kind.Object) {
    remove(node.prev);
  }
  remove(node);
}

/** Frees a tree, but for the nodes in it that are marked as borrowed. Those are detached, and kept. */
export function discard(root: Node): void {
  for (let node = root; node;) {
    const isBorrowed = node.has(Mark.Borrowed);
    const next = isBorrowed ? skipOver(node, root) : following(node, root);
    if (isBorrowed) {
      unlink(node);
      node.unmark(Mark.Borrowed);
      if (node.tag == Kind.Key) node.tag = Kind.String;
    }
    node = next;
  }
  remove(root);
}

export function clear(container: Node): Status {
  if (!container.isContainer) return Status.WrongType;
  while (container.first) remove(container.first);
  return Status.Ok;
}

/** Returns the handle of a deep, detached copy. */
export function copy(root: Node): i32 {
  if (!hasNodes(countNodes(root))) return Status.PoolFull;
  if (!hasBytes(countTextBytes(root), 0)) return Status.StringsFull;
  discardDraft(); // the copied text goes where the draft is

  const result = copyAlone(root);
  let previous = root;
  let twin = result;
  for (let node = following(root, root); node; node = following(node, root)) {
    for (; previous != node.parent; previous = previous.parent) twin = twin.parent;
    const parent = twin;
    twin = copyAlone(node);
    link(parent, twin);
    previous = node;
  }
  return handleOf(result);
}

function copyAlone(node: Node): Node {
  const twin = allocate(node.tag == Kind.Key ? Kind.String : node.tag, node.format);
  const holdsLink = node.isContainer || (usesAbi && node.tag == Kind.Lazy);
  if (node.hasText) copyText(twin, node);
  else if (!holdsLink) twin.bits = node.bits;
  return twin;
}

/** Unlinks a node, and frees it with its descendants. */
function remove(root: Node): void {
  if (root.parent) unlink(root);
  for (let node = root; node; node = following(node, root)) {
    if (usesTokens) touch(node);
    releaseText(node);
    deallocate(node);
  }
}
