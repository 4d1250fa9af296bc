// `batches`: splits a list into documents that each fit a limit. This file checks the arguments.

import { Flag } from "../../assembly/abi.js";
import { checkRange, checkSignal } from "../checks.js";
import { VALUE_OPTIONS, formatOfOptions } from "../emit/options.js";
import { sharedCore } from "../emit/shared.js";
import { JemiError, wrongType } from "../errors.js";
import { isLate } from "../sources/open.js";
import type { Source } from "../sources/source.js";
import type { Bytes, StringifyOptions } from "../types/output.js";
import type { Deferred, Paged, StreamedArray } from "../types/values.js";
import { Envelope, type MakeEnvelope } from "./envelope.js";
import { sourceOfItems } from "./items.js";
import { packAsync } from "./pack-async.js";
import { Packer } from "./packer.js";
import type { Packing } from "./packing.js";
import { leaveToHost } from "./unsent.js";

/** The options of `batches`. */
export interface BatchOptions<Item = unknown> extends Omit<StringifyOptions, "indent" | "borrow"> {
  /** The most bytes of one batch, with its envelope. */
  maxBytes: number;
  /** The most items of one batch. By default only the bytes are limited. */
  maxItems?: number | undefined;
  /**
   * The bytes that count toward `maxBytes` for each item, besides its text. CloudWatch counts 26.
   * Default 0.
   */
  itemOverhead?: number | undefined;
  /**
   * A batch of an async source also comes once its first item has waited this many milliseconds
   * for more. By default it waits until it is full, or the source ends.
   */
  maxWaitMs?: number | undefined;
  /**
   * Returns the document around the items, as in `(items) => ({ device, items })`. It is called
   * once, but a `deferred` value in it is opened for each batch. A promise in it is awaited if the
   * source is async. By default a batch is a bare array.
   */
  envelope?: ((items: StreamedArray) => unknown) | undefined;
  /**
   * Stops the run. The source is closed, the items already read come out, and then the signal's
   * reason is thrown.
   */
  signal?: AbortSignal | undefined;
  /**
   * Is called for each item that cannot fit alone or cannot be written, and the run goes on without
   * it. For an async source, a promise that it returns is awaited. By default such an item ends the
   * run.
   */
  onDrop?: ((item: Item, error: unknown) => unknown) | undefined;
  /**
   * Is called, in order, for each item that was taken from the source but is in no batch that came
   * out, and was not dropped. That happens when the run ends early, and also for an item that
   * arrives afterwards. By default such items are lost.
   */
  onUnsent?: ((item: Item) => unknown) | undefined;
  /**
   * Returns an item's lines: one value or more, which stay in one batch and count as one item. It
   * implies `lines`. By default an item is one value.
   */
  linesOf?: ((item: Item) => readonly unknown[]) | undefined;
}

/** One document from `batches`, and the items that it holds. */
export interface Batch<Item = unknown> {
  /** A complete JSON document or, with `lines`, whole lines. */
  bytes: Bytes;
  /** The number of items in the batch. */
  count: number;
  /** The source's own values, in order. The records of an Arrow table are made when this is first read. */
  items: Item[];
}

type SyncItems = (Iterable<unknown> & object) | Paged<unknown, "sync">;
type AsyncItems = AsyncIterable<unknown> | ReadableStream<unknown> | Paged<unknown, "async">;
type AnyItems = SyncItems | AsyncItems | StreamedArray;
type LateItems = PromiseLike<AnyItems> | Deferred<AnyItems | PromiseLike<AnyItems>>;
type ItemOf<Items> = Items extends AsyncIterable<infer Item> | ReadableStream<infer Item>
  ? Item
  : Items extends Iterable<infer Item> | StreamedArray<infer Item>
    ? Item
    : Items extends PromiseLike<infer Opened> | Deferred<infer Opened>
      ? ItemOf<Opened>
      : unknown;

const OPTIONS = [
  ...["maxBytes", "maxItems", "itemOverhead", "maxWaitMs"],
  ...["envelope", "signal", "onDrop", "onUnsent", "linesOf"],
  ...VALUE_OPTIONS.filter((name) => name !== "indent" && name !== "borrow"),
];

/** How many times its JSON the record of a row may take, and the least limit on that. */
const [RECORD_GROWTH, MIN_RECORD_LIMIT] = [8, 1 << 24];

const NO_ENVELOPE: MakeEnvelope = (items) => items;

