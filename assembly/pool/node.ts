// The layout of a node. No other file knows it.
//
//   0      1       2            4      8      12       16            24
//   ┌──────┬───────┬────────────┬──────┬──────┬────────┬──────────────┐
//   │ tag  │ flags │ generation │ next │ prev │ parent │ payload      │
//   └──────┴───────┴────────────┴──────┴──────┴────────┴──────────────┘
//   payload of a container:   first child │ number of children
//              text:          address     │ size
//              a scalar:      a double, or a 64-bit integer
//              a lazy node:   under the ABI an ancestor or NONE, and in the library its source
//
// Siblings end with a null `next`. Their `prev` links form a ring, so the
// first child's is the last child. An object's children alternate key, value.

import { Kind, NODE_BYTES } from "../abi";
import { usesLists } from "../features";
import { holdsChildren, holdsText, isDateKind } from "./kinds";

/**
 * Added to the kind in the tag while a scalar prints as null. A kind must be below it, and the
 * types in bindings/nodes/kinds.ts refuse one that is not.
 */
export const NULLED = 0x10;

export const enum Mark {
  /** The node was not pending when it got its parent; see tree/pending.ts. */
  Borrowed = 0x10,
  /** A handle to this node has been given out. */
  HasHandle = 0x20,
  /** The node and its descendants are unchanged since an emit paused at or above it. */
  Watched = 0x40,
  /** The node is unchanged since an emit with this very node as its root paused. */
  Unchanged = 0x80,
}

/** How an integer's or a date's payload is stored. */
export const enum IntegerFormat {
  Double,
  Signed,
  Unsigned,
  /** Like Signed, for an integer whose type had fewer than 64 bits. */
  Narrow,
}

/** What a raw node's text holds. */
export const enum RawFormat {
  Json,
  /** An integer that is too large for 64 bits. */
  Digits,
}

/** The low bits of the flags: a float's decimals, an `IntegerFormat` or a `RawFormat`. */
const FORMAT_BITS = 0x0f;


@unmanaged
export class Node {
  private tagByte: u8;
  private flags: u8;
  generation: u16;
  next: Node;
  prev: Node;
  parent: Node;
  bits: i64;

  /** The kind, plus NULLED while a scalar is null. */
  @inline get tag(): i32 {
    return this.tagByte;
  }


  @inline set tag(tag: i32) {
    this.tagByte = <u8>tag;
  }


  @inline get kind(): Kind {
    return this.tag & ~NULLED;
  }


  @inline get isContainer(): bool {
    return holdsChildren(this.tag);
  }


  @inline get isDate(): bool {
    return isDateKind(this.kind);
  }


  @inline get isList(): bool {
    return usesLists && this.tag == Kind.List;
  }


  @inline get isNull(): bool {
    return this.tag == Kind.Null || this.tag >= NULLED;
  }

  /** Whether the node holds text. A string that is set to null holds none. */
  @inline get hasText(): bool {
    return holdsText(this.tag);
  }


  @inline get format(): i32 {
    return this.flags & FORMAT_BITS;
  }


  @inline set format(format: i32) {
    this.flags = <u8>((this.flags & ~FORMAT_BITS) | format);
  }


  @inline get number(): f64 {
    return load<f64>(changetype<usize>(this), offsetof<Node>("bits"));
  }


  @inline set number(value: f64) {
    store<f64>(changetype<usize>(this), value, offsetof<Node>("bits"));
  }


  @inline get numberAddress(): usize {
    return changetype<usize>(this) + offsetof<Node>("bits");
  }


  @inline get text(): usize {
    return load<usize>(changetype<usize>(this), offsetof<Node>("bits"));
  }


  @inline set text(address: usize) {
    store<usize>(changetype<usize>(this), address, offsetof<Node>("bits"));
  }


  @inline get first(): Node {
    return changetype<Node>(this.text);
  }


  @inline set first(child: Node) {
    this.text = changetype<usize>(child);
  }

  /** The bytes of text, or the number of children. */
  @inline get size(): u32 {
    return load<u32>(changetype<usize>(this), offsetof<Node>("bits") + 4);
  }


  @inline set size(size: u32) {
    store<u32>(changetype<usize>(this), size, offsetof<Node>("bits") + 4);
  }

  /** The number of a container's items, or of an object's complete members. */
  @inline get length(): i32 {
    return this.tag == Kind.Object ? this.size / 2 : this.size;
  }


  @inline has(mark: Mark): bool {
    return (this.flags & mark) != 0;
  }


  @inline mark(marks: Mark): void {
    this.flags |= <u8>marks;
  }


  @inline unmark(marks: Mark): void {
    this.flags &= <u8>~marks;
  }

  /** Makes this a detached, empty node. The generation is kept, so that old handles stay stale. */
  @inline initialize(tag: i32, format: i32): void {
    if (offsetof<Node>() != NODE_BYTES) ERROR("NODE_BYTES is not the size of a node");
    this.tag = tag;
    this.flags = <u8>format;
    this.next = NONE;
    this.parent = NONE;
    this.bits = 0;
  }
}


@inline
export const NONE = changetype<Node>(0);
