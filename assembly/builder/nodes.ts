// The typed nodes. Each object is only a handle, so none is allocated or collected.

import { Flag, Kind, Status } from "../abi";
import { useStyles } from "../features";
import { handleOf } from "../pool/slots";
import { free } from "../tree/edit";
import { isPending } from "../tree/pending";
import { findItem, findMember } from "../tree/read";
import { integerOf, numberOf, setFloat, setNumber, setInteger, setString } from "../tree/values";
import { Chunks, drainInto, drainTo, openChunks } from "./chunks";
import { addressOf, byteLengthOf, drainToString, stringOf } from "./managed";
import { cleared, copyOf, nodeOf, nulled } from "./chain";
import { addItems, appendItem, replaceItem } from "./items";
import { liveNode, recordStatus, status } from "./status";
import { draftString, draftUtf8, readString } from "./text";

/** Any node. The output methods take `Flag`s and an indent, and return a size or a `Status`. */
@unmanaged
export abstract class JemiNode {
  /** `Kind.Null` once the pool has failed. */
  get kind(): Kind {
    const node = nodeOf(this);
    return node ? node.kind : Kind.Null;
  }

  get isNull(): bool {
    const node = nodeOf(this);
    return !node || node.isNull;
  }

  /** The next sibling. An object's children alternate key and value. */
  get next(): AnyNode | null {
    const node = nodeOf(this);
    return found(node && !isPending(node) ? handleOf(node.next) : 0);
  }

  /** Returns the node and all below it to the pool. It leaves its parent, with its key. */
  free(): void {
    const node = nodeOf(this);
    if (node) free(node);
  }

  /** Fills a `Uint8Array`, a `StaticArray<u8>` or an `ArrayBuffer` from its start. */
  @inline
  emitTo<T>(target: T, flags: i32 = 0, indent: string = ""): i32 {
    return drainInto(this.chunks(flags, indent), addressOf(target), byteLengthOf(target));
  }

  /** Allocates. Gives "" after a failure, and `pool.toStringStatus` says which. */
  @inline
  toString(flags: i32 = 0, indent: string = ""): string {
    return drainToString(this.chunks(flags, indent));
  }


  @inline
  emitInto(target: usize, capacity: usize, flags: i32 = 0, indent: string = ""): i32 {
    return drainInto(this.chunks(flags, indent), target, capacity);
  }


  @inline
  byteLength(flags: i32 = 0, indent: string = ""): i32 {
    return drainInto(this.chunks(flags, indent), 0, i32.MAX_VALUE);
  }

  /** Calls `writer` once for each full buffer and once for the rest. */
  @inline
  emit(writer: (address: usize, size: i32) => void, flags: i32 = 0, indent: string = ""): i32 {
    return drainTo(this.chunks(flags, indent), writer);
  }

  // These methods are inlined so that the optimizer sees, at each call, whether it needs the styler.
  @inline
  chunks(flags: i32 = 0, indent: string = ""): Chunks {
    if (
      flags & (Flag.Ascii | Flag.Html | Flag.QuoteBigints) ||
      changetype<usize>(indent) != changetype<usize>("")
    )
      useStyles();
    return openChunks(changetype<i32>(this), flags, indent);
  }
}

/** A node of a kind that is known only at run time. A wrong `as…` is `Status.WrongType`. */
@unmanaged
export class AnyNode extends JemiNode {
  copy(): AnyNode {
    return copyOf(this);
  }

  asString(): StringNode {
    return this.narrow<StringNode>(Kind.Key, Kind.String);
  }

  asFloat(): FloatNode {
    return this.narrow<FloatNode>(Kind.Float, Kind.Float32);
  }

  asInteger(): IntegerNode {
    return this.narrow<IntegerNode>(Kind.Integer, Kind.Integer);
  }

  asBool(): BoolNode {
    return this.narrow<BoolNode>(Kind.Bool, Kind.Bool);
  }

  asDate(): DateNode {
    return this.narrow<DateNode>(Kind.Date, Kind.Date);
  }

  asArray(): ArrayNode {
    return this.narrow<ArrayNode>(Kind.Array, Kind.Array);
  }

  asObject(): ObjectNode {
    return this.narrow<ObjectNode>(Kind.Object, Kind.Object);
  }

  private narrow<T>(least: Kind, most: Kind): T {
    if (this.kind < least || this.kind > most) recordStatus(Status.WrongType);
    return changetype<T>(this);
  }
}


@unmanaged
export class FloatNode extends JemiNode {
  copy(): FloatNode {
    return copyOf(this);
  }

  setNull(): FloatNode {
    return nulled(this);
  }

