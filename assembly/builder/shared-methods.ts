// Methods that several node classes share. They are generic functions, since an inherited method
// cannot return its subclass's type in AssemblyScript.

import { Node } from "../pool/node";
import { resolve } from "../pool/slots";
import { clear, copy } from "../tree/edit";
import { setNull } from "../tree/values";
import { track } from "./rollback";
import { liveNode, recordStatus, status } from "./status";


@inline
export function nodeOf<T>(self: T): Node {
  return liveNode(changetype<i32>(self));
}

/** Returns a deep copy, which is independent and has no parent. */
export function copyOf<T>(self: T): T {
  const node = nodeOf(self);
  const handle = node ? recordStatus(copy(node)) : status;
  if (!status) track(resolve(handle));
  return changetype<T>(handle);
}

/** Makes a scalar print as `null` until its next `set`. */
export function nulled<T>(self: T): T {
  const node = nodeOf(self);
  if (node) recordStatus(setNull(node));
  return self;
}

/** Frees every child. */
export function cleared<T>(self: T): T {
  const node = nodeOf(self);
  if (node) recordStatus(clear(node));
  return self;
}
