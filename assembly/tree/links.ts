// The links between a parent and its children. These functions check nothing; edit.ts does.

import { Kind } from "../abi";
import { usesBatches } from "../features";
import { NONE, Node } from "../pool/node";
import { moveBookmarkOff } from "./bookmark";
import { touch } from "./watch";

/** Makes `child` the last child. */
export function link(parent: Node, child: Node): void {
  inline.always(touch(parent));
  linkTouched(parent, child);
}

/**
 * Like `link`, for a parent on which the caller has called `touch`. It makes no call, so it cannot
 * overflow the stack.
 */
@inline
export function linkTouched(parent: Node, child: Node): void {
  const size = parent.size;
  if (parent.tag == Kind.Object && !(size & 1)) child.tag = Kind.Key;
  parent.size = size + 1;
  child.parent = parent;
  child.next = NONE;
  const first = parent.first;
  if (first) {
    child.prev = first.prev;
    first.prev.next = child;
    first.prev = child;
  } else {
    parent.first = child.prev = child;
  }
}

/**
 * Makes `node` the next sibling of `sibling`. The caller must have called `touch` on their parent.
 */
export function insertAfter(sibling: Node, node: Node): void {
  const parent = sibling.parent;
  const next = sibling.next;
  sibling.next = node;
  node.parent = parent;
  node.next = next;
  node.prev = sibling;
  (next ? next : parent.first).prev = node;
  parent.size++;
}

/** Takes a node from its parent, which leaves it a detached tree. */
export function unlink(node: Node): void {
  const parent = node.parent;
  touch(parent);
  if (usesBatches) moveBookmarkOff(node);
  (node.next ? node.next : parent.first).prev = node.prev;
  if (node == parent.first) parent.first = node.next;
  else node.prev.next = node.next;
  parent.size--;
  node.parent = node.next = NONE;
}
