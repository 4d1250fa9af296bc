// Knows the sources that run only once, so that a second reading is refused and not found empty.

import { hasMethod, probe, tagOf } from "../reader/json-rules.js";

export const SPENT =
  "This source runs once, and has been read or closed: make a new one for each emit, in deferred()";

export const HAS_FLOWED =
  "This readline interface has given lines before it was read: make it inside deferred()";

export const enum Use {
  /** The source is new, or may well give its items again. */
  Fresh,
  /** An iterator of the user's own is used again. It is spent if it now gives no item. */
  Doubtful,
  Spent,
}

/** The streams and iterators that the library has read or closed. */
const used = /* @__PURE__ */ new WeakSet<object>();

const BUILT_IN_TAG = /^\[object (\w*Generator|.+Iterator|Iterator Helper)\]$/;

/** Notes that a stream or an iterator is about to be read or closed. */
export function noteUse(source: object, isStream: boolean): Use {
  if (!used.has(source)) return (used.add(source), Use.Fresh);
  if (isStream || BUILT_IN_TAG.test(tagOf(source))) return Use.Spent;
  // One that can be closed mostly holds a resource, as a database's cursor does.
  return hasMethod(source, "return") ? Use.Doubtful : Use.Fresh;
}

/** An interface of Node's `readline` starts its input at once, and drops the lines that nobody takes. */
export function isLineReader(
  value: object,
): value is { closed?: boolean; input: { readableDidRead?: boolean } } {
  return hasMethod(value, "setPrompt") && !!probe(value, "input");
}
