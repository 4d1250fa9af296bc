// What `raw`, `deferred` and the `as…` calls give, and how a value that is never read is let go.

import { JemiError } from "../errors.js";
import { NodeBase, coreOf, handleOf } from "../wasm/node-base.js";
import type { Position } from "./reader.js";
import { ignore, sourceOf } from "./source.js";

/** `content` is a wrapper's `source`, or what that has led to if it was deferred or promised. */
export type Write = (position: Position, content: unknown) => void;

function refuse(): never {
  throw new JemiError(
    "WRONG_TYPE",
    "A wrapper such as raw() was copied, or met by another serializer: " +
      "give it as it is to the copy of jemi-wasm that made it",
  );
}

// A replacer's result is spared its own `toJSON`, but its members are not.
refuse.toJSON = refuse;

/** Something to write, and how. With no `write` it is a deferred value, and `source` opens that. */
export class Wrapper {
  /** It is the first own property, so whatever takes a wrapper or its copy for a record prints nothing of it. */
  readonly toJSON = refuse;
  readonly source: unknown;
  readonly write: Write | undefined;

  constructor(source: unknown, write?: Write) {
    this.source = source;
    this.write = write;
  }

  /** For the wrappers of another copy of the library, which may take this one for their source. */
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
  return source?.close(reason);
}
