// The public node classes. An instance is only a handle, cast to the class, so none is allocated or
// collected.

import { Kind, Status } from "../abi";
import { isFloatKind, isStringKind } from "../pool/kinds";
import { IntegerFormat, NONE } from "../pool/node";
import { handleOf } from "../pool/slots";
import { free } from "../tree/edit";
import { isPending } from "../tree/pending";
import { findItem, findMember } from "../tree/read";
import { integerOf, numberOf, setFloat, setNumber, setInteger, setString } from "../tree/values";
import { Batches, openBatches } from "./batches/batches";
import { draftUnchecked } from "./bytes";
import { Chunks, drainInto, drainTo, openChunks, useFeaturesFor } from "./chunks";
import { addItems, appendItem, replaceItem } from "./items";
import { addressOf, byteLengthOf, drainToString, stringOf } from "./managed-output";
import { isTarget } from "./memory";
import { checkTime, integerFormatOf } from "./new-nodes";
import { cleared, copyOf, nodeOf, nulled } from "./shared-methods";
import { liveNode, recordStatus, status } from "./status";
import { draftString, draftUtf8, readString } from "./text";

/**
 * One value of a document, stored in the pool. The output methods take `Flag`s, by default none,
 * and an indent of up to 10 characters, by default none. Most return a size in bytes, or a negative
 * `Status`.
 */
@unmanaged
export abstract class JemiNode {
  /** The kind of node. It is `Kind.Null` while the pool's status is set. */
  get kind(): Kind {
    const node = nodeOf(this);
    return node ? node.kind : Kind.Null;
  }

  /** Whether the node prints as `null` because it is a null node, or was set to null. */
  get isNull(): bool {
    const node = nodeOf(this);
    return !node || node.isNull;
  }

  /** The next sibling, or null. An object's children alternate key and value. */
  get next(): AnyNode | null {
    const node = nodeOf(this);
    return found(node && !isPending(node) ? handleOf(node.next) : 0);
  }

  /**
   * Returns the node and its descendants to the pool. It is removed from its parent, with its key.
   * For what a failed call has returned, it does nothing.
   */
  free(): void {
    const node = changetype<i32>(this) < 0 ? NONE : nodeOf(this);
    if (node) free(node);
  }

  // The output methods are inlined, so that the optimizer sees at each call whether it needs the
  // styler.

  /**
   * Writes the JSON to the start of a `Uint8Array`, a `StaticArray<u8>` or an `ArrayBuffer`.
   * Returns its size in bytes, or a `Status`.
   */
  @inline
  emitTo<T>(target: T, flags: i32 = 0, indent: string = ""): i32 {
    return drainInto(this.chunks(flags, indent), addressOf(target), byteLengthOf(target));
  }

  /**
   * Returns the JSON as a string, which allocates. After a failure it returns "", and
   * `pool.toStringStatus` says why.
   */
  @inline
  toString(flags: i32 = 0, indent: string = ""): string {
    return drainToString(this.chunks(flags, indent));
  }

  /**
   * Writes the JSON to `target`, which has room for `capacity` bytes. Returns its size, or a
   * `Status`.
   */
  @inline
  emitInto(target: usize, capacity: usize, flags: i32 = 0, indent: string = ""): i32 {
    if (!status && !isTarget(target, capacity)) return Status.OutOfRange;
    return drainInto(this.chunks(flags, indent), target, capacity);
  }

  /** Returns the exact size of the JSON in bytes of UTF-8, or a `Status`. */
  @inline
  byteLength(flags: i32 = 0, indent: string = ""): i32 {
    return drainInto(this.chunks(flags, indent), 0, i32.MAX_VALUE);
  }

  /**
   * Calls `writer` with each chunk of the output. Returns the total size in bytes, or a `Status`.
   *
   * @example
   * pool.array().append(1).emit(stdout, Flag.Lines);
   */
  @inline
  emit(writer: (address: usize, size: i32) => void, flags: i32 = 0, indent: string = ""): i32 {
    return drainTo(this.chunks(flags, indent), writer);
  }

  /** Starts an emit whose chunks the program takes one at a time. */
  @inline
  chunks(flags: i32 = 0, indent: string = ""): Chunks {
    useFeaturesFor(flags, indent);
    return openChunks(changetype<i32>(this), flags, indent);
  }

