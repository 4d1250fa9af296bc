// Turns whatever a user has given as a source into a `Source`, and closes one that is never read.

import { JemiError, describe } from "../errors.js";
import { Closing, ignore } from "../reader/closing.js";
import { isThenable } from "../reader/json-rules.js";
import type { Opener } from "../reader/reader.js";
import { NodeBase, coreOf, handleOf } from "../wasm/node-base.js";
import { MUST_AWAIT, MUST_WAIT } from "../wasm/statuses.js";
import { IteratorSource, OldStreamSource, iterableSourceOf, webSourceOf } from "./iterator.js";
import { HAS_FLOWED, isLineReader } from "./once.js";
import type { Source } from "./source.js";
import { tableRefusalOf } from "./tables.js";
import { DeferredWrapper, SourceWrapper, TableWrapper, Wrapper, innermost } from "./wrapper.js";

/** The longest chain of promises and deferred values that lead to one another. */
const MAX_HOPS = 64;

const OLD_STREAM =
  "This Node stream has no async iterator: " +
  "give stream() a new Readable({ objectMode: true }).wrap(it)";

/**
 * Gives `use` the source for a value, through its wrappers, promises and deferred values. That is
 * at once, unless a promise must be awaited. `open` makes the source for what lies inside them all.
 */
export function openSource(
  given: unknown,
  opener: Opener,
  use: (source: Source) => void,
  open = sourceOf,
): void {
  if (isPending(given, true))
    return resolve(given, opener, (got) => openSource(got, opener, use, open));
  if (given instanceof SourceWrapper)
    return openSource(given.content, opener, (source) => use(given.adapt(source)), open);

  let source;
  try {
    source = open(given, opener.canWait);
  } catch (error) {
    throw error instanceof JemiError ? opener.error(error.code, error.message) : error;
  }
  if (source) return use(checkReadable(source, opener));
  throw opener.error("WRONG_TYPE", `Expected an iterable, but got ${describe(given)}`);
}

/** Returns the source for a value that is one by itself: an iterable, a stream or a table. */
export function sourceOf(value: unknown, prefersAsync: boolean): Source | undefined {
  if (typeof value !== "object" || !value) return undefined;
  if (value instanceof Wrapper) return value instanceof TableWrapper ? value.open() : undefined;
  return iterableSourceOf(value, prefersAsync) ?? webSourceOf(value);
}

export function checkReadable(source: Source, opener: Opener): Source {
  if (source instanceof OldStreamSource) throw opener.error("WRONG_TYPE", OLD_STREAM);
  if (source.isAsync && !opener.canWait) throw opener.error("WRONG_TYPE", MUST_WAIT);
  const { value } = source;
  const refusal = tableRefusalOf(source);
  if (refusal) throw opener.error("WRONG_TYPE", refusal);
  if (source.isAsync && source instanceof IteratorSource && isLineReader(value)) {
    // One that has just been made has lost nothing, even if its input was read before.
    if (value.closed || (value.input.readableDidRead && !opener.isJustOpened))
      throw opener.error("WRONG_TYPE", HAS_FLOWED);
    source.iterator(); // which keeps the lines from now on
  }
  return source;
}

/** Whether a value must be resolved first: it is deferred or, with `awaits`, a promise. */
export function isPending(value: unknown, awaits: boolean): boolean {
  if (typeof value !== "object" || !value) return false;
  if (value instanceof DeferredWrapper) return true;
  return awaits && isThenable(value) && !iterableSourceOf(value, true);
}

/**
 * Whether a value, inside any wrappers, cannot be read at once: it is deferred or, with `awaits`, a
 * promise or an async source.
 */
export function isLate(given: unknown, awaits: boolean): boolean {
  const value = innermost(given);
  if (isPending(value, awaits)) return true;
  return awaits && !(value instanceof Wrapper) && sourceOf(value, true)?.isAsync === true;
}

/** Gives `use` what a deferred value returns, or what a promise resolves to. */
export function resolve(pending: unknown, opener: Opener, use: (value: unknown) => void): void {
  if (opener.hops++ === MAX_HOPS)
    throw opener.error("CYCLE", "A deferred value leads only to more of them");
  opener.isJustOpened = pending instanceof DeferredWrapper;
  if (pending instanceof DeferredWrapper) return use(pending.open.call(undefined, opener.signal));
  if (opener.canWait) return opener.wait(pending, use);
  const error = opener.error("WRONG_TYPE", MUST_AWAIT);
  // Nobody else has a promise that a deferred value has made, so nobody else can close its source.
  if (opener.hops > 1) discard(pending, error, new Closing(), true);
  throw error;
}

/** Closes a value that will never be read, if it is a source or the promise of one. */
export function discard(
  given: unknown,
  reason: unknown,
  closing: Closing,
  prefersAsync: boolean,
): void {
  const value = innermost(given);
  if (value instanceof Wrapper) return;
  if (value instanceof NodeBase)
    return discard(coreOf(value).lazyValues.get(handleOf(value)), reason, closing, prefersAsync);
  const source = sourceOf(value, prefersAsync);
  source?.close(reason, closing);
  // Other thenables are left alone, since `then` may be what starts their work.
  if (!source && prefersAsync && value instanceof Promise)
    value.then((late) => discard(late, reason, new Closing(), true)).catch(ignore);
}
