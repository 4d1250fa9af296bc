// Operations that several node classes share. Each returns its node's own type,
// which an inherited method cannot do in AssemblyScript.

import { Node } from "../pool/node";
import { append, clear, copy } from "../tree/edit";
import { setNull } from "../tree/values";
import { live, note, status } from "./status";


@inline
export function nodeOf<T>(self: T): Node {
  return live(changetype<i32>(self));
}

/** A deep, independent and detached copy. */
export function copyOf<T>(self: T): T {
  const node = nodeOf(self);
  return changetype<T>(node ? note(copy(node)) : status);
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
  return self;
}

/** Frees every child. */
export function cleared<T>(self: T): T {
  const node = nodeOf(self);
  if (node) note(clear(node));
  return self;
}
