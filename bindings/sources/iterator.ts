// The source for an iterator or a stream: how each kind is opened, read and closed.

import { describe } from "../errors.js";
import { type Closing, ignore } from "../reader/closing.js";
import { hasMethod, probe } from "../reader/json-rules.js";
import type { Askable, Job, Reader } from "../reader/reader.js";
import { ArraySource, isIndexed } from "./array.js";
import { SPENT, Use, noteUse } from "./once.js";
import { type Receiver, type Source, State } from "./source.js";

type Result = IteratorResult<unknown>;
type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

interface NodeStream {
  method?: unknown;
  httpVersionMajor?: unknown;
  socket?: unknown;
  destroy(reason: unknown): unknown;
  on(event: "error", listener: () => void): unknown;
}

/** The iterator methods of the built-in collections. */
const OF_COLLECTIONS: unknown[] = [Array, Map, Set].map(
  ({ prototype }) => prototype[Symbol.iterator],
);

/** An iterable or a stream. Its iterator is made by the first `pull`, or by `close`. */
export class IteratorSource implements Source, Askable {
  state = State.Open;
  /** Whether the iterator has ended, failed or been closed. */
  #isOver = false;
  #iterator: AnyIterator | undefined;
  #isInNext = false;
  #use: Use | undefined;
  /**
   * The postponed close, if the source was closed from inside its own `next`. A running generator
   * would throw.
   */
  #closeLater: (() => void) | undefined;

  constructor(
    readonly value: object,
    readonly isAsync: boolean,
    readonly open: unknown,
    readonly isCollection = OF_COLLECTIONS.includes(open),
  ) {}

  get usedUp(): object {
    return this.isStream ? this.value : this.iterator();
  }

  /** For an async source, one call makes the reader wait, and the next call reads the answer. */
  pull(reader: Reader, depth: number, receiver: Receiver): void {
    let result;
    try {
      if (this.state === State.Busy) {
        this.state = this.#isOver ? State.Over : State.Open;
        result = reader.takeAnswer() as Result;
      } else {
        result = this.#ask(reader.job) as Result;
        if (this.isAsync) return reader.waitFor(result);
      }
    } catch (error) {
      this.#end();
      throw error;
    }
    if (typeof result !== "object" || !result)
      throw reader.error("WRONG_TYPE", `An iterator gave ${describe(result)} as a result`, depth);
    if (result.done) {
      this.#end();
      if (this.#use) throw reader.error("WRONG_TYPE", SPENT, depth);
    } else {
      this.#use &&= Use.Fresh;
      receiver.take(result.value, receiver.count++);
    }
  }

  close(reason: unknown, closing: Closing): void {
    if (this.#isOver) return;
    this.#isOver = true;
    if (this.state === State.Open) this.state = State.Over;
    // A source that is spent may belong to another emit, which is still reading it.
    const stop = (): unknown => this.#isSpent() || this.stop(reason);
    const close = (): void => closing.run(stop, this.state === State.Busy);
    if (this.#isInNext) this.#closeLater = close;
    else close();
  }

  next(): unknown {
    return this.#isSpent() ? { done: true } : this.read();
  }

  /** Returns the iterator, and makes it if need be. */
  iterator(): AnyIterator {
    return (this.#iterator ??= (this.open as () => AnyIterator).call(this.value));
  }

  protected get isStream(): boolean {
    return this.isAsync && hasMethod(this.value, "pipe");
  }

  protected read(): unknown {
    return this.iterator().next();
  }

  /** Stops a source that has not ended. May throw, or return a promise. */
  protected stop(reason: unknown): unknown {
    // A Node stream's iterator would queue `return` after its pending `next`.
    if (this.isAsync && hasMethod(this.value, "destroy") && hasMethod(this.value, "on"))
      return destroy(this.value as NodeStream, reason);
    return this.iterator().return?.();
  }

  /** Frees what the source holds, once it has ended or failed by itself. */
  protected release(): void {}

  #ask(job: Job): unknown {
    this.#isInNext = true;
    const result = job.ask ? job.ask(this) : this.next();
    this.#isInNext = false;
    if (this.isAsync) this.state = State.Busy;
    this.#closeLater?.();
    return result;
  }

  /** Marks the source as over. One that has finished or thrown must not be closed. */
  #end(): void {
    this.#isOver = true;
    this.state = State.Over;
    this.release();
  }

  #isSpent(): boolean {
    if (this.isCollection) return false;
    this.#use ??= noteUse(this.usedUp, this.isStream);
    return this.#use === Use.Spent;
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
class WebSource extends IteratorSource {
  #reader: ReadableStreamDefaultReader | undefined;

  protected override get isStream(): boolean {
    return true;
  }

  protected override read(): unknown {
    return this.#open().read();
  }

  protected override stop(reason: unknown): unknown {
    const cancelling = this.#open().cancel(reason);
    this.release();
    return cancelling;
  }

  protected override release(): void {
    this.#reader?.releaseLock();
  }

  #open(): ReadableStreamDefaultReader {
    return (this.#reader ??= (this.value as ReadableStream).getReader());
  }
}

/** A Node stream that is too old to have an async iterator. It can be closed, but not read. */
export class OldStreamSource extends IteratorSource {}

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
    return webSourceOf(value) ?? new IteratorSource(value, true, openAsync);
  }
  if (isSync)
    return isIndexed(value) ? new ArraySource(value) : new IteratorSource(value, false, open);
  const isOldStream =
    isEmitter && hasMethod(value, "pipe") && probe(value, "readable") !== undefined;
  return isOldStream ? new OldStreamSource(value, true, () => ({})) : undefined;
}

export function webSourceOf(value: object): Source | undefined {
  const isStream = hasMethod(value, "getReader") && hasMethod(value, "pipeThrough");
  return isStream ? new WebSource(value, true, null) : undefined;
}
