// The object behind `raw`, `deferred` and the `as…` functions, and the closing of a value that is
// never read.

import { JemiError } from "../errors.js";
import { NodeBase, coreOf, handleOf } from "../wasm/node-base.js";
import type { Position } from "./reader.js";
import { ignore, sourceOf } from "./source.js";

/**
 * Writes a wrapper's content: its `source`, or what that resolved to if it was deferred or a
 * promise.
 */
export type Write = (position: Position, content: unknown) => void;

function refuse(): never {
  throw new JemiError(
    "WRONG_TYPE",
    "A wrapper such as raw() was copied, or met by another serializer: " +
      "give it as it is to the copy of jemi-wasm that made it",
  );
}

// If a replacer returns a wrapper to another serializer, that one skips its `toJSON` and reads it
// as a record. This makes it throw at the first member.
refuse.toJSON = refuse;

/**
 * A value with the function that writes it. Without `write` it is a deferred value, and `source` is
 * the function that opens it.
 */
export class Wrapper {
  /**
   * This is the first own property, so a serializer that takes a wrapper or its copy for a record
   * throws before it prints anything.
   */
  readonly toJSON = refuse;
  readonly source: unknown;
  readonly write: Write | undefined;

  constructor(source: unknown, write?: Write) {
    this.source = source;
    this.write = write;
  }

  /** Throws if a wrapper from another copy of the library takes this one for its source. */
  [Symbol.iterator](): never {
    return refuse();
  }
}

export function isDeferred(value: unknown): value is Wrapper {
  return value instanceof Wrapper && !value.write;
}

/** Closes a value that will never be read, if it is a source. May throw, or return a promise. */
export function discard(value: unknown, reason: unknown, prefersAsync: boolean): unknown {
  if (isDeferred(value) || typeof value !== "object" || !value) return undefined;
  if (value instanceof Wrapper) return discard(value.source, reason, prefersAsync);
  if (value instanceof NodeBase)
    return discard(coreOf(value).lazyValues.get(handleOf(value)), reason, prefersAsync);
  const source = sourceOf(value, prefersAsync);
  // Other thenables are left alone, since `then` may be what starts their work.
  if (!source && prefersAsync && value instanceof Promise)
    value.then((late) => discard(late, reason, true)).catch(ignore);
  return source?.stop(reason);
}