  /** NaN while it is null. */
  get value(): f64 {
    const node = nodeOf(this);
    return node ? numberOf(node) : NaN;
  }

  set(value: f64): FloatNode {
    const node = inline.always(liveNode(changetype<i32>(this)));
    if (node) recordStatus(setFloat(node, value));
    return this;
  }
}


@unmanaged
export class IntegerNode extends JemiNode {
  copy(): IntegerNode {
    return copyOf(this);
  }

  setNull(): IntegerNode {
    return nulled(this);
  }

  /** Cast it to `u64` if that is what was set. */
  get value(): i64 {
    const node = nodeOf(this);
    return node ? integerOf(node) : 0;
  }

  set<T>(value: T): IntegerNode {
    if (!isInteger<T>()) ERROR("An integer node takes an integer type");
    const node = nodeOf(this);
    if (node) recordStatus(setInteger(node, <i64>value, !isSigned<T>()));
    return this;
  }
}


@unmanaged
export class DateNode extends JemiNode {
  copy(): DateNode {
    return copyOf(this);
  }

  setNull(): DateNode {
    return nulled(this);
  }

  /** In milliseconds since 1970, or 0 while it is null. */
  get value(): i64 {
    const node = nodeOf(this);
    return node ? integerOf(node) : 0;
  }

  set(time: i64): DateNode {
    const node = nodeOf(this);
    if (node) recordStatus(setInteger(node, time, false));
    return this;
  }
}


@unmanaged
export class BoolNode extends JemiNode {
  copy(): BoolNode {
    return copyOf(this);
  }

  setNull(): BoolNode {
    return nulled(this);
  }

  get value(): bool {
    const node = nodeOf(this);
    return node ? node.number != 0 : false;
  }

  set(value: bool): BoolNode {
    const node = nodeOf(this);
    if (node) recordStatus(setNumber(node, <f64>value));
    return this;
  }
}


@unmanaged
export class StringNode extends JemiNode {
  copy(): StringNode {
    return copyOf(this);
  }

  setNull(): StringNode {
    return nulled(this);
  }

  /** Allocates. Gives "" while it is null. */
  get value(): string {
    const node = nodeOf(this);
    return node ? stringOf(node) : "";
  }

  set(text: string | null): StringNode {
    if (text === null) return nulled(this);
    const node = nodeOf(this);
    if (node && recordStatus(draftString(Kind.String, text)) >= 0) recordStatus(setString(node));
    return this;
  }

  setUtf8(address: usize, size: usize): StringNode {
    const node = nodeOf(this);
    if (node && recordStatus(draftUtf8(address, size)) >= 0) recordStatus(setString(node));
    return this;
  }

  /** Writes the value as UTF-8. Returns its size, or a `Status`. */
  readInto(target: usize, capacity: usize): i32 {
    const node = nodeOf(this);
    return node ? readString(node, target, capacity) : status;
  }
}


@unmanaged
abstract class Container extends JemiNode {
  /** The number of items, or of an object's members. */
  get length(): i32 {
    const node = nodeOf(this);
    return node ? node.length : 0;
  }

  get first(): AnyNode | null {
    const node = nodeOf(this);
    return found(node ? handleOf(node.first) : 0);
  }

  /** An item, or a member's value. A negative index counts from the end. */
  at(index: i32): AnyNode | null {
    const node = nodeOf(this);
    return found(node ? findItem(node, index) : 0);
  }
}


@unmanaged
export class ArrayNode extends Container {
  copy(): ArrayNode {
    return copyOf(this);
  }

  /** Appends a node, a plain value or a copy of the program's own value, or splices a list. */
  append<T>(item: T): ArrayNode {
    appendItem(changetype<i32>(this), item);
    return this;
  }

  clear(): ArrayNode {
    return cleared(this);
  }
}

export type ListNode = ArrayNode;


@unmanaged
export class ObjectNode extends Container {
  copy(): ObjectNode {
    return copyOf(this);
  }

  /** Appends a key or a value, whichever is due, or splices a list of them. */
  append<T>(item: T): ObjectNode {
    appendItem(changetype<i32>(this), item);
    return this;
  }

  clear(): ObjectNode {
    return cleared(this);
  }

  /** Appends a member, without searching for the key: a string or a `StringNode`. */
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

  get(key: string): AnyNode | null {
    const node = nodeOf(this);
    return found(node && draftString(Kind.String, key) >= 0 ? findMember(node) : 0);
  }
}

function found(result: i32): AnyNode | null {
  return changetype<AnyNode | null>(max(recordStatus(result), 0));
}
