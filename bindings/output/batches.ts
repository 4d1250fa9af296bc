// A list, cut into documents that each fit a limit.

import { Flag } from "../../assembly/abi.js";
import { checkRange } from "../checks.js";
import { JemiError, wrongType } from "../errors.js";
import type { Bytes, StringifyOptions } from "../types/output.js";
import type { StreamedArray } from "../types/values.js";
import { type Source, sourceOf } from "../values/source.js";
import { Wrapper } from "../values/wrapper.js";
import { wrappingOf } from "./envelope.js";
import { VALUE_OPTIONS, formatOfOptions } from "./options.js";
import { Packer, type Packing } from "./packer.js";
import { sharedCore } from "./shared.js";

export interface BatchOptions extends Omit<StringifyOptions, "indent" | "borrow"> {
  /** The most bytes of one batch, with its envelope. */
  maxBytes: number;
  maxItems?: number | undefined;
  /** Gives the document around the items, as in `(items) => ({ device, items })`. It is called once. */
  envelope?: ((items: StreamedArray) => unknown) | undefined;
}

export interface Batch {
  /** A complete JSON document or, with `lines`, whole lines. */
  bytes: Bytes;
  /** How many items it holds. */
  count: number;
}

const OPTIONS = [
  "maxBytes",
  "maxItems",
  "envelope",
  ...VALUE_OPTIONS.filter((name) => name !== "indent" && name !== "borrow"),
];

/**
 * Cuts a list into JSON arrays that each fit `maxBytes`, and hold as many items as fit.
 * It is async if the items are. Leaving the loop closes their source.
 *
 * @example
 * for await (const { bytes } of batches(cursor, { maxBytes: 256_000, maxItems: 500 })) await send(bytes);
 */
export function batches(
  items: AsyncIterable<unknown> | ReadableStream<unknown>,
  options: BatchOptions,
): AsyncGenerator<Batch, void, undefined>;
export function batches(
  items: Iterable<unknown> & object,
  options: BatchOptions,
): Generator<Batch, void, undefined>;
export function batches(items: unknown, options: BatchOptions): unknown {
  const packing = packingOf(options);
  sharedCore(); // which may throw, as the generators' first steps must not
  const source = items instanceof Wrapper ? undefined : sourceOf(items, true);
  if (source?.refusal) throw new JemiError("WRONG_TYPE", source.refusal);
  if (!source) throw wrongType("an array, or an iterable of either kind", items);
  const generator = (source.isAsync ? packLater : packNow)(source, packing);
  // A generator that has not begun would not close its source, so each runs up to a first `yield` of nothing.
  void generator.next();
  return generator;
}

function packingOf(options: BatchOptions): Packing {
  const format = formatOfOptions(options, OPTIONS);
  const { maxBytes, maxItems = Number.MAX_SAFE_INTEGER, envelope } = options;
  checkRange("maxBytes", maxBytes, 1, Number.MAX_SAFE_INTEGER);
  checkRange("maxItems", maxItems, 1, Number.MAX_SAFE_INTEGER);
  if (envelope === undefined && format.flags & Flag.Lines)
    return { format, maxItems, room: maxBytes, wrapping: undefined };
  const wrapping = wrappingOf(
    envelope === undefined ? (items): unknown => items : envelope,
    format,
  );
  const room = maxBytes - wrapping[0].length - wrapping[1].length - 1;
  // The shortest item takes a byte, and so does the bracket after it.
  if (room >= 2 || !envelope) return { format, maxItems, room, wrapping };
  throw new JemiError(
    "BUFFER_TOO_SMALL",
    "`envelope` leaves no room for an item: raise `maxBytes`",
  );
}

function* packNow(source: Source, packing: Packing): Generator<Batch | undefined> {
  const packer = new Packer(source, packing);
  try {
    yield;
    for (let batch; packer.fill() && (batch = packer.pack());) yield batch;
  } catch (error) {
    packer.abort(error);
    throw error;
  } finally {
    packer.close()?.throwIfFailed();
  }
}

async function* packLater(source: Source, packing: Packing): AsyncGenerator<Batch | undefined> {
  let resume: (value?: unknown) => void;
  // An item is read as it arrives, with no promise of ours.
  const packer = new Packer(source, packing, () => packer.fill() && resume());
  try {
    yield;
    for (;;) {
      if (!packer.fill()) await new Promise((resolve) => (resume = resolve));
      const batch = packer.pack();
      if (!batch) return;
      yield batch;
    }
  } catch (error) {
    packer.abort(error);
    await Promise.allSettled(packer.aborted?.promises ?? []);
    throw error;
  } finally {
    const closing = packer.close();
    closing?.throwIfFailed();
    await Promise.all(closing?.promises ?? []);
  }
}
