// Turns an item into a node: a plain value, or the program's own array, Set, Map or object.
// Which of them a type is, is settled as the program is compiled.

import { Kind, Status } from "../abi";
import { writeBigint } from "../number/integer";
import { draft } from "../pool/draft";
import { Mark } from "../pool/node";
import { added, appended, copyOf, nodeOf } from "./chain";
import { closeValue, openValue, openValues } from "./fresh";
import { later, noteMade } from "./leftovers";
import { make, makeFloat, makeInteger, makeText } from "./make";
import { JemiNode } from "./nodes";
import { note, status } from "./status";
import { MapEntry, SetEntry, countEntries, entryAt } from "./tables";
import { PIECE } from "./text";

/** A `toNode` calls the next through the stack, which a deeper value or a cycle would overflow. */
const MAX_OPEN_VALUES = 256;

/** The handle of a node, or of a new one for any other value. */
export function handleFor<T>(item: T): i32 {
  if (isReference<T>() && !isString<T>()) {
    if (!isNullable<T>() || changetype<usize>(item)) {
      if (changetype<nonnull<T>>(item) instanceof JemiNode) return changetype<i32>(item);
      else return makeOwn(changetype<nonnull<T>>(item));
    }
  }
  return noteMade(makePlain(item));
}

function makePlain<T>(item: T): i32 {
  if (isReference<T>()) {
    const isText = isString<T>() && (!isNullable<T>() || changetype<usize>(item) != 0);
    return isText ? makeText(Kind.String, changetype<string>(item)) : make(Kind.Null);
  } else if (isBoolean<T>()) {
    return make(Kind.Bool, <f64>item);
  } else if (isFloat<T>()) {
    return makeFloat(sizeof<T>() == 4 ? Kind.Float32 : Kind.Float, <f64>item);
  } else {
    // The compiler passes a bare `null` as a `usize` of 0.
    return item instanceof usize && !item ? make(Kind.Null) : makeInteger(item);
  }
}

function makeOwn<T>(value: T): i32 {
  if (openValues == MAX_OPEN_VALUES) note(Status.TooDeep);
  if (status) return status;
  const key = later; // the calls inside forget it
  openValue();
  const handle = copyValue(value);
  closeValue();
  noteMade(key);
  return handle;
}

function copyValue<T>(value: T): i32 {
  if (isDefined(value.toNode)) return partFor(value.toNode());
  else if (value instanceof Map) return copyMap<indexof<T>, valueof<T>>(value);
  else if (value instanceof Set) return copySet<indexof<T>>(value);
  else if (isArrayLike<T>()) return copyArray(value);
  else
    return ERROR(
      "Expected a node, a plain value, an array, a Set, a Map or an object with toNode()",
    );
}

function copyArray<T>(items: T): i32 {
  const array = make(Kind.Array);
  for (let i = 0; i < items.length && !status; i++) appended(array, partFor(items[i]));
  return array;
}

function copySet<K>(set: Set<K>): i32 {
  const array = make(Kind.Array);
  for (let i = 0; i < countEntries(set) && !status; i++) {
    const entry = entryAt<Set<K>, SetEntry<K>>(set, i, sizeof<K>());
    if (entry) appended(array, partFor(entry.key));
  }
  return array;
}

function copyMap<K, V>(map: Map<K, V>): i32 {
  const object = make(Kind.Object);
  for (let i = 0; i < countEntries(map) && !status; i++) {
    const entry = entryAt<Map<K, V>, MapEntry<K, V>>(map, i, max(sizeof<K>(), sizeof<V>()));
    if (entry) added(object, makeKey(entry.key), partFor(entry.value));
  }
  return object;
}

function makeKey<K>(key: K): i32 {
  if (isString<K>()) {
    return makePlain(key);
  } else if (isInteger<K>() && !isBoolean<K>()) {
    note(
      draft(Kind.String, PIECE, writeBigint(PIECE, <i64>key, !isSigned<K>(), false) - PIECE, false),
    );
    return make(Kind.String);
  } else {
    return ERROR("A Map's keys must be strings or integers");
  }
}

/** For an item inside a value, where a `usize` is always a number. */
function partFor<T>(item: T): i32 {
  if (isInteger<T>() && !isBoolean<T>()) {
    return makeInteger(item);
  } else {
    // Splicing would use up a list of the program's, which no later failure could undo.
    const handle = handleFor(item);
    const node = nodeOf(handle);
    return node && node.tag == Kind.List && !node.has(Mark.Fresh) ? copyOf(handle) : handle;
  }
}
