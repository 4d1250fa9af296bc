// Packs a source's items into batches. An emit writes them as lines, which wait in a queue until
// they fill a batch. The packer itself never waits: pack-async.ts does that for an async source.
//
// Between calls, a packer is in one of these states:
//
//   filling   it can take another item, and `fill` will
//   waiting   for the source, or for a promise in an item or the envelope (`isWaiting`)
//   held      it may take no item yet, as while `onDrop` is awaited (`#isHeld`)
//   ready     `pack` has its answer: a full batch, the end, or a failure (`isReady`)
//   closed    the run is over (`isClosed`)
//
// Filling stops at two levels. `#wantsChunk` decides whether the emit is run for another chunk, and
// `#wantsPause` whether the running emit must stop before it takes another item.

import { Flag } from "../../assembly/abi.js";
import { Emit } from "../emit/emit.js";
import { sharedCore } from "../emit/shared.js";
import { JemiError } from "../errors.js";
import { Closing } from "../reader/closing.js";
import { isThenable } from "../reader/json-rules.js";
import { Pace, type Turns } from "../reader/pace.js";
import { type Source, State } from "../sources/source.js";
import { Fit } from "./fit.js";
import { Intake } from "./intake.js";
import { ItemQueue } from "./item-queue.js";
import { type Packed, batchOf, valueOfItem } from "./lazy-rows.js";
import type { Packing } from "./packing.js";
import { UnsentReport } from "./unsent.js";

export class Packer {
  /** The promises of the sources that are closing because of a failure or the signal. */
  readonly pendingCloses: Promise<unknown>[] = [];
  /** Whether the signal has fired. */
  isAborted = false;
  isClosed = false;
  /** Whether a further item may be taken from the source. The item in hand is always read. */
  mayTake = true;
  readonly #source: Source;
  readonly #packing: Packing;
  readonly #wake: (() => void) | undefined;
  readonly #turns: Turns | undefined;
  readonly #queue = new ItemQueue();
  readonly #fit: Fit;
  readonly #intake: Intake;
  /**
   * Whether items may be read far past the current batch, which is faster. That is safe only if the
   * source keeps its items, and no callback or signal has to account for each one.
   */
  readonly #readsAhead: boolean;
  #emit: Emit;
  /** The error that ends the run. It is thrown once the items before it have been packed. */
  #failure: { error: unknown } | undefined;
  /** Whether a promise from `onDrop` has yet to settle. */
  #isDropping = false;
  /** Whether every item has come out in a batch, or been dropped. */
  #isComplete = false;

