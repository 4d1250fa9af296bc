// The functions that turn plain values into JSON, with no pool to manage.

import { checkRange } from "./checks.js";
import { Emit } from "./emit/emit.js";
import { VALUE_OPTIONS, formatOf, formatOfArguments } from "./emit/options.js";
import { sharedCore } from "./emit/shared.js";
import { checkTarget, gatherBytes, gatherText, writeInto } from "./emit/whole.js";
import { wrongType } from "./errors.js";
import type { Format } from "./reader/format.js";
import { chunksOf } from "./streams/chunks.js";
import { type Document, valueDocument } from "./streams/pausable.js";
import { streamOf } from "./streams/stream.js";
import type { Bytes, ChunkOptions, Omitted, Replacer, StringifyOptions } from "./types/output.js";

/**
 * As for `JSON.stringify`, a replacer may stand in the place of the options, and a `space` may
 * follow.
 */
type Options = StringifyOptions | Replacer | null;
type Space = string | number | null;

/**
 * A finished emit, cached to save the next call an allocation. It is taken while in use, so a
 * nested call makes its own.
 */
let spare: Emit | undefined;

function start(value: unknown, format: Format): Emit {
  const emit = spare ?? new Emit(sharedCore());
  spare = undefined;
  return emit.startAtOnce(value, format);
}

/** Caches an emit that has run to its end. Returns whether JSON has text for its value. */
function finish(emit: Emit): boolean {
  spare = emit;
  return !emit.reader.isOmitted;
}

/** Returns undefined, as `JSON.stringify` does, for a value that JSON has no text for. */
export function stringify(value: Omitted, options?: StringifyOptions): undefined;
/**
 * Returns a value as JSON text. It takes the arguments of `JSON.stringify`, or an object of
 * options. It also writes bigints, Maps, typed arrays and iterables.
 *
 * @example
 * stringify({ id: 2n ** 64n }); // {"id":18446744073709551616}
 * stringify({ a: 1 }, null, 2);
 * stringify("</script>", { html: true });
 */
export function stringify(value: unknown, options?: Options, space?: Space): string;
export function stringify(value: unknown, second?: unknown, space?: unknown): string | undefined {
  const emit = start(value, formatOfArguments(second, space));
  const text = gatherText(emit);
  return finish(emit) ? text : undefined;
}

/** Returns undefined, as `stringify` does, for a value that JSON has no text for. */
export function encode(value: Omitted, options?: StringifyOptions): undefined;
/**
 * Returns a value as UTF-8 JSON, in a new array. It takes the same arguments as `stringify`.
 *
 * @example
 * socket.send(encode({ temp: 21.5 }));
 */
export function encode(value: unknown, options?: Options, space?: Space): Bytes;
export function encode(value: unknown, options?: Options, space?: Space): Bytes | undefined {
  const emit = start(value, formatOf(options, space));
  const bytes = gatherBytes(emit);
  return finish(emit) ? bytes : undefined;
}

/**
 * Writes a value as UTF-8 JSON to the start of `target`, and returns the number of bytes. Throws
 * `BUFFER_TOO_SMALL` if it does not fit.
 *
 * @example
 * const size = encodeInto(rows, buffer, { lines: true });
 */
export function encodeInto(
  value: unknown,
  target: Uint8Array,
  options?: Options,
  space?: Space,
): number {
  checkTarget(target);
  const emit = start(value, formatOf(options, space));
  const size = writeInto(emit, target);
  if (!finish(emit)) throw wrongType("a value that JSON has text for", value, { path: "$" });
  return size;
}

const MIN_CHUNK_BYTES = 1 << 10;
const MAX_CHUNK_BYTES = 1 << 26;

function chunkedDocument(value: unknown, options: unknown, space: unknown): Document {
  const format = formatOf(options, space, [...VALUE_OPTIONS, "chunkBytes"]);
  const chunkBytes = (options as ChunkOptions | null | undefined)?.chunkBytes;
  if (chunkBytes !== undefined)
    checkRange("chunkBytes", chunkBytes, MIN_CHUNK_BYTES, MAX_CHUNK_BYTES);
  return valueDocument(sharedCore(), value, format, chunkBytes);
}

/**
 * Writes a value of any size as chunks of UTF-8 JSON. Each but the last has `chunkBytes`, by default
 * 16 KiB, and is made when it is asked for.
 *
 * @example
 * for (const chunk of chunks(rows)) writeSync(file, chunk);
 */
export function chunks(
  value: unknown,
  options?: Options | ChunkOptions,
  space?: Space,
): Generator<Bytes, void, undefined> {
  // A view of the shared buffer would show other callers' documents, so `borrow` has no effect.
  return chunksOf(chunkedDocument(value, options, space));
}

/**
 * Writes a value of any size as a web stream of UTF-8 JSON, which is made as it is read. It awaits
 * promises and async iterables inside the value.
 *
 * @example
 * return new Response(stream(cursor, { lines: true }));
 */
export function stream(
  value: unknown,
  options?: Options | ChunkOptions,
  space?: Space,
): ReadableStream<Bytes> {
  return streamOf(chunkedDocument(value, options, space));
}
