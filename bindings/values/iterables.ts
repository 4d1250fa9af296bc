// Refuses an iterable that stands as a value, if the array of its items would lose or leak something.
// Where a source is expected, as in `asArray`, any iterable is one.

import { hasMethod, probe, tagOf } from "../reader/json-rules.js";
import type { Position } from "../reader/reader.js";
import { IteratorSource } from "../sources/iterator.js";
import { sourceOf } from "../sources/open.js";
import type { Source } from "../sources/source.js";

const IS_KEYED =
  "An iterable has keys, which an array of pairs would hide from a replacer: " +
  "write asObject(it) for an object, or asArray(it) for the pairs";

const HAS_FIELDS =
  "An iterable has fields of its own, which an array would lose: write asArray(it) for its items, " +
  "or for its fields a record of them, or pass iterables: false";

const SOCKET_IN_A_FIELD =
  "A class instance has a socket in a field, as a database's cursor or client does: " +
  "write an iterable of its rows or, if the socket's bytes are meant, asString(socket)";

/** Throws for a keyed collection such as `Headers`, and for an object that also has an iterator. */
export function refuseIfAmbiguous(position: Position, source: Source): void {
  const { value } = source;
  if (source.isAsync || value instanceof Set) return;
  const isKeyed = hasMethod(value, "get") && hasMethod(value, "has");
  if (!isKeyed && !Object.keys(value).length) return;
  const isOnlyItems =
    tagOf(value) === "[object Set]" ||
    hasMethod(value, "toJSON") ||
    probe(value, Symbol.asyncIterator) ||
    (source instanceof IteratorSource && hasMethod(value, "next") && source.iterator() === value);
  if (!isOnlyItems) throw position.error("WRONG_TYPE", isKeyed ? IS_KEYED : HAS_FIELDS);
}

/**
 * Throws if a member's value is a socket in a class instance's field. A database driver's cursor or
 * client holds its connection in that way. Read as a source, that socket would put the wire bytes into
 * the output, and closing it would break the driver.
 */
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
