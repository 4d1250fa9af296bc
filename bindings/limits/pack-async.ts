// `batches` for an async source. A pull waits until a batch is full, its first item has waited
// `maxWaitMs`, the signal has fired, or the consumer has left.

import { EventLoop } from "../emit/event-loop.js";
import type { Closing } from "../reader/closing.js";
import type { Source } from "../sources/source.js";
import { Deadlines } from "./deadlines.js";
import type { Packed } from "./lazy-rows.js";
import { Packer } from "./packer.js";
import type { Packing } from "./packing.js";
import { type UnsentReport, leaveToHost } from "./unsent.js";

/**
 * How long to wait for the source after the signal. An item that it gave just before the signal is
 * still passing through promises, which takes a few microtasks for each generator in between.
 */
const GRACE_MICROTASKS = 100;

const enum Grace {
  None,
  Running,
  Over,
}

export function packAsync(source: Source, packing: Packing): AsyncGenerator<Packed, void> {
  const run = new AsyncRun(source, packing);
  const generator = run.batches();
  // A generator queues `return` and `throw` behind a pending `next`, so these end that wait first.
  const { return: finish, throw: fail } = generator;
  generator.return = async (value) => {
    const closing = run.close();
    const report = run.reportUnsent();
    const result = await finish.call(generator, value);
    await report?.settled();
    closing.throwIfFailed();
    await Promise.all(closing.promises);
    return result;
  };
  generator.throw = async (error) => {
    const closed = run.closeByError(error);
    try {
      return await fail.call(generator, error);
    } finally {
      await closed;
    }
  };
  return generator;
}

/** A pull of the consumer that waits for its batch. */
interface Pull {
  resolve(batch: Packed | undefined): void;
  reject(error: unknown): void;
}

/** Every event calls `#step`, which decides what happens next from the state alone. */
class AsyncRun {
  readonly #packer: Packer;
  readonly #deadlines: Deadlines | undefined;
  /**
   * The timer by which `EventLoop` learns whether the loop has turned without being asked to. It is a
   * timer, and not a message, so that `close` can cancel it.
   */
  #turnTimer: ReturnType<typeof setTimeout> | undefined;
  readonly #eventLoop = new EventLoop((task) => {
    this.#cancelTurnTimer();
    this.#turnTimer = globalThis.setTimeout?.(task);
  });
  #pull: Pull | undefined;
  /** Whether the first item's timer has fired since the last step. */
  #isDue = false;
  #isInTurn = false;
  #grace = Grace.None;

  constructor(source: Source, packing: Packing) {
    this.#packer = new Packer(source, packing, () => this.#step(), this.#eventLoop);
    if (packing.maxWaitMs === Infinity) return;
    this.#deadlines = new Deadlines(packing.maxWaitMs, (isFirst) => {
      this.#isDue = isFirst;
      this.#step();
    });
  }

  async *batches(): AsyncGenerator<Packed, void> {
    try {
      for (let batch; (batch = await this.#nextBatch());) yield batch;
    } catch (error) {
      await Promise.allSettled([this.closeByError(error), ...this.#packer.pendingCloses]);
      throw error;
    } finally {
      this.#finish();
    }
  }

  close(reason?: unknown): Closing {
    this.#deadlines?.keep();
    this.#cancelTurnTimer();
    this.#takePull()?.resolve(undefined);
    return this.#packer.close(reason);
  }

  reportUnsent(): UnsentReport | undefined {
    return this.#packer.reportUnsent();
  }

  /** Closes the run and reports its unsent items, when the loop is to get this error and no other. */
  closeByError(error: unknown): Promise<unknown> {
    const { promises } = this.close(error);
    return Promise.allSettled([...promises, this.reportUnsent()?.settled().catch(leaveToHost)]);
  }

  /** Closes the run, and reports the items that may have come after the loop has left. */
  #finish(): void {
    this.close();
    this.reportUnsent()?.settled().catch(leaveToHost);
  }

  #nextBatch(): Promise<Packed | undefined> {
    return new Promise((resolve, reject) => {
      this.#pull = { resolve, reject };
      this.#step();
    });
  }

  #step(): void {
    const packer = this.#packer;
    if (packer.isClosed) return this.#finish();
    const isDue = this.#isDue && this.#pull !== undefined;
    this.#isDue = false;
    if (this.#pull && !isDue) this.#turnIfDue();

    // An item that arrives is read at once, but another is asked for only while a pull waits.
    packer.mayTake = this.#pull !== undefined && !this.#isInTurn;
    try {
      if (this.#grace === Grace.Over) this.#giveUp();
      if (isDue) packer.flush();
      packer.fill();
      if (this.#pull && (packer.isReady || (isDue && packer.hasBatch)))
        this.#deliver(packer.pack());
    } catch (error) {
      this.#takePull()?.reject(error);
    }

    this.#deadlines?.keep(packer.firstItem, packer.undecidedItem);
    if (this.#pull && !isDue) this.#deadlines?.remind();
    if (packer.isAborted && packer.isWaiting && this.#grace === Grace.None) void this.#startGrace();
  }

  #deliver(batch: Packed | undefined): void {
    this.#eventLoop.count(batch?.bytes.length ?? 0);
    this.#takePull()?.resolve(batch);
  }

  #takePull(): Pull | undefined {
    const pull = this.#pull;
    this.#pull = undefined;
    return pull;
  }

  /** A source that answers by microtasks alone would keep timers and sockets waiting. */
  #turnIfDue(): void {
    const turn = this.#isInTurn ? undefined : this.#eventLoop.dueBeforeItem();
    if (!turn) return;
    this.#isInTurn = true;
    void turn.then(() => {
      this.#isInTurn = false;
      this.#step();
    });
  }

  #cancelTurnTimer(): void {
    if (this.#turnTimer) clearTimeout(this.#turnTimer);
  }

  async #startGrace(): Promise<void> {
    this.#grace = Grace.Running;
    for (let left = GRACE_MICROTASKS; left; left--) await undefined;
    this.#grace = Grace.Over;
    this.#step();
  }

  #giveUp(): void {
    this.#grace = Grace.None;
    this.#packer.giveUp();
  }
}
