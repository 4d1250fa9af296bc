// Output as a web stream, the one form that can wait for promises and async sources.
//
// An arrival moves the emit on at once, in its own microtask and whether or not the consumer
// is reading. That costs no promise of ours for each item, and leaves other code the least
// chance to change an item before it is read.

import { Flag } from "../../assembly/abi.js";
import type { Bytes } from "../types/output.js";
import type { Closing } from "../values/source.js";
import type { Emit } from "./emit.js";
import { type Pending, abandon } from "./pausable.js";
import { Turns } from "./event-loop.js";

const NEWLINE = 0x0a;

class Pump {
  #pending: Pending | undefined;
  #emission: Emit | undefined;
  /** Chunks for the consumer. They are copies, since a stream's readers hold on to them. */
  readonly #ready: Bytes[] = [];
  /** It comes after the chunks: a stream that has failed drops what it has queued. */
  #failure: { error: unknown; closing: Closing | undefined } | undefined;
  #isCancelled = false;
  /** Ends the wait of the consumer's pull. */
  #notify: (() => void) | undefined;
  /** Runs out when a source has been quiet for a turn of the timers. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #turns = new Turns();

  constructor(pending: Pending) {
    this.#pending = pending;
  }

  async pull(controller: ReadableStreamDefaultController<Bytes>): Promise<void> {
    if (this.#turns.isDue) await this.#turns.take();
    if (!this.#hasNews) this.#advance();
    if (!this.#hasNews) {
      this.#startTimer();
      await new Promise<void>((resolve) => (this.#notify = resolve));
    }
    if (this.#isCancelled) return;
    const chunk = this.#ready.shift();
    if (chunk) {
      this.#turns.count(chunk.length);
      return controller.enqueue(chunk);
    }
    if (!this.#failure) return controller.close();
    await Promise.allSettled(this.#failure.closing?.promises ?? []);
    throw this.#failure.error;
  }

  async cancel(reason: unknown): Promise<void> {
    this.#isCancelled = true;
    this.#ready.length = 0;
    const closing = this.#close(reason);
    this.#tell();
    if (closing?.errors.length) throw closing.errors[0];
    await Promise.all(closing?.promises ?? []);
  }

  get #hasNews(): boolean {
    return (
      this.#ready.length > 0 || this.#isCancelled || !!this.#failure || !!this.#emission?.isOver
    );
  }

  readonly #wake = (): void => {
    if (this.#isCancelled || this.#failure) return;
    this.#advance();
    if (this.#hasNews) return this.#tell();
    if (this.#notify) this.#startTimer();
  };

  readonly #flush = (): void => {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const emission = this.#emission!;
    try {
      this.#ready.push(...emission.flush());
    } catch (error) {
      this.#fail(error);
    }
    if (this.#hasNews) this.#tell();
    else if (emission.hasTrees) emission.core.idlers.add(this.#flush);
  };

  #advance(): void {
    if (this.#emission?.isReading) return; // a source has pulled its own stream
    try {
      this.#emission ??= this.#pending!.start(this.#wake);
      this.#pending = undefined;
      const chunk = this.#emission.next();
      if (chunk) this.#ready.push(chunk.slice());
    } catch (error) {
      this.#fail(error);
    }
  }

  #startTimer(): void {
    this.#timer ??= setTimeout(this.#flush);
  }

  #tell(): void {
    clearTimeout(this.#timer);
    this.#emission?.core.idlers.delete(this.#flush);
    this.#notify?.();
    this.#timer = this.#notify = undefined;
  }

  #fail(error: unknown): void {
    if (this.#emission && this.#emission.rules.flags & Flag.Lines) {
      this.#ready.push(...finishedLines(this.#emission));
    }
    this.#failure = { error, closing: this.#close(error) };
  }

  #close(reason: unknown): Closing | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    return pending ? abandon(pending, reason, true) : this.#emission?.close(reason);
  }
}

/** What an emit that has failed still holds, up to the end of its last whole line. */
function finishedLines(emission: Emit): Bytes[] {
  let chunks: Bytes[];
  try {
    chunks = emission.flush();
  } catch {
    return []; // the failure was the document's own, and none of it can be trusted
  }
  for (let last; (last = chunks.pop());) {
    const end = last.lastIndexOf(NEWLINE) + 1;
    if (end) return [...chunks, last.slice(0, end)];
  }
  return [];
}

export function streamOf(pending: Pending): ReadableStream<Bytes> {
  return new ReadableStream<Bytes>(new Pump(pending), { highWaterMark: 0 });
}