  /**
   * Splits `items` into batches that each fit a capacity, with the rest of this message around each.
   * That is an array, an object, `samples` or `each`, inside this node or the node itself. A node of
   * `pool.list` has no brackets, and is refused.
   *
   * @example
   * const batches = message.batches(rows);
   * for (let size = 0; (size = batches.nextInto(OUT, 256)) > 0; ) send(OUT, size);
   */
  @inline
  batches(items: JemiNode, flags: i32 = 0): Batches {
    useFeaturesFor(flags, "");
    return openBatches(changetype<i32>(this), changetype<i32>(items), flags);
  }
}

/**
 * A node whose kind is known only at run time. Calling the wrong `as…` method sets
 * `Status.WrongType`.
 */
@unmanaged
export class AnyNode extends JemiNode {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): AnyNode {
    return copyOf(this);
  }

  /** Returns the node as a string or a key. */
  asString(): StringNode {
    return this.narrow<StringNode>(isStringKind(this.kind));
  }

  /** Returns the node as a float of any kind. */
  asFloat(): FloatNode {
    return this.narrow<FloatNode>(isFloatKind(this.kind));
  }

  /** Returns the node as an integer. */
  asInteger(): IntegerNode {
    return this.narrow<IntegerNode>(this.kind == Kind.Integer);
  }

  /** Returns the node as a bool. */
  asBool(): BoolNode {
    return this.narrow<BoolNode>(this.kind == Kind.Bool);
  }

  /** Returns the node as a date. */
  asDate(): DateNode {
    return this.narrow<DateNode>(this.kind == Kind.Date);
  }

  /** Returns the node as an array. */
  asArray(): ArrayNode {
    return this.narrow<ArrayNode>(this.kind == Kind.Array);
  }

  /** Returns the node as an object. */
  asObject(): ObjectNode {
    return this.narrow<ObjectNode>(this.kind == Kind.Object);
  }

  private narrow<T>(isOfKind: bool): T {
    if (!isOfKind) recordStatus(Status.WrongType);
    return changetype<T>(this);
  }
}

/** A double or a 32-bit float, with its shortest digits or a fixed number of decimals. */
@unmanaged
export class FloatNode extends JemiNode {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): FloatNode {
    return copyOf(this);
  }

  /** Makes the node print as `null` until its next `set`. */
  setNull(): FloatNode {
    return nulled(this);
  }

  /** The number, or NaN while the node is null. */
  get value(): f64 {
    const node = nodeOf(this);
    return node ? numberOf(node) : NaN;
  }

  /** Changes the number in place. The node keeps its format. */
  set(value: f64): FloatNode {
    const node = inline.always(liveNode(changetype<i32>(this)));
    if (node) recordStatus(setFloat(node, value));
    return this;
  }
}

/** An exact integer of up to 64 bits. */
@unmanaged
export class IntegerNode extends JemiNode {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): IntegerNode {
    return copyOf(this);
  }

  /** Makes the node print as `null` until its next `set`. */
  setNull(): IntegerNode {
    return nulled(this);
  }

  /** The integer, or 0 while the node is null. Cast it to `u64` if that is what was set. */
  get value(): i64 {
    const node = nodeOf(this);
    return node ? integerOf(node) : 0;
  }

  /** Changes the integer in place, to one of any integer type. */
  set<T>(value: T): IntegerNode {
    const node = nodeOf(this);
    if (node) recordStatus(setInteger(node, <i64>value, integerFormatOf<T>()));
    return this;
  }
}

/** A time, which prints as an ISO 8601 string. */
@unmanaged
export class DateNode extends JemiNode {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): DateNode {
    return copyOf(this);
  }

  /** Makes the node print as `null` until its next `set`. */
  setNull(): DateNode {
    return nulled(this);
  }

  /** The time in milliseconds since 1970, or 0 while the node is null. */
  get value(): i64 {
    const node = nodeOf(this);
    return node ? integerOf(node) : 0;
  }

  /** Changes the time in place, to milliseconds since 1970, within the years -9999 to 9999. */
  set(time: i64): DateNode {
    checkTime(time);
    const node = nodeOf(this);
    if (node) recordStatus(setInteger(node, time, IntegerFormat.Signed));
    return this;
  }
}

/** A boolean. */
@unmanaged
export class BoolNode extends JemiNode {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): BoolNode {
    return copyOf(this);
  }

  /** Makes the node print as `null` until its next `set`. */
  setNull(): BoolNode {
    return nulled(this);
  }

  /** The boolean, or false while the node is null. */
  get value(): bool {
    const node = nodeOf(this);
    return node ? node.number != 0 : false;
  }

  /** Changes the boolean in place. */
  set(value: bool): BoolNode {
    const node = nodeOf(this);
    if (node) recordStatus(setNumber(node, <f64>value));
    return this;
  }
}

