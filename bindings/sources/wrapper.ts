// The object behind `raw`, `deferred` and the `as…` functions, and the closing of a value that is
// never read.

import { JemiError, describe, wrongType } from "../errors.js";
import { ignore } from "../reader/closing.js";
import { isThenable } from "../reader/json-rules.js";
import type { Position } from "../reader/reader.js";
import { NodeBase, coreOf, handleOf } from "../wasm/node-base.js";
import { Source, sourceOf } from "./source.js";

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

/**
 * A wrapper that can itself be a source, as that of `asPages` can. `adapt` turns the source that it
 * wraps into the one that it stands for.
 */
export class SourceWrapper extends Wrapper {
  constructor(
    source: unknown,
    write: Write,
    readonly adapt: (source: Source) => Source,
  ) {
    super(source, write);
  }

  /** Returns one wrapper that does what `outer` does with this one as its source. */
  inside(outer: Wrapper): Wrapper {
    return new Wrapper(this.source, (position, got) =>
      outer.write!(position, this.adapt(sourceAt(position, got))),
    );
  }
}

/** The wrapper of `asRows`. It wraps no source, and `open` makes one for each emit. */
export class RowsWrapper extends SourceWrapper {
  constructor(
    write: Write,
    readonly open: () => Source,
  ) {
    super([], write, open);
  }
}

/** Checks a wrapper's argument as far as is possible before it has been resolved. */
export function checkSource(source: unknown): object {
  if (typeof source !== "object" || !source) throw wrongType("an iterable", source);
  return source;
}

/** Returns the source for a wrapper's content, and throws if that is none. */
export function sourceAt(position: Position, items: unknown): Source {
  if (items instanceof Source) return items;
  const source = items instanceof Wrapper ? undefined : sourceOf(items, position.reader.canWait);
  if (source) return source;
  const advice =
    typeof items === "object" && items && isThenable(items) ? ": only stream() awaits" : "";
  throw position.error("WRONG_TYPE", `Expected an iterable, but got ${describe(items)}${advice}`);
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