  /**
   * `wake` and `turns` are for an async source. `wake` is called, in a microtask, when the packer may be able to
   * continue.
   */
  constructor(source: Source, packing: Packing, wake?: () => void, turns?: Turns) {
    const { signal, onDrop, onUnsent } = packing;
    this.#source = source;
    this.#packing = packing;
    this.#wake = wake;
    this.#turns = turns;
    this.#fit = new Fit(this.#queue, packing);
    this.#intake = new Intake(source, this.#queue, this.#fit, packing);
    this.#readsAhead = source.isCollection && !signal && !onDrop && !onUnsent;
    this.#emit = this.#startEmit();
    if (signal?.aborted) this.#onAbort();
    else signal?.addEventListener("abort", this.#onAbort);
  }

  /** Whether the packer waits for the source, or for a promise inside an item or the envelope. */
  get isWaiting(): boolean {
    return this.#isEmitWaiting || this.#packing.envelope?.isWaiting === true;
  }

  /** Whether `pack` has its answer without more items: a full batch, the end, or an error. */
  get isReady(): boolean {
    // The source is asked for an item only while the batch has room.
    const isDone = this.#emit.isOver || (!this.#isSourceBusy && this.#fit.isFull);
    return isDone && !this.#lacksEnvelope;
  }

  /** Whether `pack` would give a batch, full or not. */
  get hasBatch(): boolean {
    return !this.#lacksEnvelope && this.#queue.wholeCount > 0;
  }

  /** The number of the first unpacked item, if there is one. */
  get firstItem(): number | undefined {
    return this.#queue.count && !this.isClosed ? this.#queue.takenCount : undefined;
  }

  /**
   * The number of the last unpacked item, if it may yet be the first of a later batch. Once the
   * source has been asked for another, it is known to be whole and to fit.
   */
  get undecidedItem(): number | undefined {
    const first = this.#isSourceBusy ? undefined : this.firstItem;
    return first === undefined ? undefined : first + this.#queue.count - 1;
  }

  /**
   * Reads until a batch is full, the items end, or the packer must wait. Throws if the envelope
   * fails.
   */
  fill(): void {
    this.#emit.pace!.pauses++;
    for (;;) {
      if (this.#lacksEnvelope && this.mayTake) this.#writeEnvelope();
      if (!this.#wantsChunk) return;
      this.#write(false);
    }
  }

  /** Writes what has been read, while the packer waits. */
  flush(): void {
    while (this.#write(true));
  }

  /**
   * Returns the next batch, or undefined at the end. Call it once `isReady` or `hasBatch`.
   */
  pack(): Packed | undefined {
    if (this.isClosed) return undefined;
    const { envelope } = this.#packing;
    const taken = this.#fit.take();
    if (taken) {
      const { items, lines, ends } = taken;
      const bytes = envelope ? envelope.wrap(lines, ends) : lines.slice();
      return batchOf(bytes, items, this.#packing);
    }
    if (this.#fit.overflows) throw tooLarge(this.#intake.count - this.#queue.count);
    if (this.#failure) throw this.#failure.error;
    this.#isComplete = true;
    return undefined;
  }

  /**
   * Stops waiting, after the signal. An unfinished item fails with the signal's reason, and so does
   * an unfinished envelope, which throws it.
   */
  giveUp(): void {
    const { envelope, signal } = this.#packing;
    if (envelope?.isWaiting) throw signal!.reason;
    if (this.#isEmitWaiting) this.#fail(signal!.reason);
  }

  /** Ends the run, and closes the sources that are still open, innermost first. */
  close(reason?: unknown): Closing {
    this.isClosed = true;
    this.#packing.signal?.removeEventListener("abort", this.#onAbort);
    this.pendingCloses.push(...(this.#packing.envelope?.close(reason)?.promises ?? []));
    this.#intake.close();
    const closing = this.#emit.close(reason) ?? new Closing();
    if (!this.#isComplete) this.#source.close(reason, closing, this.#keepsItems);
    return closing;
  }

  /** Gives `onUnsent` its items. Call it after `close`, and again when one may have come late. */
  reportUnsent(): UnsentReport | undefined {
    if (this.#emit.isReading) return undefined;
    const { onUnsent } = this.#packing;
    const unpacked = this.#queue.removeAll();
    if (!onUnsent) return undefined;
    const report = new UnsentReport(onUnsent, this.#wake !== undefined);
    for (const item of unpacked) report.add(valueOfItem(item, this.#packing));
    this.#intake.reportRest(report);
    return report;
  }

  /** Whether the rest of a page must stay readable, for `onUnsent`. */
  get #keepsItems(): boolean {
    return this.#packing.onUnsent !== undefined;
  }

  get #isSourceBusy(): boolean {
    return this.#source.state === State.Busy;
  }

  get #isEmitWaiting(): boolean {
    return this.#emit.reader.isWaiting && !this.#emit.isOver;
  }

  /** Whether a batch has its first item, and its envelope is yet to be written. */
  get #lacksEnvelope(): boolean {
    return this.#packing.envelope?.isWritten === false && this.#queue.wholeCount > 0;
  }

  /**
   * Whether no further item may be taken, full batch or not. A second item is taken only once the
   * envelope, and so the batch's room, is known.
   */
  get #isHeld(): boolean {
    if (!this.mayTake || this.#isDropping) return true;
    return this.#packing.envelope?.isWritten === false && this.#queue.count > 0;
  }

  /**
   * Whether to run the emit for another chunk. Even the item that overflows a batch is read to its end, since other code may change it later,
   * and since it may still be dropped.
   */
  get #wantsChunk(): boolean {
    const emit = this.#emit;
    if (emit.reader.isWaiting || emit.isOver) return false;
    if (this.#isSourceBusy) return true; // its answer has arrived
    // Reading ahead may end every chunk inside some item, so then only the first must be finished.
    const { hasUnfinished, wholeCount } = this.#queue;
    const isInItem = hasUnfinished && !(this.#readsAhead && wholeCount);
    return isInItem ? !this.#fit.isLastTooLarge : !this.#isHeld && !this.#fit.isFull;
  }

  /** Whether the running emit must pause, since the items that it has read may fill the batch. */
  #wantsPause(): boolean {
    if (this.#readsAhead) return false;
    const { top, tokens } = this.#emit.reader;
    if (this.#fit.mightFill(tokens)) return true;
    const isBetweenItems = top === 1;
    return isBetweenItems && (this.#isHeld || (!tokens.size && this.#fit.isFull));
  }

  #startEmit(): Emit {
    const { format } = this.#packing;
    const pace = new Pace(this.#queue.output, () => this.#wantsPause(), this.#turns);
    const emit = new Emit(sharedCore(), pace, this.#wake);
    emit.isEager = true;
    emit.start({ ...format, flags: format.flags | Flag.Lines });
    this.#intake.startOn(emit.reader);
    return emit;
  }

  /** Puts one chunk into the queue, and returns whether there was one. */
  #write(isFlush: boolean): boolean {
    const emit = this.#emit;
    let size = 0;
    try {
      size = isFlush ? emit.flush() : emit.write();
      if (size) this.#queue.addChunk(emit.core, size);
    } catch (error) {
      this.#fail(error);
    }
    this.#dropIfTooLarge();
    return size > 0;
  }

  #writeEnvelope(): void {
    this.#packing.envelope!.write(this.#wake);
    this.#dropIfTooLarge();
  }

  #dropIfTooLarge(): void {
    if (this.#packing.onDrop && !this.#isSourceBusy && this.#fit.isLastTooLarge)
      this.#dropLast(tooLarge(this.#intake.count - 1));
  }

  /**
   * Handles a failure of the emit. The fault is in the unfinished item if there is one, and
   * otherwise in the source.
   */
  #fail(error: unknown): void {
    const emit = this.#emit;
    for (let size; (size = emit.flushAfterFailure());) this.#queue.addChunk(emit.core, size);
    const isInItem = this.#queue.hasUnfinished;
    if (isInItem && this.#packing.onDrop) return this.#dropLast(error);
    // A source that the signal has closed may fail because of that. The signal's reason then stays
    // the error.
    if (isInItem || !this.#failure) this.#failure = { error };
    this.#closeSource(error, emit.close(error));
  }

  #dropLast(error: unknown): void {
    if (this.isClosed) return;
    const item = valueOfItem(this.#queue.removeLast(), this.#packing);
    this.#emit.close(error);
    this.#emit = this.#startEmit();
    try {
      const result = this.#packing.onDrop!.call(undefined, item, error);
      if (this.#wake && result && isThenable(result)) void this.#awaitDrop(result);
    } catch (thrown) {
      this.#stop(thrown);
    }
  }

  async #awaitDrop(result: PromiseLike<unknown>): Promise<void> {
    this.#isDropping = true;
    await Promise.resolve(result).catch((error) => this.#stop(error));
    this.#isDropping = false;
    this.#wake!();
  }

  readonly #onAbort = (): void => {
    this.isAborted = true;
    if (!this.#failure) this.#stop(this.#packing.signal!.reason);
    // Wake in a microtask, since a getter inside the running emit may have fired the signal.
    if (this.#wake) void Promise.resolve().then(this.#wake);
  };

  /** Stops taking items. Those already read are packed, and then the error is thrown. */
  #stop(error: unknown): void {
    this.#failure = { error };
    this.#closeSource(error);
  }

  #closeSource(error: unknown, closing = new Closing()): void {
    this.#source.close(error, closing, this.#keepsItems);
    this.pendingCloses.push(...closing.promises);
  }
}

function tooLarge(index: number): JemiError {
  const path = `$[${index}]`;
  const message = `An item does not fit a batch alone: raise \`maxBytes\` (at ${path})`;
  return new JemiError("BUFFER_TOO_SMALL", message, { path });
}
