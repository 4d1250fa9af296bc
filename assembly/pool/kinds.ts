// The groups of kinds. Each is a range of `Kind` with both its ends, so a new kind is in no group
// until it is added here. A tag may be passed for a kind: one with NULLED is in no group.

import { Kind } from "../abi";
import { usesDates } from "../features";
import { isBetween } from "../range";

/** Whether a host may ask for a new node of this kind. A key is made as a string. */
@inline
export function isCreatable(kind: Kind): bool {
  return isBetween(kind, Kind.String, usesDates ? Kind.Date : Kind.List);
}

/** Whether this is a string, as a value or as a key. */
@inline
export function isStringKind(kind: Kind): bool {
  return isBetween(kind, Kind.Key, Kind.String);
}

/** Whether this is a string or raw text. */
@inline
export function holdsText(kind: Kind): bool {
  return isBetween(kind, Kind.Key, Kind.Raw);
}

/**
 * The opposite of `holdsText`, for the tag of a node. It alone has no upper end, since it must take
 * in the tags with NULLED. Writing a tree takes about 4% longer with `!holdsText`.
 */
@inline
export function isTextless(tag: i32): bool {
  return tag > Kind.Raw;
}


@inline
export function isFloatKind(kind: Kind): bool {
  return isBetween(kind, Kind.Float, Kind.Float32);
}

/** Whether this is a float, an integer, a bool or a date. */
@inline
export function holdsNumber(kind: Kind): bool {
  return isBetween(kind, Kind.Float, Kind.Bool) || isDateKind(kind);
}

/** Whether a node of this kind can be set to null. */
@inline
export function isNullable(kind: Kind): bool {
  return isBetween(kind, Kind.String, Kind.Bool) || isDateKind(kind);
}

/** Whether this is an array, an object or a list. */
@inline
export function holdsChildren(kind: Kind): bool {
  return isBetween(kind, Kind.Array, Kind.List);
}

/** Whether this is an array or an object. */
@inline
export function hasBrackets(kind: Kind): bool {
  return isBetween(kind, Kind.Array, Kind.Object);
}


@inline
export function isDateKind(kind: Kind): bool {
  return usesDates && kind == Kind.Date;
}
