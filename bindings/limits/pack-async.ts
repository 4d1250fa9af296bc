// `batches` for an async source. A pull waits until a batch is full, its first item has waited
// `maxWaitMs`, the signal has fired, or the consumer has left.

import type { Closing, Source } from "../values/source.js";
import { type Packed, Packer, type Packing } from "./packer.js";

/** The longest delay of `setTimeout`. A longer one overflows, and fires at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/**
 * How long to wait for the source after the signal. An item that it gave just before the signal is
 * still passing through promises, which takes a few microtasks for each generator in between.
 */
const GRACE_MICROTASKS = 100;

export function packAsync(source: Source, packing: Packing): AsyncGenerator<Packed, void> {
  const run = new AsyncRun(source, packing);
  const generator = run.batches();
  // A generator queues `return` and `throw` behind a pending `next`, so these end that wait first.
  const { return: finish, throw: fail } = generator;
  generator.return = async (value) => {
    const closing = run.close();
    const result = await finish.call(generator, value);
    closing.throwIfFailed();
    await Promise.all(closing.promises);
    return result;
  };
  generator.throw = async (error) => {
    const closing = run.close(error);
    try {
      return await fail.call(generator, error);
    } finally {
      await Promise.allSettled(closing.promises);
    }
  };
  return generator;
}

class AsyncRun {
  readonly #packer: Packer;
  readonly #maxWaitMs: number;
  /** Ends the wait of the consumer's pull. It is set only while a pull waits. */
  #resume: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Whether the first unpacked item has waited `maxWaitMs`. */
  #isOverdue = false;
  #isInGrace = false;

  constructor(source: Source, packing: Packing) {
    this.#maxWaitMs = packing.maxWaitMs;
    this.#packer = new Packer(source, packing, () => this.#wake());
  }

  async *batches(): AsyncGenerator<Packed, void> {
    const packer = this.#packer;
    try {
      for (;;) {
        if (!packer.fill()) await this.#untilReady();
        const batch = packer.pack();
        if (!batch) return;
        this.#stopTimer();
        this.#updateTimer();
        yield batch;
      }
    } catch (error) {
      await Promise.allSettled([...this.close(error).promises, ...packer.pendingCloses]);
      throw error;
    } finally {
      this.close();
    }
  }

  close(reason?: unknown): Closing {
    this.#stopTimer();
    this.#endWait();
    return this.#packer.close(reason);
  }

  #untilReady(): Promise<void> {
    return new Promise((resolve) => {
      this.#resume = resolve;
      this.#keepWaiting();
    });
  }

  /**
   * Reads an item as it arrives, which saves a promise for each item. If no pull waits, the next
   * pull reads it.
   */
  #wake(): void {
    if (this.#resume && this.#packer.fill()) this.#endWait();
    else this.#keepWaiting();
  }

  #keepWaiting(): void {
    this.#updateTimer();
    if (this.#packer.isAborted && this.#packer.isWaiting) void this.#giveUpSoon();
  }

  #endWait(): void {
    this.#resume?.();
    this.#resume = undefined;
  }

  async #giveUpSoon(): Promise<void> {
    if (this.#isInGrace) return;
    this.#isInGrace = true;
    for (let left = GRACE_MICROTASKS; left; left--) await undefined;
    this.#isInGrace = false;
    this.#packer.giveUp();
    this.#wake();
  }

  /**
   * Keeps the timer running while there are unpacked items. An overdue batch gets a timer with no
   * delay, so that after a slow consumer it still takes the items that the source has ready.
   */
  #updateTimer(): void {
    if (this.#maxWaitMs === Infinity) return;
    if (!this.#packer.hasItems) return this.#stopTimer();
    const delay = this.#isOverdue ? 0 : Math.min(this.#maxWaitMs, LONGEST_DELAY_MS);
    this.#timer ??= setTimeout(this.#onTimer, delay);
  }

  readonly #onTimer = (): void => {
    this.#timer = undefined;
    this.#isOverdue = true;
    if (this.#resume && this.#packer.flush()) this.#endWait();
  };

  #stopTimer(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#isOverdue = false;
  }
}
