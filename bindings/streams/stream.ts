// Output as a web stream. Like the responses and async `batches`, it can wait for promises and async
// sources.
//
// An item is read in the microtask in which it arrives, whether or not the consumer is pulling.
// That saves a promise for each item, and gives other code the least chance to change the item
// first.

import { EventLoop } from "../emit/event-loop.js";
import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import { type Document, Pausable } from "./pausable.js";

export class StreamOutput {
  readonly pausable: Pausable;
  /** Is called when a source is quiet, and all the output so far has been read. */
  onQuiet: (() => void) | undefined;
  readonly #eventLoop = new EventLoop();
  #isCancelled = false;
  /** Ends the wait of the consumer's pull. */
  #resumePull: (() => void) | undefined;
  /** Flushes the output so far if the source stays quiet until the timers next run. */
  #flushTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(document: Document) {
    this.pausable = new Pausable(document, () => this.advance(), this.#eventLoop);
  }

  toStream(): ReadableStream<Bytes> {
    if (typeof ReadableStream !== "function")
      throw new JemiError("UNAVAILABLE", "This host has no ReadableStream: use chunks()");
    return new ReadableStream<Bytes>(this, { highWaterMark: 0 });
  }

  advance(): void {
    this.pausable.advance();
    if (!this.pausable.isWaiting) this.#endWait();
    else if (this.#resumePull) this.#flushSoon();
  }

  async pull(controller: ReadableStreamDefaultController<Bytes>): Promise<void> {
    const chunk = await this.read();
    if (this.#isCancelled) return;
    if (chunk) controller.enqueue(chunk);
    else controller.close();
  }

  /** Waits for the next chunk, which the caller may keep. Gives undefined at the end. */
  async read(): Promise<Bytes | undefined> {
    const { pausable } = this;
    let chunk;
    do {
      const turn = this.#eventLoop.due();
      if (turn) await turn;
      while (!(chunk = pausable.next()) && pausable.isWaiting) {
        this.#flushSoon();
        await new Promise<void>((resolve) => (this.#resumePull = resolve));
      }
      if (!chunk) return pausable.failure ? this.fail() : undefined;
      this.#eventLoop.count(chunk.length || pausable.emit.core.bufferBytes);
    } while (!chunk.length);
    return chunk.slice();
  }

  /** Rejects with the emit's failure, once its sources are closed. */
  async fail(): Promise<never> {
    const { error, closing } = this.pausable.failure!;
    await Promise.allSettled(closing?.promises ?? []);
    throw error;
  }

  async cancel(reason: unknown): Promise<void> {
    this.#isCancelled = true;
    const closing = this.pausable.cancel(reason);
    this.#endWait();
    closing?.throwIfFailed();
    await Promise.all(closing?.promises ?? []);
  }

  #flushSoon(): void {
    this.#flushTimer ??= globalThis.setTimeout?.(this.#flush);
  }

  readonly #flush = (): void => {
    this.#flushTimer = undefined;
    this.pausable.flush();
    if (this.pausable.isWaiting) this.onQuiet?.();
    else this.#endWait();
  };

  #endWait(): void {
    if (this.#flushTimer) clearTimeout(this.#flushTimer);
    this.#resumePull?.();
    this.#flushTimer = this.#resumePull = undefined;
  }
}

export function streamOf(document: Document): ReadableStream<Bytes> {
  return new StreamOutput(document).toStream();
}
