// The arithmetic of `batches`: how the unpacked items compare with the limits of a batch.

import { Flag } from "../../assembly/abi.js";
import { ESCAPED_BYTES, unitsOf } from "../wasm/text.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import type { ItemQueue, Taken } from "./item-queue.js";
import type { Packing } from "./packing.js";

/**
 * The most bytes of output for each byte of tokens: a token of 8 bytes may write a key of 48, an
 * integer and their punctuation.
 */
const MAX_GROWTH = 11;

export class Fit {
  readonly #queue: ItemQueue;
  readonly #packing: Packing;
  readonly #growth: number;

  constructor(queue: ItemQueue, packing: Packing) {
    this.#queue = queue;
    this.#packing = packing;
    const hasExtraEscapes = packing.format.flags & (Flag.Ascii | Flag.Html);
    this.#growth = MAX_GROWTH * (hasExtraEscapes ? ESCAPED_BYTES : 1);
  }

  get overflows(): boolean {
    return this.freeBytes < 0;
  }

  get isFull(): boolean {
    return this.#queue.wholeCount >= this.#packing.maxItems || this.overflows;
  }

  /**
   * Whether the last item cannot fit a batch alone. An envelope may differ from batch to batch, and only
   * this batch's has been written. So a later item, which would start the next batch, is compared with
   * the most room that any envelope can leave.
   */
  get isLastTooLarge(): boolean {
    const { envelope, itemOverhead } = this.#packing;
    const { count, lastSize } = this.#queue;
    const room = envelope && count > 1 ? envelope.maxRoom : this.#room;
    return count > 0 && lastSize + itemOverhead > room;
  }

  /**
   * Whether these tokens might fill the batch, in which case they must be written before a further
   * item is taken. So a source is read at most one item ahead, and an item that is too large is
   * always the last in the queue.
   */
  mightFill({ size, text }: TokenBuffer): boolean {
    const { maxItems, itemOverhead } = this.#packing;
    const maxSize = this.#growth * size + ESCAPED_BYTES * unitsOf(text) + itemOverhead;
    return size > 0 && (maxSize > this.freeBytes || this.#queue.count >= maxItems);
  }

  /** Takes as many whole items as fit a batch, if any do. */
  take(): Taken | undefined {
    const { maxItems, itemOverhead } = this.#packing;
    return this.#queue.take(this.#room, maxItems, itemOverhead);
  }

  /** The bytes available for the lines of this batch. */
  get #room(): number {
    return this.#packing.envelope?.room ?? this.#packing.maxBytes;
  }

  /** How many more items may be taken. The second waits for the envelope, which decides the room. */
  get freeItems(): number {
    const { envelope, maxItems } = this.#packing;
    return (envelope?.isWritten === false ? 1 : maxItems) - this.#queue.count;
  }

  /** The room that the unpacked items leave in the batch. */
  get freeBytes(): number {
    return this.#room - this.#queue.size - this.#packing.itemOverhead * this.#queue.count;
  }
}
