// The kinds of node: their names, and what each can do.

import { Field, Kind } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import { type NodeBase, inspect } from "../wasm/node-base.js";

/** The numbers that a kind may have. A node's tag has four bits for it, and 0 is no kind. */
type KindNumber = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15;

/** The type checker refuses a kind that has no name here, or whose number is too large. */
const NAMES: Record<Kind, string> = {
  [Kind.Key]: "string",
  [Kind.String]: "string",
  [Kind.Raw]: "raw",
  [Kind.Float]: "float",
  [Kind.Fixed]: "float",
  [Kind.Float32]: "float32",
  [Kind.Integer]: "integer",
  [Kind.Bool]: "bool",
  [Kind.Null]: "null",
  [Kind.Lazy]: "lazy",
  [Kind.Array]: "array",
  [Kind.Object]: "object",
  [Kind.List]: "list",
  [Kind.Date]: "date",
} satisfies Partial<Record<KindNumber, string>>;

// The groups of kinds. Each range has both its ends, so a new kind is in no group until it is
// added.

/** Whether a node is a string, as a value or as a key. */
export function isString(kind: Kind): boolean {
  return kind === Kind.Key || kind === Kind.String;
}

export function hasText(kind: Kind): boolean {
  return isString(kind) || kind === Kind.Raw;
}

export function isContainer(kind: Kind): boolean {
  return kind >= Kind.Array && kind <= Kind.List;
}

export function isSettable(kind: Kind): boolean {
  return isString(kind) || (kind >= Kind.Float && kind <= Kind.Bool) || kind === Kind.Date;
}

/** Returns the public name of a node's kind. Throws if the node is stale. */
export function nameOf(node: NodeBase): string {
  return NAMES[inspect(node, Field.Kind) as Kind];
}

/** Throws `WRONG_TYPE` unless the node's kind has the method. */
export function requireMethod(node: NodeBase, method: string, hasIt: boolean): void {
  if (!hasIt)
    throw new JemiError("WRONG_TYPE", `A node of kind "${nameOf(node)}" has no ${method}`);
}