/**
 * Splits a list into JSON arrays that each fit `maxBytes`, and hold as many items as fit. The
 * generator is async if the items are, or are promised or deferred. Leaving the loop closes their source.
 *
 * @example
 * for await (const { bytes } of batches(cursor, { maxBytes: 256_000 })) await send(bytes);
 */
export function batches<Items extends AsyncItems | LateItems>(
  items: Items,
  options: BatchOptions<ItemOf<Items>>,
): AsyncGenerator<Batch<ItemOf<Items>>, void, undefined>;
/**
 * Splits an array or another sync iterable into JSON arrays that each fit `maxBytes`. The loop may
 * remove from an array what it has sent.
 *
 * @example
 * for (const { bytes } of batches(rows, { maxBytes: 256_000, maxItems: 500 })) send(bytes);
 */
export function batches<Items extends SyncItems>(
  items: Items,
  options: BatchOptions<ItemOf<Items>>,
): Generator<Batch<ItemOf<Items>>, void, undefined>;
/**
 * Splits items that may be sync or async, as those of `asArray` are. Read the batches with `for
 * await`.
 */
export function batches<Items extends AnyItems | LateItems>(
  items: Items,
  options: BatchOptions<ItemOf<Items>>,
):
  | Generator<Batch<ItemOf<Items>>, void, undefined>
  | AsyncGenerator<Batch<ItemOf<Items>>, void, undefined>;
export function batches(items: unknown, options: BatchOptions): unknown {
  const packing = packingOf(options, isLate(items, true));
  sharedCore(); // if the module cannot start, throw here and not inside the generator
  const source = sourceOfItems(items);
  if (source.isAsync) {
    if (packing.maxWaitMs < Infinity && typeof setTimeout !== "function")
      throw new JemiError("UNAVAILABLE", "This host has no timers, which `maxWaitMs` needs");
    return packAsync(source, packing);
  }
  const generator = packSync(source, packing);
  // A generator that has not started ignores its `finally`, and would not close the source. So run
  // it to its first, empty `yield`.
  generator.next();
  return generator;
}

function* packSync(source: Source, packing: Packing): Generator<Batch | undefined> {
  const packer = new Packer(source, packing);
  try {
    yield;
    for (;;) {
      packer.fill();
      const batch = packer.pack();
      if (!batch) return;
      yield batch;
    }
  } catch (error) {
    packer.close(error);
    packer.reportUnsent()?.settled().catch(leaveToHost);
    throw error;
  } finally {
    const closing = packer.close();
    packer.reportUnsent()?.throwIfFailed();
    closing.throwIfFailed();
  }
}

function packingOf(options: BatchOptions, canWait: boolean): Packing {
  const format = formatOfOptions(options, OPTIONS);
  const { maxBytes, maxItems = Number.MAX_SAFE_INTEGER, maxWaitMs = Infinity } = options;
  const { itemOverhead = 0, envelope, signal, onDrop, onUnsent, linesOf } = options;
  checkRange("maxBytes", maxBytes, 1, Number.MAX_SAFE_INTEGER);
  checkRange("maxItems", maxItems, 1, Number.MAX_SAFE_INTEGER);
  checkRange("itemOverhead", itemOverhead, 0, Number.MAX_SAFE_INTEGER);
  checkWait(maxWaitMs);
  checkSignal(signal);
  for (const [name, callback] of Object.entries({ envelope, onDrop, onUnsent, linesOf })) {
    if (callback !== undefined && typeof callback !== "function")
      throw wrongType(`a function for \`${name}\``, callback);
  }

  const hasLines = linesOf !== undefined || (format.flags & Flag.Lines) !== 0;
  if (hasLines && envelope) {
    const option = linesOf ? "linesOf" : "lines";
    throw new JemiError("WRONG_TYPE", `\`${option}\` has no place for an \`envelope\``);
  }
  // This is one literal, since an object that is made by spreading is slow to read for each item.
  return {
    format,
    maxBytes,
    maxRecordBytes: Math.max(RECORD_GROWTH * maxBytes, MIN_RECORD_LIMIT),
    maxItems,
    maxWaitMs,
    itemOverhead,
    envelope: hasLines
      ? undefined
      : new Envelope(envelope ?? NO_ENVELOPE, format, maxBytes, canWait),
    signal,
    onDrop,
    onUnsent,
    linesOf,
  };
}

function checkWait(maxWaitMs: unknown): void {
  if (typeof maxWaitMs !== "number") throw wrongType("a number for `maxWaitMs`", maxWaitMs);
  if (!(maxWaitMs >= 0)) throw new JemiError("OUT_OF_RANGE", "`maxWaitMs` must be 0 or more");
}