/** A string, which may also serve as a key. */
@unmanaged
export class StringNode extends JemiNode {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): StringNode {
    return copyOf(this);
  }

  /** Makes the node print as `null` until its next `set`. */
  setNull(): StringNode {
    return nulled(this);
  }

  /** The text as a new string, which allocates. It is "" while the node is null. */
  get value(): string {
    const node = nodeOf(this);
    return node ? stringOf(node) : "";
  }

  /** Changes the text in place. `null` prints as `null` until the next `set`. */
  set(text: string | null): StringNode {
    if (text === null) return nulled(this);
    const node = nodeOf(this);
    if (node && recordStatus(draftString(Kind.String, text)) >= 0) recordStatus(setString(node));
    return this;
  }

  /** Changes the text to `size` bytes of UTF-8. Malformed UTF-8 sets `Status.OutOfRange`. */
  setUtf8(address: usize, size: usize): StringNode {
    const node = nodeOf(this);
    if (node && recordStatus(draftUtf8(address, size)) >= 0) recordStatus(setString(node));
    return this;
  }

  /**
   * Like `setUtf8`, but what is malformed becomes U+FFFD. A range outside the memory sets
   * `Status.OutOfRange`.
   */
  setLossyUtf8(address: usize, size: usize): StringNode {
    const node = nodeOf(this);
    if (node && recordStatus(draftUnchecked(Kind.String, address, size)) >= 0)
      recordStatus(setString(node));
    return this;
  }

  /**
   * Writes the text to `target` as UTF-8, without allocating. Returns its size in bytes, or a
   * `Status`.
   */
  readInto(target: usize, capacity: usize): i32 {
    const node = nodeOf(this);
    return node ? readString(node, target, capacity) : status;
  }
}

/** A node that has children. */
@unmanaged
abstract class Container extends JemiNode {
  /** The number of items, or of an object's members. */
  get length(): i32 {
    const node = nodeOf(this);
    return node ? node.length : 0;
  }

  /** The first child, or null. For an object that is its first key. */
  get first(): AnyNode | null {
    const node = nodeOf(this);
    return found(node ? handleOf(node.first) : 0);
  }

  /** Returns an item or a member's value, or null. A negative index counts from the end. */
  at(index: i32): AnyNode | null {
    const node = nodeOf(this);
    return found(node ? findItem(node, index) : 0);
  }
}

/** A JSON array. */
@unmanaged
export class ArrayNode extends Container {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): ArrayNode {
    return copyOf(this);
  }

  /** Appends a node, a plain value or a copy of the program's own value, or splices a list. */
  append<T>(item: T): ArrayNode {
    appendItem(changetype<i32>(this), item);
    return this;
  }

  /** Frees every child. */
  clear(): ArrayNode {
    return cleared(this);
  }
}

/** Items with no container, from `pool.list`. It has the methods of an array. */
export type ListNode = ArrayNode;

/** A JSON object. */
@unmanaged
export class ObjectNode extends Container {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): ObjectNode {
    return copyOf(this);
  }

  /** Appends a key or a value, whichever comes next, or splices a list of them. */
  append<T>(item: T): ObjectNode {
    appendItem(changetype<i32>(this), item);
    return this;
  }

  /** Frees every child. */
  clear(): ObjectNode {
    return cleared(this);
  }

  /**
   * Appends a member, without checking whether the key exists already. The key is a string or a
   * `StringNode`.
   */
  add<K, V>(key: K, value: V): ObjectNode {
    addItems(changetype<i32>(this), key, value);
    return this;
  }

  /** Replaces a member's value and frees the old one, or adds the member. */
  put<V>(key: string, value: V): ObjectNode {
    const old = this.get(key);
    if (!old) return this.add(key, value);
    replaceItem(changetype<i32>(old), value);
    return this;
  }

  /** Returns the value of the last member with this key, or null. */
  get(key: string): AnyNode | null {
    const node = nodeOf(this);
    return found(node && draftString(Kind.String, key) >= 0 ? findMember(node) : 0);
  }
}

function found(result: i32): AnyNode | null {
  return changetype<AnyNode | null>(max(recordStatus(result), 0));
}
