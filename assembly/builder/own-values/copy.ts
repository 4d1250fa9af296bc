// Copies the program's own values into nodes: arrays, Sets, Maps, Dates and objects with `toNode`.
// A `toNode` may do anything, so a container is held by its handle while its items are copied.

import { Kind, Status } from "../../abi";
import { writeBigint } from "../../number/integer";
import { draft } from "../../pool/draft";
import { NONE, Node } from "../../pool/node";
import { handleOf } from "../../pool/slots";
import { isPending } from "../../tree/pending";
import { addMember, appendNode } from "../attach";
import { isOwn, nodeFor } from "../items";
import { handOut, newDate, newFromDraft, newInteger, newNode, newPlain } from "../new-nodes";
import { copyOf } from "../shared-methods";
import { liveNode, recordStatus, status } from "../status";
import { PIECE } from "../text";
import { MapEntry, SetEntry, countEntries, entriesOf, entryAt, keepsPlaces } from "./sets-and-maps";

/**
 * The deepest own value. Each level is a recursive call, so a deeper value or a cycle would
 * overflow the stack.
 */
const MAX_DEPTH = 256;

/** How many values are being copied, one inside another. */
let depth = 0;

/**
 * Resets the depth, which a trap inside a `toNode` leaves raised. Call it when every node is freed.
 */
@inline
export function forgetDepth(): void {
  depth = 0;
}

export function copyOwn<T>(value: T): Node {
  if (depth == MAX_DEPTH) recordStatus(Status.TooDeep);
  if (status) return NONE;
  const outerDepth = depth++;
  const node = copyByType(value);
  depth = outerDepth;
  return node;
}

function copyByType<T>(value: T): Node {
  if (isDefined(value.toNode)) {
    return innerNodeFor(value.toNode());
  } else if (value instanceof Map) {
    return copyTable<T, MapEntry<indexof<T>, valueof<T>>>(value, Kind.Object);
  } else if (value instanceof Set) {
    return copyTable<T, SetEntry<indexof<T>>>(value, Kind.Array);
  } else if (value instanceof Date) {
    return newDate(value.getTime());
  } else if (isArrayLike<T>()) {
    return copyArray(value);
  } else {
    ERROR("Give the type that the next error names a method toNode(), which returns any item");
    return value.toNode();
  }
}

function copyArray<T>(items: T): Node {
  const array = handOut(newNode(Kind.Array));
  for (let i = 0; i < items.length && !status; i++) {
    if (isArray<T>() && isOwn<valueof<T>>()) appendGuarded(array, items, i);
    else appendNode(array, innerNodeFor(items[i]));
  }
  return liveNode(array);
}

/** Appends an item, and fails if its `toNode` has removed or moved the items that follow. */
function appendGuarded<T>(array: i32, items: T, index: i32): void {
  const length = items.length;
  const next = index + 1 < length ? addressAt(items, index + 1) : 0;
  appendNode(array, innerNodeFor(items[index]));
  if (index + 1 < length && (items.length < length || addressAt(items, index + 1) != next))
    recordStatus(Status.DocumentChanged);
}

function addressAt<T>(items: T, index: i32): usize {
  return load<usize>(changetype<Array<usize>>(items).dataStart + index * sizeof<usize>());
}

/**
 * Copies a Set or a Map. It fails if a `toNode` deletes an entry that is still to come, or moves
 * any.
 */
function copyTable<T, Entry>(table: T, kind: Kind): Node {
  const container = handOut(newNode(kind));
  let deletedBefore = countEntries(table) - table.size;
  for (let i = 0; i < countEntries(table) && !status; i++) {
    const entries = entriesOf(table);
    const count = countEntries(table);
    const entry = entryAt<T, Entry>(entries, i);
    if (!entry) {
      if (--deletedBefore < 0) recordStatus(Status.DocumentChanged);
    } else if (isDefined(entry.value)) {
      const key = handOut(newKey(entry.key));
      const value = innerNodeFor(entry.value);
      addMember(container, liveNode(key), value);
    } else {
      appendNode(container, innerNodeFor(entry.key));
    }
    if (!keepsPlaces<T, Entry>(table, entries, count)) recordStatus(Status.DocumentChanged);
  }
  return liveNode(container);
}

function newKey<K>(key: K): Node {
  if (isString<K>()) {
    return newPlain(key);
  } else if (isInteger<K>() && !isBoolean<K>()) {
    const end = writeBigint(PIECE, <i64>key, !isSigned<K>(), false);
    recordStatus(draft(Kind.String, PIECE, end - PIECE, false));
    return newFromDraft(Kind.String);
  } else {
    return ERROR("A Map's keys must be strings or integers");
  }
}

/**
 * Like `nodeFor`, for an item inside an own value. There a `usize` is sure to be a number.
 */
function innerNodeFor<T>(item: T): Node {
  if (isInteger<T>() && !isBoolean<T>()) {
    return newInteger(item);
  } else {
    // Copy a list that the program made before this call. Splicing would free it, which a later
    // failure could not undo.
    const node = nodeFor(item);
    const isOlderList = node != NONE && node.isList && !isPending(node);
    return isOlderList ? liveNode(copyOf(handleOf(node))) : node;
  }
}
