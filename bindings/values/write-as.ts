// The public functions that wrap a value, to say how it is to be written.

import { checkFunction, checkString } from "../checks.js";
import type { Position } from "../reader/reader.js";
import { isBinary, isTypedArray } from "../reader/typed-arrays.js";
import type { Source } from "../sources/source.js";
import { Wrapper, type Write, checkSource, sourceAt } from "../sources/wrapper.js";
import type {
  BytePieces,
  Deferred,
  Pieces,
  Raw,
  SourceOf,
  Streamed,
  StreamedArray,
} from "../types/values.js";
import { openBase64 } from "./base64.js";
import { openItems, openPairs, openTypedArray } from "./containers.js";
import { type Fill, openEach } from "./each.js";
import { putRaw } from "./raw.js";
import { openString } from "./string.js";

/** Makes a wrapper, under a public type that hides its fields. */
function wrap<Shown>(source: unknown, write: Write): Shown {
  return new Wrapper(checkSource(source), write) as Shown;
}

function piecesAt(position: Position, content: unknown): Source {
  return sourceAt(position, isBinary(content) ? [content] : content);
}

/** @internal The value of the lazy node that `pool.each` makes. */
export function eachOf(items: unknown, fill: Fill): unknown {
  return wrap(items, (position, got) => openEach(position, sourceAt(position, got), fill));
}

/**
 * Wraps a function that gives a value. It is called only when an emit reaches it, and anew for each
 * emit. Its signal fires if that emit is cancelled or fails.
 *
 * @example
 * stream({ events: deferred((signal) => on(sensor, "reading", { signal })) });
 */
export function deferred<Value>(open: (signal: AbortSignal) => Value): Deferred<Value> {
  return new Wrapper(checkFunction(open)) as unknown as Deferred<Value>;
}

/**
 * Writes an iterable of either kind as an array, whatever the option `iterables` says.
 *
 * @example
 * stream({ rows: asArray(cursor) }, { iterables: false });
 */
export function asArray(items: SourceOf<unknown>): StreamedArray {
  return wrap(items, openAsArray);
}

function openAsArray(position: Position, items: unknown): void {
  if (isTypedArray(items)) openTypedArray(position, items);
  else openItems(position, sourceAt(position, items));
}

/** @internal Unwraps a result of `asArray`, and returns any other value as it is. */
export function withoutAsArray(value: unknown): unknown {
  return value instanceof Wrapper && value.write === openAsArray ? value.source : value;
}

/**
 * Writes `[key, value]` pairs as an object, a member at a time.
 *
 * @example
 * stringify(asObject([["a", 1], ["b", 2]])); // {"a":1,"b":2}
 */
export function asObject(pairs: SourceOf<readonly unknown[]>): Streamed {
  const unsorted = "asObject streams its pairs, so they cannot be sorted: use a Map";
  return wrap(pairs, (position, got) => {
    if (position.reader.format.sortKeys) throw position.error("WRONG_TYPE", unsorted);
    openPairs(position, sourceAt(position, got));
  });
}

/**
 * Writes strings or UTF-8 bytes as one string. A piece may end inside a character.
 *
 * @example
 * stream({ log: asString(createReadStream("app.log")) });
 */
export function asString(pieces: Pieces): Streamed {
  return wrap(typeof pieces === "string" ? [pieces] : pieces, (position, got) =>
    openString(position, piecesAt(position, got)),
  );
}

/**
 * Writes bytes as one string of padded base64. They may come in pieces, which may be cut anywhere.
 *
 * @example
 * stream({ photo: asBase64(createReadStream("photo.jpg")) });
 */
export function asBase64(bytes: BytePieces): Streamed {
  return wrap(bytes, (position, got) => openBase64(position, piecesAt(position, got)));
}

/**
 * Inserts ready-made JSON of any size. It is validated when it is written, and the white space
 * between its tokens is dropped.
 *
 * @example
 * stringify({ price: raw("19.990"), doc: raw(row.jsonb) });
 */
export function raw(json: string): Raw {
  return new Wrapper(checkString(json), putRaw as Write) as unknown as Raw;
}
