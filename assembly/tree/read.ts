// Walks and searches a tree by its links, without a stack.

import { Kind, Status } from "../abi";
import { closeDraft, equalsDraft } from "../pool/draft";
import { NONE, Node } from "../pool/node";
import { handleOf } from "../pool/slots";

/** The node that follows all of `node`'s descendants in document order, within `root`. */
export function skipOver(node: Node, root: Node): Node {
  for (; node && node != root; node = node.parent) {
    if (node.next) return node.next;
  }
  return NONE;
}

/** The node that follows `node` in document order, within `root`. */
export function following(node: Node, root: Node): Node {
  return node.isContainer && node.first ? node.first : skipOver(node, root);
}

/**
 * Whether `node` is `root` or one of its descendants. A descendant at depth d implies at least d
 * nodes under `root`, so the climb stops once it has taken as many steps as `root` has nodes. The
 * cost is thus the lesser of the node's depth and the tree's size.
 */
export function contains(root: Node, node: Node): bool {
  for (let counted = root; counted && node; counted = following(counted, root)) {
    if (node == root) return true;
    node = node.parent;
  }
  return false;
}

export function countNodes(root: Node): i32 {
  let total = 0;
  for (let node = root; node; node = following(node, root)) total++;
  return total;
}

export function countTextBytes(root: Node): i32 {
  let total = 0;
  for (let node = root; node; node = following(node, root)) {
    if (node.hasText) total += node.size;
  }
  return total;
}

/** The handle of the value whose key is the draft, or 0. The last one wins, as in JSON.parse. */
export function findMember(object: Node): i32 {
  const status = closeDraft(Kind.String);
  if (status) return status;
  if (object.kind != Kind.Object) return Status.WrongType;
  let node = object.first;
  for (let left = object.size; left; left--) {
    node = node.prev;
    if (node.tag == Kind.Key && equalsDraft(node)) return handleOf(node.next);
  }
  return 0;
}

/** The handle of an item, or of a member's value, or 0. A negative index counts from the end. */
export function findItem(container: Node, index: i32): i32 {
  if (!container.isContainer) return Status.WrongType;
  const length = container.length;
  if (index < 0) index += length;
  if (<u32>index >= <u32>length) return 0;

  let node = container.first;
  let ahead = container.kind == Kind.Object ? 2 * index + 1 : index;
  if (ahead <= (<i32>container.size) >> 1) while (ahead--) node = node.next;
  else while (ahead++ < <i32>container.size) node = node.prev;
  return handleOf(node);
}
