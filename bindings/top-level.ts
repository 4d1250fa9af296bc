// Plain values to JSON, with no pool to manage.

import { wrongType } from "./errors.js";
import type { Bytes, Omitted, Replacer, StringifyOptions } from "./types/output.js";
import type { Format } from "./values/format.js";
import { chunksOf } from "./streams/chunks.js";
import { Emit } from "./emit/emit.js";
import { formatOf, formatOfArguments } from "./emit/options.js";
import { valueDocument } from "./streams/pausable.js";
import { sharedCore } from "./emit/shared.js";
import { streamOf } from "./streams/stream.js";
import { checkTarget, gatherBytes, gatherText, writeInto } from "./emit/whole.js";

/** As for `JSON.stringify`, a replacer may stand in the place of the options, and a `space` may follow. */
type Options = StringifyOptions | Replacer | null;
type Space = string | number | null;

/** The last whole call's emit, which spares the next one making its own. A nested call finds none. */
let spare: Emit | undefined;

function start(value: unknown, format: Format): Emit {
  const emit = spare ?? new Emit(sharedCore());
  spare = undefined;
  return emit.startAtOnce(value, format);
}

/** Call once the emit has run to its end. Returns whether JSON has text for its value. */
function finish(emit: Emit): boolean {
  spare = emit;
  return !emit.reader.isOmitted;
}

/**
 * Any plain value as JSON text. It takes the arguments of `JSON.stringify`, or options,
 * and likewise gives undefined where JSON has no text.
 *
 * @example
 * stringify({ id: 2n ** 64n }); // {"id":18446744073709551616}
 * stringify({ a: 1 }, null, 2);
 * stringify("</script>", { html: true });
 */
export function stringify(value: Omitted, options?: StringifyOptions): undefined;
export function stringify(value: unknown, options?: Options, space?: Space): string;
export function stringify(value: unknown, second?: unknown, space?: unknown): string | undefined {
  const emit = start(value, formatOfArguments(second, space));
  const text = gatherText(emit);
  return finish(emit) ? text : undefined;
}

/**
 * As `stringify`, but in UTF-8.
 *
 * @example
 * socket.send(encode({ temp: 21.5 }));
 */
export function encode(value: Omitted, options?: StringifyOptions): undefined;
export function encode(value: unknown, options?: Options, space?: Space): Bytes;
export function encode(value: unknown, options?: Options, space?: Space): Bytes | undefined {
  const emit = start(value, formatOf(options, space));
  const bytes = gatherBytes(emit);
  return finish(emit) ? bytes : undefined;
}

/**
 * Writes a plain value as UTF-8 to the start of `target`, and returns its size.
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

/**
 * A plain value of any size in chunks, each made when it is asked for.
 *
 * @example
 * for (const chunk of chunks(rows)) writeSync(file, chunk);
 */
export function chunks(
  value: unknown,
  options?: Options,
  space?: Space,
): Generator<Bytes, void, undefined> {
  const document = valueDocument(sharedCore(), value, formatOf(options, space));
  // A view of the shared buffer would show other callers' documents, so `borrow` has no effect.
  return chunksOf(document);
}

/**
 * A plain value of any size as a web stream, made as it is read. It awaits promises and async sources.
 *
 * @example
 * return new Response(stream(cursor, { lines: true }));
 */
export function stream(value: unknown, options?: Options, space?: Space): ReadableStream<Bytes> {
  return streamOf(valueDocument(sharedCore(), value, formatOf(options, space)));
}
