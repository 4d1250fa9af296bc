// Links items into their containers. An item is either a node that the program holds, which
// tree/edit.ts checks, or the new node of a plain value. A new node has no handle, parent or
// children, so it is linked without those checks, or freed if the call fails.

import { Kind, Status } from "../abi";
import { Mark, Node } from "../pool/node";
import { deallocate, hasNodes } from "../pool/slots";
import { hasBytes, releaseText } from "../pool/strings";
import { append, checkAdoption, clear, replace, substitute } from "../tree/edit";
import { link } from "../tree/links";
import { countNodes, countTextBytes } from "../tree/read";
import { setNull } from "../tree/values";
import { liveNode, recordStatus, status } from "./status";
import { draftString } from "./text";

export function appendNode(container: i32, item: Node): void {
  attach(liveNode(container), item);
}

/**
 * Appends a key and a value, or neither. Either may be a list, if together they hold exactly one
 * member.
 */
export function addMember(object: i32, key: Node, value: Node): void {
  const parent = liveNode(object);
  if (parent) {
    if (countItems(key) + countItems(value) != 2 || parent.size & 1) recordStatus(Status.WrongType);
    else if (key == value) recordStatus(Status.AlreadyAttached);
    else if (!isNew(value)) recordStatus(checkAdoption(parent, value));
  }
  attach(parent, key);
  attach(parent, value);
}

/** Replaces a member's value. `old` is a handle, since a `toNode` may have freed that node. */
export function replaceValue(old: i32, value: Node): void {
  const node = liveNode(old);
  if (value && isNew(value)) {
    if (node) substitute(node, value);
    else drop(value);
  } else if (node) {
    recordStatus(replace(node, value));
  }
}

/**
 * Empties the value that is to be replaced, so that the new plain value can use its room. It fails
 * first, with nothing changed, if that room would not be enough.
 */
export function makeRoom(old: Node, text: string | null): void {
  const size = text === null ? 0 : recordStatus(draftString(Kind.String, text));
  if (!hasNodes(2 - countNodes(old))) recordStatus(Status.PoolFull);
  if (!status && !hasBytes(size, countTextBytes(old))) recordStatus(Status.StringsFull);
  if (!status && clear(old)) setNull(old);
}

/** Appends an item. If the status is set, either node may be NONE. */
function attach(parent: Node, item: Node): void {
  if (item && isNew(item)) {
    if (!status && !accepts(parent, item)) recordStatus(Status.WrongType);
    if (status) drop(item);
    else if (ASC_SHRINK_LEVEL) link(parent, item);
    else inline.always(link(parent, item)); // a tenth faster, for 150 bytes
  } else if (!status) {
    recordStatus(append(parent, item));
  }
}


@inline
function isNew(node: Node): bool {
  return !node.has(Mark.HasHandle);
}


@inline
function accepts(parent: Node, item: Node): bool {
  if (parent.tag == Kind.Object) return item.tag == Kind.String || (parent.size & 1) != 0;
  return parent.tag == Kind.Array || parent.isList;
}

function drop(node: Node): void {
  releaseText(node);
  deallocate(node);
}

function countItems(node: Node): u32 {
  return node.isList ? node.size : 1;
}
