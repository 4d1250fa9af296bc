// The items of `batches`, as a source. One that is deferred or promised is opened by its first pull.

import { type ErrorCode, JemiError } from "../errors.js";
import { Closing } from "../reader/closing.js";
import type { Opener, Reader } from "../reader/reader.js";
import { ArraySource } from "../sources/array.js";
import { IteratorSource } from "../sources/iterator.js";
import { discard, isPending, openSource, sourceOf } from "../sources/open.js";
import { awaitValue } from "../sources/source-frame.js";
import { type Receiver, type Source, State } from "../sources/source.js";
import { innermost } from "../sources/wrapper.js";

export function sourceOfItems(items: unknown): Source {
  const late = new LateSource(items);
  return isPending(innermost(items), true) ? late : late.open()!;
}

/** Like `sourceOf`, but an array is read from a copy, since the loop may remove what it has sent. */
function safeFromRemoval(value: unknown, prefersAsync: boolean): Source | undefined {
  const source = sourceOf(value, prefersAsync);
  if (!(source instanceof ArraySource) || !Array.isArray(value)) return source;
  return new IteratorSource(value, false, () => Array.from(value).values(), true);
}

/** A source that is opened late. Its signal outlives the emits that read it, as the source does. */
class LateSource implements Source, Opener {
  readonly isAsync = true;
  readonly isCollection = false;
  readonly canWait = true;
  hops = 0;
  /** What the user gave, until it is opened or closed. */
  #unopened: unknown;
  #source: Source | undefined;
  #aborter: AbortController | undefined;
  /** The reader whose pull opens the source, and the depth of a frame above the source's. */
  #opening: { reader: Reader; depth: number } | undefined;

  constructor(items: unknown) {
    this.#unopened = items;
  }

  get value(): object {
    return this.#source?.value ?? this;
  }

  get state(): State {
    return this.#source?.state ?? (this.signal.aborted ? State.Over : State.Open);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** It is made on first use, since a sync source needs none, and an AudioWorklet has none. */
  get #controller(): AbortController {
    return (this.#aborter ??= new AbortController());
  }

  /** Starts to open the source, and returns it unless a promise must be awaited first. */
  open(): Source | undefined {
    const items = this.#unopened;
    this.#unopened = undefined;
    openSource(items, this, (source) => this.#adopt(source), safeFromRemoval);
    return this.#source;
  }

  pull(reader: Reader, depth: number, receiver: Receiver): void {
    if (this.#source) return this.#source.pull(reader, depth, receiver);
    this.#opening = { reader, depth: depth + 1 };
    this.open();
  }

  close(reason: unknown, closing: Closing, keepsItems?: boolean): void {
    const items = this.#unopened;
    this.#unopened = undefined;
    this.#controller.abort(reason);
    discard(items, reason, closing, true);
    this.#source?.close(reason, closing, keepsItems);
  }

  wait(promise: unknown, use: (value: unknown) => void): void {
    awaitValue(this.#opening!.reader, this.#opening!.depth, promise, use);
  }

  error(code: ErrorCode, message: string): JemiError {
    return new JemiError(code, message);
  }

  /** Takes the source that has been opened. The run may have ended meanwhile. */
  #adopt(source: Source): void {
    const signal = this.#aborter?.signal;
    this.#source = source;
    if (signal?.aborted) source.close(signal.reason, new Closing());
  }
}
