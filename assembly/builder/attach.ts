// Links items into their containers. An item is a node of the program's, which tree/edit.ts checks,
// or a plain value's new node. That one has no handle, no parent and no children, so it is linked
// at once; or, if the call fails, freed at once.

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

/** Appends a key and a value, or neither. Lists may bring them, if they bring one member in all. */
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

/** Empties a value, so that the plain one to replace it can use its room; but only if that is enough. */
export function makeRoom(old: Node, text: string | null): void {
  const size = text === null ? 0 : recordStatus(draftString(Kind.String, text));
  if (!hasNodes(2 - countNodes(old))) recordStatus(Status.PoolFull);
  if (!status && !hasBytes(size, countTextBytes(old))) recordStatus(Status.StringsFull);
  if (!status && clear(old)) setNull(old);
}

/** Either node may be none if the status is set. */
function attach(parent: Node, item: Node): void {
  if (item && isNew(item)) {
    if (!status && !accepts(parent, item)) recordStatus(Status.WrongType);
    if (status) drop(item);
    else if (ASC_SHRINK_LEVEL) link(parent, item);
    else inline.always(link(parent, item)); // a tenth quicker, for 150 bytes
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
