// Makes nodes for the builder. A new node has no handle, since one that is linked at once needs
// none. Each `new…` function returns NONE if this or an earlier call has failed.

import { Kind, MAX_DECIMALS, MAX_GIVEN_TIME, MIN_GIVEN_TIME, Status } from "../abi";
import { useDates, useFloats } from "../features";
import { draftBytes } from "../pool/draft";
import { IntegerFormat, Mark, NONE, Node } from "../pool/node";
import { allocate, handleOf, hasNodes } from "../pool/slots";
import { keepText } from "../pool/strings";
import { takeDraft } from "../tree/values";
import { track } from "./rollback";
import { recordStatus, status } from "./status";
import { draftString } from "./text";

/** Returns the handle that the program gets for a node, or the status if the node is NONE. */
export function handOut(node: Node): i32 {
  if (!node) return status;
  if (!node.has(Mark.HasHandle)) track(node);
  return handleOf(node);
}

export function newNode(kind: Kind, bits: i64 = 0, format: i32 = 0): Node {
  if (!hasNodes(1)) recordStatus(Status.PoolFull);
  if (status) return NONE;
  const node = allocate(kind, format);
  node.bits = bits;
  return node;
}

/** Makes the node for a number, a bool, or a string that may be null. */
export function newPlain<T>(value: T): Node {
  if (isString<T>()) {
    if (isNullable<T>() && !changetype<usize>(value)) return newNode(Kind.Null);
    return newText(Kind.String, changetype<string>(value));
  } else if (isBoolean<T>()) {
    return newNode(Kind.Bool, reinterpret<i64>(<f64>value));
  } else if (isFloat<T>()) {
    return newFloat(sizeof<T>() == 4 ? Kind.Float32 : Kind.Float, <f64>value);
  } else {
    // The compiler passes a bare `null` as a `usize` of 0, so the two cannot be told apart.
    if (value instanceof usize)
      ERROR("Write pool.null() for null, and pool.integer(n) for a usize");
    return newInteger(value);
  }
}

export function newFloat(kind: Kind, value: f64, decimals: i32 = 0): Node {
  useFloats();
  if (<u32>decimals > <u32>MAX_DECIMALS) recordStatus(Status.OutOfRange);
  return newNode(kind, reinterpret<i64>(value), decimals);
}

export function newInteger<T>(value: T): Node {
  return newNode(Kind.Integer, <i64>value, integerFormatOf<T>());
}


@inline
export function integerFormatOf<T>(): IntegerFormat {
  if (!isInteger<T>()) ERROR("An integer node takes an integer type");
  if (sizeof<T>() < sizeof<i64>()) return IntegerFormat.Narrow;
  return isSigned<T>() ? IntegerFormat.Signed : IntegerFormat.Unsigned;
}

/** Returns a time that the program has given as a number, and fails if it is no milliseconds. */
export function checkTime(time: i64): i64 {
  if (time < MIN_GIVEN_TIME || time > MAX_GIVEN_TIME) recordStatus(Status.OutOfRange);
  return time;
}

export function newDate(time: i64): Node {
  useDates();
  return newNode(Kind.Date, time, IntegerFormat.Signed);
}

export function newText(kind: Kind, text: string): Node {
  if (!status) recordStatus(draftString(kind, text));
  return newFromDraft(kind);
}

/** Makes the node for the text that has just been drafted. */
export function newFromDraft(kind: Kind): Node {
  if (!status) recordStatus(takeDraft(kind, 0));
  const node = newNode(kind);
  if (node) keepText(node, draftBytes);
  return node;
}
