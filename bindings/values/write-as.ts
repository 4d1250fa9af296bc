// The public functions that wrap a value, to say how it is to be written.

import { checkFunction, checkString } from "../checks.js";
import { isBinary } from "../reader/typed-arrays.js";
import { openSource, sourceOf } from "../sources/open.js";
import type { Source } from "../sources/source.js";
import {
  type AddWhole,
  DeferredWrapper,
  SourceWrapper,
  Wrapper,
  type Write,
  checkSource,
} from "../sources/wrapper.js";
import type {
  BytePieces,
  Deferred,
  Pieces,
  Raw,
  SourceOf,
  Streamed,
  StreamedArray,
} from "../types/values.js";
import { addBase64 } from "./at-once.js";
import { openBase64 } from "./base64.js";
import { openPairs } from "./containers.js";
import { type Fill, openEach } from "./each.js";
import { RawWrapper } from "./raw.js";
import { openString } from "./string.js";

/** Makes a wrapper, under a public type that hides its fields. */
function wrap<Shown>(source: unknown, write: Write, addWhole?: AddWhole): Shown {
  return new Wrapper(checkSource(source), write, addWhole) as Shown;
}

const writeString: Write = (position, pieces) =>
  openSource(pieces, position, (source) => openString(position, source), sourceOfPieces);

const writeBase64: Write = (position, pieces) =>
  openSource(pieces, position, (source) => openBase64(position, source), sourceOfPieces);

/** A string or bytes may stand in the place of a source, and is then its only piece. */
function sourceOfPieces(pieces: unknown, prefersAsync: boolean): Source | undefined {
  const isWhole = typeof pieces === "string" || isBinary(pieces);
  return sourceOf(isWhole ? [pieces] : pieces, prefersAsync);
}

/** @internal The value of the lazy node that `pool.each` makes. */
export function eachOf(items: unknown, fill: Fill): unknown {
  return wrap(items, (position, given) =>
    openSource(given, position, (source) => openEach(position, source, fill)),
  );
}

/**
 * Wraps a function that gives a value. It is called only when an emit reaches it, and anew for each
 * emit. Its signal fires if that emit is cancelled or fails.
 *
 * @example
 * stream({ events: deferred((signal) => on(sensor, "reading", { signal })) });
 */
export function deferred<Value>(open: (signal: AbortSignal) => Value): Deferred<Value> {
  return new DeferredWrapper(
    checkFunction(open) as DeferredWrapper["open"],
  ) as unknown as Deferred<Value>;
}

/**
 * Writes an iterable of either kind as an array, whatever the option `iterables` says.
 *
 * @example
 * stream({ rows: asArray(cursor) }, { iterables: false });
 */
export function asArray(items: SourceOf<unknown>): StreamedArray {
  return new SourceWrapper(checkSource(items), (source) => source) as unknown as StreamedArray;
}

/**
 * Writes `[key, value]` pairs as an object, a member at a time.
 *
 * @example
 * stringify(asObject([["a", 1], ["b", 2]])); // {"a":1,"b":2}
 */
export function asObject(pairs: SourceOf<readonly unknown[]>): Streamed {
  const unsorted = "asObject streams its pairs, so they cannot be sorted: use a Map";
  return wrap(pairs, (position, given) => {
    if (position.reader.format.sortKeys) throw position.error("WRONG_TYPE", unsorted);
    openSource(given, position, (source) => openPairs(position, source));
  });
}

/**
 * Writes strings or UTF-8 bytes as one string. A piece may end inside a character.
 *
 * @example
 * stream({ log: asString(createReadStream("app.log")) });
 */
export function asString(pieces: Pieces): Streamed {
  return wrap(typeof pieces === "string" ? [pieces] : pieces, writeString);
}

/**
 * Writes bytes as one string of padded base64. They may come in pieces, which may be cut anywhere.
 *
 * @example
 * stream({ photo: asBase64(createReadStream("photo.jpg")) });
 */
export function asBase64(bytes: BytePieces): Streamed {
  return wrap(bytes, writeBase64, addBase64);
}

/**
 * Inserts ready-made JSON of any size. It is validated when it is written, and the white space
 * between its tokens is dropped. A replacer, a list of keys and `sortKeys` apply inside it, and its
 * numbers keep their digits.
 *
 * @example
 * stringify({ price: raw("19.990"), doc: raw(row.jsonb) });
 */
export function raw(json: string): Raw {
  return new RawWrapper(checkString(json)) as unknown as Raw;
}
