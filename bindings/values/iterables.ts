// Guards the sockets inside other libraries' objects. A database driver's cursor or client holds
// its connection in a field. Read as a source, that socket would put the wire bytes into the
// output, and closing it would break the driver.

import { hasMethod } from "../reader/json-rules.js";
import type { Position } from "../reader/reader.js";
import { sourceOf } from "../sources/open.js";

const SOCKET_IN_A_FIELD =
  "A class instance has a socket in a field, as a database's cursor or client does: " +
  "write an iterable of its rows or, if the socket's bytes are meant, asString(socket)";

/** Throws if an iterable that is the value of a member is a socket in a class instance's field. */
export function refuseSocketInField(position: Position, value: object): void {
  const holder = position.reader.trail.containerAt(position.depth - 1);
  // The members of an iterable, such as a Map, are its pairs and not its fields.
  if (isSocket(value) && isClassInstance(holder) && !sourceOf(holder, true))
    throw position.error("WRONG_TYPE", SOCKET_IN_A_FIELD);
}

/** Recognizes a `net.Socket` by its methods, since the library imports nothing from Node. */
function isSocket(value: object): boolean {
  return hasMethod(value, "setNoDelay") && hasMethod(value, "setKeepAlive");
}

/** A plain record of any realm has at most one prototype above it. */
function isClassInstance(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype !== null && Object.getPrototypeOf(prototype) !== null;
}
