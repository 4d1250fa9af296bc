// The calls that take an item: a node, a plain value, or one of the program's own values. The
// item's type decides between those at compile time.

import { Kind } from "../abi";
import { Node } from "../pool/node";
import { addMember, appendNode, makeRoom, replaceValue } from "./attach";
import { handOut, newNode, newPlain } from "./new-nodes";
import { JemiNode } from "./nodes";
import { copyOwn } from "./own-values/copy";
import { beginCall, endCall } from "./rollback";
import { liveNode, status } from "./status";

export function appendItem<T>(container: i32, item: T): void {
  const checkpoint = isOwn<T>() ? beginCall() : 0;
  appendNode(container, nodeFor(item));
  if (isOwn<T>()) endCall(checkpoint);
}

export function addItems<K, V>(object: i32, key: K, value: V): void {
  if (isOwn<K>() || isOwn<V>()) {
    const checkpoint = beginCall();
    // Hold the key by a handle, since the value's `toNode` may free any node.
    const keyHandle = handleFor(key);
    const valueNode = nodeFor(value);
    addMember(object, liveNode(keyHandle), valueNode);
    endCall(checkpoint);
  } else if (isPlain<K>()) {
    addMember(object, nodeFor(key), nodeFor(value));
  } else {
    // Make the value first, so that a lack of room is reported before a stale key, as in every
    // call.
    const valueNode = nodeFor(value);
    addMember(object, nodeFor(key), valueNode);
  }
}

export function replaceItem<T>(old: i32, item: T): void {
  if (isPlain<T>()) makeRoom(liveNode(old), isString<T>() ? changetype<string | null>(item) : null);
  const checkpoint = isOwn<T>() ? beginCall() : 0;
  replaceValue(old, nodeFor(item));
  if (isOwn<T>()) endCall(checkpoint);
}

/** Returns the item's handle if it is a node, and otherwise the handle of a detached copy. */
export function fromItem<T>(item: T): i32 {
  if (!isOwn<T>()) return handleFor(item);
  const checkpoint = beginCall();
  const handle = handleFor(item);
  endCall(checkpoint);
  return status ? status : handle;
}

/** Returns the item itself if it is a node, and otherwise a new node for it. */
export function nodeFor<T>(item: T): Node {
  if (isPlain<T>()) {
    return newPlain(item);
  } else {
    if (isNullable<T>() && !changetype<usize>(item)) return newNode(Kind.Null);
    if (changetype<nonnull<T>>(item) instanceof JemiNode) return liveNode(changetype<i32>(item));
    else return copyOwn(changetype<nonnull<T>>(item));
  }
}

function handleFor<T>(item: T): i32 {
  if (isReference<T>()) {
    if (item instanceof JemiNode) return changetype<i32>(item);
  }
  return handOut(nodeFor(item));
}


@inline
function isPlain<T>(): bool {
  return !isReference<T>() || isString<T>();
}

/** Whether a type is one of the program's own, so that copying it may run a `toNode`. */
@inline
export function isOwn<T>(): bool {
  if (isPlain<T>()) return false;
  else return !(changetype<nonnull<T>>(0) instanceof JemiNode);
}
