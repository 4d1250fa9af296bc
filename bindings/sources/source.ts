// Iterators and streams: how each kind is opened, read and closed.

import { describe } from "../errors.js";
import { type Closing, ignore } from "../reader/closing.js";
import { hasMethod, probe } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import { typedArrayClass } from "../reader/typed-arrays.js";

type Result = IteratorResult<unknown>;
type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

interface NodeStream {
  method?: unknown;
  httpVersionMajor?: unknown;
  socket?: unknown;
  destroy(reason: unknown): unknown;
  on(event: "error", listener: () => void): unknown;
}

/** The iterator methods that are sure to end. */
const FINITE: unknown[] = [Array, Map, Set].map(({ prototype }) => prototype[Symbol.iterator]);

/** What a source gives its items to. */
export interface Receiver {
  /**
   * Whether the items go through `fill`. Its results may then hold the source without a cycle, and
   * the source sets no nodes.
   */
  readonly isFilled?: boolean | undefined;
  /** Whether `take` only reads each item into tokens, so that a source may add those itself. */
  readonly takesTokens?: boolean;
  take(item: unknown, index: number): void;
}

/** An iterable or a stream. Its iterator is made by the first `pull`, or by `close`. */
export class Source {
  /**
   * Whether the value lets a property be deleted again. holder.ts tests that once, and caches it
   * here.
   */
  honorsDelete: boolean | undefined;
  /** The error message, if the source cannot be read. */
  refusal: string | undefined;
  /** Whether the item in hand is of a Float32Array, and so keeps its short digits. */
  isFloat32: boolean;
  /** Reads the item in hand into tokens, if its value alone would not give the right ones. */
  readItem: ((reader: Reader, depth: number) => void) | undefined;
  /** The number of items that the source has given. A page counts on from the pages before it. */
  count = 0;
  /** Whether an async source has been asked for an item, and its answer has not been read yet. */
  isBusy = false;
  /** Whether the source has ended, failed or been closed. */
  isOver = false;
  #iterator: AnyIterator | undefined;
  #isInNext = false;
  /**
   * The postponed close, if the source was closed from inside its own `next`. A running generator
   * would throw.
   */
  #closeLater: (() => void) | undefined;

  constructor(
    readonly value: object,
    readonly isAsync: boolean,
    readonly open: unknown,
    readonly isFinite = FINITE.includes(open),
  ) {
    this.isFloat32 = typedArrayClass(value) === "Float32Array";
  }

  /**
   * Gives the receiver the next item, if there is one. For an async source, one call makes the
   * reader wait, and the next call reads the answer.
   */
  pull(reader: Reader, depth: number, receiver: Receiver): void {
    let result;
    try {
      if (this.isBusy) {
        this.isBusy = false;
        result = reader.takeAnswer() as Result;
      } else if (this.isAsync) {
        return reader.waitFor(receiver.isFilled ? this.ask() : reader.job.askTrackingWrites!(this));
      } else {
        result = this.ask() as Result;
      }
    } catch (error) {
      this.#end();
      throw error;
    }
    if (typeof result !== "object" || !result)
      throw reader.error("WRONG_TYPE", `An iterator gave ${describe(result)} as a result`, depth);
    if (result.done) this.#end();
    else receiver.take(result.value, this.count++);
  }

  /** Whether `pull` can give an item that the value has handed over already, as in a page. */
  get holdsItems(): boolean {
    return false;
  }

  /** Calls the iterator's `next`, and returns what that does. */
  ask(): unknown {
    this.#isInNext = true;
    const result = this.next();
    this.#isInNext = false;
    this.isBusy = this.isAsync;
    this.#closeLater?.();
    return result;
  }

  /**
   * Closes the source, unless it is over. An answer that it has been asked for can still be pulled.
   * With `keepsItems`, so can the items that it holds.
   */
  close(reason: unknown, closing: Closing, keepsItems?: boolean): void;
  close(reason: unknown, closing: Closing): void {
    if (this.isOver) return;
    this.isOver = true;
    const close = (): void => closing.run(() => this.stop(reason), this.isBusy);
    if (this.#isInNext) this.#closeLater = close;
    else close();
  }

  /** Stops a source that has not ended. May throw, or return a promise. */
  stop(reason: unknown): unknown {
    // A Node stream's iterator would queue `return` after its pending `next`.
    if (this.isAsync && hasMethod(this.value, "destroy") && hasMethod(this.value, "on"))
      return destroy(this.value as NodeStream, reason);
    return this.#opened().return?.();
  }

  protected next(): Result | PromiseLike<Result> {
    return this.#opened().next();
  }

  /** Frees what the source holds, once it has ended or failed by itself. */
  protected release(): void {}

  /** Marks the source as over. One that has finished or thrown must not be closed. */
  #end(): void {
    this.isOver = true;
    this.release();
  }

  #opened(): AnyIterator {
    return (this.#iterator ??= (this.open as () => AnyIterator).call(this.value));
  }
}

function destroy(stream: NodeStream, reason: unknown): void {
  stream.on("error", ignore); // the stream emits the reason as an error event
  // A server's request would take its socket with it, on which the handler has yet to answer.
  // Node's own iterator detaches the socket in the same way.
  if (stream.httpVersionMajor === 1 && stream.method) stream.socket = null;
  stream.destroy(reason);
}

/**
 * A web stream. It is read through its reader, which every host has, and which can cancel during a
 * read.
 */
class WebSource extends Source {
  #reader: ReadableStreamDefaultReader | undefined;

  override stop(reason: unknown): unknown {
    const cancelling = this.#open().cancel(reason);
    this.release();
    return cancelling;
  }

  protected override next(): PromiseLike<Result> {
    return this.#open().read() as Promise<Result>;
  }

  protected override release(): void {
    this.#reader?.releaseLock();
  }

  #open(): ReadableStreamDefaultReader {
    return (this.#reader ??= (this.value as ReadableStream).getReader());
  }
}

/** Returns the source for an object that has either kind of iterator, or is a Node stream. */
export function iterableSourceOf(value: object, prefersAsync: boolean): Source | undefined {
  let open, openAsync, isEmitter;
  try {
    open = (value as Partial<Iterable<unknown>>)[Symbol.iterator];
    openAsync = (value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator];
    // Test for `removeListener` and not `pipe`, which might be a getter of the user's data, and
    // would run twice.
    isEmitter = (value as { removeListener?: unknown }).removeListener;
  } catch {
    // A proxy may throw on a key that it does not know; see `probe`.
  }
  const isSync = typeof open === "function";
  if (typeof openAsync === "function" && (prefersAsync || !isSync)) {
    return webSourceOf(value) ?? new Source(value, true, openAsync);
  }
  if (isSync) return new Source(value, false, open);
  return isEmitter ? oldStreamOf(value) : undefined;
}

/**
 * Recognizes a Node stream that is too old to have an async iterator. It can be closed, but not
 * read.
 */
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
