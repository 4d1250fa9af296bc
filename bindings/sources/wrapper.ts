// The objects behind `raw`, `deferred` and the `as…` functions.

import { JemiError, wrongType } from "../errors.js";
import type { Position, Reader } from "../reader/reader.js";
import type { Source } from "./source.js";

/** Writes a wrapper's content. */
export type Write = (position: Position, content: unknown) => void;

/** Adds all of a wrapper's content to the token buffer and returns true, or else does nothing. */
export type AddWhole = (reader: Reader, head: number, content: unknown) => boolean;

function refuse(): never {
  throw new JemiError(
    "WRONG_TYPE",
    "A wrapper such as raw() or asPages() was looped over, copied, or met by another serializer: " +
      "give it as it is to the copy of jemi-wasm that made it, or loop over its batches()",
  );
}

// If a replacer returns a wrapper to another serializer, that one skips its `toJSON` and reads it
// as a record. This makes it throw at the first member.
refuse.toJSON = refuse;

/** A value that is written in a way of its own: by `write`, or as its subclass says. */
export class Wrapper {
  /**
   * This is the first own property, so a serializer that takes a wrapper or its copy for a record
   * throws before it prints anything.
   */
  readonly toJSON = refuse;
  readonly content: unknown;
  readonly write: Write | undefined;
  /** What is tried before `write`; see values/at-once.ts. */
  readonly addWhole: AddWhole | undefined;

  constructor(content: unknown, write?: Write, addWhole?: AddWhole) {
    this.content = content;
    this.write = write;
    this.addWhole = addWhole;
  }

  /** Throws if a loop, or a wrapper from another copy of the library, takes this for a source. */
  [Symbol.iterator](): never {
    return refuse();
  }
}

/** The wrapper of `deferred`, which stands for whatever `open` returns. */
export class DeferredWrapper extends Wrapper {
  constructor(readonly open: (signal: AbortSignal | undefined) => unknown) {
    super(undefined);
  }
}

/** The wrapper of `asArray` or `asPages`, which is the source that `adapt` makes of its content's. */
export class SourceWrapper extends Wrapper {
  constructor(
    content: object,
    readonly adapt: (source: Source) => Source,
  ) {
    super(content);
  }
}

/** The wrapper of `asRows`, which is the source that `open` makes for each emit. */
export class TableWrapper extends Wrapper {
  constructor(readonly open: () => Source) {
    super(undefined);
  }
}

/** Checks a wrapper's argument as far as is possible before it has been resolved. */
export function checkSource(source: unknown): object {
  if (typeof source !== "object" || !source) throw wrongType("an iterable", source);
  return source;
}

/** Returns what lies inside any number of wrappers. That may be a deferred value or a table. */
export function innermost(value: unknown): unknown {
  while (value instanceof Wrapper && value.content !== undefined) value = value.content;
  return value;
}
