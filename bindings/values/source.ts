// Iterators and streams: how each kind is opened, read and let go.

import { hasMethod, probe } from "./json-rules.js";

type Result = IteratorResult<unknown>;
type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

interface NodeStream {
  destroy(reason: unknown): unknown;
  on(event: "error", listener: () => void): unknown;
}

export function ignore(): void {}

/** The iterators that are sure to end. */
const FINITE: unknown[] = [Array, Map, Set].map(({ prototype }) => prototype[Symbol.iterator]);

/** It is opened by its first `next`, or by `close`. */
export class Source {
  /** Whether an item may be lent to the value, once holder.ts has tried. */
  honorsDelete: boolean | undefined;
  /** Why it cannot be read, if that is so. */
  refusal: string | undefined;
  #iterator: AnyIterator | undefined;

  constructor(
    readonly value: object,
    readonly isAsync: boolean,
    readonly open: unknown,
    readonly isFinite = FINITE.includes(open),
  ) {}

  next(): Result | PromiseLike<Result> {
    return this.#opened().next();
  }

  /** Stops a source that has not ended. May throw, or return a promise. */
  close(reason: unknown): unknown {
    // A Node stream's iterator would queue `return` after its pending `next`.
    if (this.isAsync && hasMethod(this.value, "destroy") && hasMethod(this.value, "on")) {
      const stream = this.value as NodeStream;
      stream.on("error", ignore); // the reason comes back as an event
      return void stream.destroy(reason);
    }
    return this.#opened().return?.();
  }

  /** Call once it has ended or failed by itself. */
  release(): void {}

  #opened(): AnyIterator {
    return (this.#iterator ??= (this.open as () => AnyIterator).call(this.value));
  }
}

/** Read through its reader, which every host has, and which cancels during a read. */
class WebSource extends Source {
  #reader: ReadableStreamDefaultReader | undefined;

  override next(): PromiseLike<Result> {
    return this.#open().read() as Promise<Result>;
  }

  override close(reason: unknown): unknown {
    const cancelling = this.#open().cancel(reason);
    this.release();
    return cancelling;
  }

  override release(): void {
    this.#reader?.releaseLock();
  }

  #open(): ReadableStreamDefaultReader {
    return (this.#reader ??= (this.value as ReadableStream).getReader());
  }
}

/** The source of an object that has either kind of iterator, or is a Node stream. */
export function iterableSourceOf(value: object, prefersAsync: boolean): Source | undefined {
  let open, openAsync, isEmitter;
  try {
    open = (value as Partial<Iterable<unknown>>)[Symbol.iterator];
    openAsync = (value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator];
    // Not `pipe`, which may well be a getter of data, and would then run twice.
    isEmitter = (value as { removeListener?: unknown }).removeListener;
  } catch {
    // See `probe`.
  }
  const isSync = typeof open === "function";
  if (typeof openAsync === "function" && (prefersAsync || !isSync)) {
    return webSourceOf(value) ?? new Source(value, true, openAsync);
  }
  if (isSync) return new Source(value, false, open);
  return isEmitter ? oldStreamOf(value) : undefined;
}

/** A Node stream from before async iterators can be closed, but not read. */
function oldStreamOf(value: object): Source | undefined {
  if (!hasMethod(value, "pipe") || probe(value, "readable") === undefined) return undefined;
  const source = new Source(value, true, () => ({}));
  source.refusal =
    "This Node stream has no async iterator: " +
    "give stream() a new Readable({ objectMode: true }).wrap(it)";
  return source;
}

export function webSourceOf(value: object): Source | undefined {
  const isStream = hasMethod(value, "getReader") && hasMethod(value, "pipeThrough");
  return isStream ? new WebSource(value, true, null) : undefined;
}

export function sourceOf(value: unknown, prefersAsync: boolean): Source | undefined {
  if (typeof value !== "object" || !value) return undefined;
  return iterableSourceOf(value, prefersAsync) ?? webSourceOf(value);
}

/** Collects the outcomes of closing several things, so that one failure spares none of the rest. */
export class Closing {
  /** What a caller may wait for. */
  readonly promises: Promise<unknown>[] = [];
  readonly #errors: unknown[] = [];

  /** A busy generator closes only after its next item, which may never come; so it is not waited for. */
  run(close: () => unknown, isBusy = false): void {
    try {
      const promise = Promise.resolve(close());
      promise.catch(ignore);
      if (!isBusy) this.promises.push(promise);
    } catch (error) {
      this.#errors.push(error);
    }
  }

  throwIfFailed(): void {
    if (this.#errors.length) throw this.#errors[0];
  }
}
