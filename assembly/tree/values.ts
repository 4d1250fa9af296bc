// Makes nodes and sets their values. Each function makes all its checks first. A setter makes no
// call once it has begun to change the node, so a stack overflow cannot leave it half set.

import { Kind, MAX_DECIMALS, Status } from "../abi";
import { usesFloats } from "../features";
import { closeDraft, discardDraft, draftBytes } from "../pool/draft";
import {
  holdsNumber,
  holdsText,
  isCreatable,
  isDateKind,
  isFloatKind,
  isNullable,
  isStringKind,
} from "../pool/kinds";
import { IntegerFormat, Mark, NULLED, Node } from "../pool/node";
import { allocate, handleOf, hasNodes } from "../pool/slots";
import {
  draftAddress,
  hasBytes,
  keepText,
  releaseText,
  replaceText,
  storeEnd,
} from "../pool/strings";
import { copy32, isShortAndPlain } from "../text/blocks";
import { touch } from "./watch";

/**
 * Makes a node, and returns its handle. Numbers and bools take `value`, a Fixed also `decimals`,
 * and text takes the draft.
 */
export function create(kind: Kind, value: f64, decimals: i32): i32 {
  if (!isCreatable(kind)) return Status.WrongType;
  if (kind != Kind.Fixed) decimals = 0;
  if (<u32>decimals > <u32>MAX_DECIMALS) return Status.OutOfRange;
  if (kind == Kind.Integer && !isSafeInteger(value)) return Status.OutOfRange;
  const status = holdsText(kind) ? takeDraft(kind, 0) : Status.Ok;
  if (status) return status;
  if (!hasNodes(1)) return Status.PoolFull;

  const node = allocate(kind, decimals);
  if (node.hasText) keepText(node, draftBytes);
  else setNumber(node, value); // it refuses other kinds, which is harmless here
  return handleOf(node);
}

/**
 * Sets a float, a date, an integer or a bool from a double. An integer must be a safe one, and a
 * bool is true unless `value` is 0. Returns the address of the double, or a status.
 */
export function setNumber(node: Node, value: f64): i32 {
  if (!holdsNumber(node.kind)) return Status.WrongType;
  if (node.kind == Kind.Integer && !isSafeInteger(value)) return Status.OutOfRange;
  touch(node);
  if (node.kind == Kind.Integer || node.isDate) node.format = IntegerFormat.Double;
  node.number = value;
  clearNull(node);
  return <i32>node.numberAddress;
}

/** Like `setNumber`, with an inlined fast path for a float that is neither null nor watched. */
@inline
export function setFloat(node: Node, value: f64): i32 {
  if (!isFloatKind(node.tag) || node.has(Mark.Watched)) return setNumber(node, value);
  node.number = value;
  return Status.Ok;
}

export function setInteger(node: Node, bits: i64, format: IntegerFormat): Status {
  if (node.kind != Kind.Integer && !node.isDate) return Status.WrongType;
  touch(node);
  node.bits = bits;
  node.format = format;
  return clearNull(node);
}

/** Sets a string or a key to the draft. */
export function setString(node: Node): Status {
  if (!isStringKind(node.kind)) return Status.WrongType;
  const status = takeDraft(Kind.String, node.hasText ? node.size : 0);
  if (status) return status;
  touch(node);
  replaceText(node, draftBytes);
  return Status.Ok;
}

/**
 * The fast path of a draft and `setString`, for text that needs no escape, when the store needs no
 * compaction and no paused emit watches the node. Returns whether it applied.
 */
@inline
export function setPlainString(node: Node, from: usize, size: u32): bool {
  if (node.tag != Kind.String || node.has(Mark.Watched) || !isShortAndPlain(from, size))
    return false;
  if (!hasBytes(size, node.size) || draftAddress() + size > storeEnd) return false;
  discardDraft();
  copy32(draftAddress(), from);
  replaceText(node, size);
  return true;
}

export function setNull(node: Node): Status {
  if (!isNullable(node.kind)) return Status.WrongType;
  touch(node);
  releaseText(node);
  node.tag |= NULLED;
  node.bits = 0;
  return Status.Ok;
}

/** The value of a number, a date or a bool; of a large integer, the nearest double. */
export function numberOf(node: Node): f64 {
  if (!holdsInteger(node)) {
    if (!holdsNumber(node.tag)) return NaN;
    return node.tag == Kind.Float32 ? <f32>node.number : node.number;
  }
  if (node.format == IntegerFormat.Double) return node.number;
  return node.format == IntegerFormat.Unsigned ? <f64>(<u64>node.bits) : <f64>node.bits;
}

export function integerOf(node: Node): i64 {
  if (!holdsInteger(node)) return 0;
  return usesFloats && node.format == IntegerFormat.Double ? <i64>node.number : node.bits;
}


@inline
function holdsInteger(node: Node): bool {
  return node.tag == Kind.Integer || isDateKind(node.tag);
}

/** Clears the NULLED flag, after a value has been set. */
@inline
function clearNull(node: Node): Status {
  node.tag = node.kind;
  return Status.Ok;
}

/**
 * Ends the draft, and checks that a node of this kind can keep it. `replaced` is the size of the
 * text that it replaces.
 */
export function takeDraft(kind: Kind, replaced: u32): Status {
  const status = closeDraft(kind);
  if (status) return status;
  return hasBytes(draftBytes, replaced) ? Status.Ok : Status.StringsFull;
}

function isSafeInteger(value: f64): bool {
  return trunc(value) == value && abs(value) <= f64.MAX_SAFE_INTEGER;
}
