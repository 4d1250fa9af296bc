// Operations that several node classes share. Each returns its node's own type,
// which an inherited method cannot do in AssemblyScript.

import { Kind, Status } from "../abi";
import { Node } from "../pool/node";
import { hasNodes } from "../pool/slots";
import { hasBytes } from "../pool/strings";
import { append, checkAdoption, clear, copy } from "../tree/edit";
import { countNodes, countTextBytes } from "../tree/read";
import { setNull } from "../tree/values";
import { noteFresh } from "./fresh";
import { forgetMade } from "./leftovers";
import { live, note, status } from "./status";
import { draftString } from "./text";


@inline
export function nodeOf<T>(self: T): Node {
  return live(changetype<i32>(self));
}

/** A deep, independent and detached copy. */
export function copyOf<T>(self: T): T {
  const node = nodeOf(self);
  return changetype<T>(node ? noteFresh(note(copy(node))) : status);
}

/** Makes a scalar print as `null` until its next `set`. */
export function nulled<T>(self: T): T {
  const node = nodeOf(self);
  if (node) note(setNull(node));
  return self;
}

export function appended<T>(self: T, handle: i32): T {
  const child = live(handle);
  const node = nodeOf(self);
  if (node) note(append(node, child));
  if (!status) forgetMade();
  return self;
}

/** Appends a key and a value, or neither. Lists may bring them, if they bring one member in all. */
export function added<T>(self: T, keyHandle: i32, valueHandle: i32): T {
  const node = nodeOf(self);
  const key = live(keyHandle);
  const value = live(valueHandle);
  if (!value) return self;
  const isOneMember = countItems(key) + countItems(value) == 2 && !(node.size & 1);
  const adoption = checkAdoption(node, value);
  note(!isOneMember ? Status.WrongType : key == value ? Status.AlreadyAttached : adoption);
  return appended(appended(self, keyHandle), valueHandle);
}

function countItems(node: Node): u32 {
  return node.tag == Kind.List ? node.size : 1;
}

/** Empties a value, so that the plain one to replace it can use its room; but only if that is enough. */
export function makeRoom(old: Node, text: string | null): void {
  const size = text === null ? 0 : note(draftString(Kind.String, text));
  if (!hasNodes(2 - countNodes(old))) note(Status.PoolFull);
  if (!status && !hasBytes(size, countTextBytes(old))) note(Status.StringsFull);
  if (!status && clear(old)) setNull(old);
}

/** Frees every child. */
export function cleared<T>(self: T): T {
  const node = nodeOf(self);
  if (node) note(clear(node));
  return self;
}
