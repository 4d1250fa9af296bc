// Values that tell an emit how to read another.

import { checkFunction } from "../checks.js";
import { wrongType } from "../errors.js";
import type { Deferred, Pieces, SourceOf, Streamed } from "../types/values.js";
import { type FrameMaker, Wrapper } from "./source.js";
import { EachFrame, type Fill, PairsFrame, StringFrame } from "./streamed.js";

function wrap(source: unknown, makeFrame: FrameMaker): Streamed {
  if (typeof source !== "object" || !source) throw wrongType("an iterable", source);
  return new Wrapper(source, makeFrame) as unknown as Streamed;
}

/** The value of the lazy node that `pool.each` makes. */
export function eachOf(items: unknown, fill: Fill): unknown {
  return wrap(items, (source, key) => new EachFrame(source, key, fill));
}

/**
 * A value that is opened only when an emit reaches it, anew for each emit. The signal
 * fires if that emit is cancelled or fails.
 *
 * @example
 * stream({ events: deferred((signal) => on(sensor, "reading", { signal })) });
 */
export function deferred<Value>(open: (signal: AbortSignal) => Value): Deferred<Value> {
  return new Wrapper(checkFunction(open)) as unknown as Deferred<Value>;
}

/**
 * Writes `[key, value]` pairs as an object, a member at a time.
 *
 * @example
 * stringify(asObject([["a", 1], ["b", 2]])); // {"a":1,"b":2}
 */
export function asObject(pairs: SourceOf<readonly unknown[]>): Streamed {
  return wrap(pairs, (source) => new PairsFrame(source));
}

/**
 * Writes strings or UTF-8 bytes as one string. A piece may end inside a character.
 *
 * @example
 * stream({ log: asString(createReadStream("app.log")) });
 */
export function asString(pieces: Pieces): Streamed {
  return wrap(typeof pieces === "string" ? [pieces] : pieces, (source) => new StringFrame(source));
}
