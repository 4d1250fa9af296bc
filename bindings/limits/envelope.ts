// The option `envelope`: the text around the items of each batch. It is written once, unless it has
// a late value: one that is deferred, or that must be awaited. Then it is written anew for each batch.

import { Token } from "../../assembly/abi.js";
import { Emit } from "../emit/emit.js";
import { Queue } from "../emit/queue.js";
import { sharedCore } from "../emit/shared.js";
import { closeWith, write } from "../emit/whole.js";
import { JemiError } from "../errors.js";
import { type Closing, ignore } from "../reader/closing.js";
import type { Format } from "../reader/format.js";
import { isThenable } from "../reader/json-rules.js";
import type { Askable } from "../reader/reader.js";
import { isLate } from "../sources/open.js";
import { DeferredWrapper, Wrapper, type Write } from "../sources/wrapper.js";
import type { Bytes } from "../types/output.js";
import type { StreamedArray } from "../types/values.js";

export type MakeEnvelope = (items: StreamedArray) => unknown;

/** The envelope's bytes before the array of items, and after it. */
type Halves = [before: Bytes, after: Bytes];

/** The results of each iterator or stream that an envelope has read. */
type Recordings = WeakMap<object, unknown[]>;

const [COMMA, OPEN_ARRAY, CLOSE_ARRAY] = [0x2c, 0x5b, 0x5d];

/** JSON never contains this byte, so it can mark where the items go. */
const MARK = 0;

const putMark: Write = ({ reader, head }) => void reader.tokens.addPiece(head | Token.Raw, "\0");

const NOT_ONCE = "`envelope` must return a value that holds its items exactly once";

function refuseLength(): never {
  throw new JemiError(
    "WRONG_TYPE",
    "`envelope` is called once for all batches, so its items have no length",
  );
}

export class Envelope {
  /**
   * The bytes available for the lines of this batch, in which each newline becomes a comma or the
   * closing bracket. Until the envelope is written, it is the most that any could leave.
   */
  room: number;
  /** The most room that the envelope of any batch can leave. */
  readonly maxRoom: number;
  readonly #maxBytes: number;
  readonly #value: unknown;
  readonly #format: Format;
  readonly #hasLateValue: boolean;
  readonly #recordings: Recordings = new WeakMap();
  #halves: Halves | undefined;
  /** The emit that writes this batch's envelope, and its output so far. */
  #emit: Emit | undefined;
  readonly #output = new Queue();

  /** Calls `make`, and throws for any fault that shows without opening a late value. */
  constructor(make: MakeEnvelope, format: Format, maxBytes: number, canWait: boolean) {
    const items = Object.defineProperty(new Wrapper(undefined, putMark), "length", {
      get: refuseLength,
    });
    this.#maxBytes = maxBytes;
    this.#value = make(items as unknown as StreamedArray);
    this.#format = formatAround(items, format);
    this.room = maxBytes - 1;

    const trial = new TrialEmit(this.#recordings, canWait ? ignore : undefined);
    trial.startValue(this.#value, this.#format);
    this.#collect(trial);
    const json = this.#takeOutput();
    this.#hasLateValue = trial.hasLateValue;
    if (!trial.hasLateValue) this.#split(json);
    else if (!trial.hasDeferred) placeOfItems(json);
    this.maxRoom = this.room;
  }

  /** Whether this batch's envelope has been written. */
  get isWritten(): boolean {
    return this.#halves !== undefined;
  }

  get isWaiting(): boolean {
    return this.#emit?.reader.isWaiting === true;
  }

  /**
   * Writes this batch's envelope, as far as it can without waiting. Without `wake` it may not wait.
   */
  write(wake: (() => void) | undefined): void {
    if (!this.#emit) {
      this.#emit = new EnvelopeEmit(this.#recordings, wake);
      this.#emit.startValue(this.#value, this.#format);
    }
    const emit = this.#emit;
    this.#collect(emit);
    if (emit.reader.isWaiting || !this.#emit) return; // its own code may have closed it
    this.#emit = undefined;
    this.#split(this.#takeOutput());
  }

  /** Joins lines into an array, inside the envelope. `ends` has the offset after each line. */
  wrap(lines: Bytes, ends: number[]): Bytes {
    const [before, after] = this.#halves!;
    const bytes = new Uint8Array(before.length + 1 + lines.length + after.length);
    bytes.set(before);
    bytes[before.length] = OPEN_ARRAY;
    bytes.set(lines, before.length + 1);
    for (const end of ends) bytes[before.length + end] = COMMA;
    bytes[before.length + lines.length] = CLOSE_ARRAY;
    bytes.set(after, before.length + lines.length + 1);
    if (this.#hasLateValue) [this.#halves, this.room] = [undefined, this.maxRoom];
    return bytes;
  }

  /** Stops writing, and closes the sources that the envelope has open. */
  close(reason: unknown): Closing | undefined {
    const emit = this.#emit;
    this.#emit = undefined;
    return emit?.close(reason);
  }

  /** Writes until the emit ends or waits. A source in it may be endless, so the size is checked. */
  #collect(emit: Emit): void {
    for (let size; !emit.reader.isWaiting && (size = write(emit));) {
      this.#output.add(emit.core.output.view(size));
      if (this.#output.size > this.#maxBytes && !emit.isOver) throw closeWith(emit, noRoom());
    }
  }

  #takeOutput(): Bytes {
    return this.#output.take(Infinity)!.slice();
  }

  #split(json: Bytes): void {
    const at = placeOfItems(json);
    // The opening bracket takes the place of the mark.
    const room = this.#maxBytes - json.length;
    // The shortest item takes a byte, and so does the bracket after it. A bare array's items are
    // refused one by one instead.
    if (room < 2 && json.length > 1) throw noRoom();
    this.room = room;
    this.#halves = [json.subarray(0, at), json.subarray(at + 1)];
  }
}

function placeOfItems(json: Bytes): number {
  const at = json.indexOf(MARK);
  if (at < 0 || at !== json.lastIndexOf(MARK)) throw new JemiError("WRONG_TYPE", NOT_ONCE);
  return at;
}

function noRoom(): JemiError {
  return new JemiError(
    "BUFFER_TOO_SMALL",
    "`envelope` leaves no room for an item: raise `maxBytes`",
  );
}

function formatAround(items: Wrapper, format: Format): Format {
  const given = format.replacer;
  // The user's replacer sees each item, but never the placeholder for the list. It sees a deferred
  // value once that has been opened.
  function replacer(this: unknown, key: string, value: unknown): unknown {
    return value === items || value instanceof DeferredWrapper
      ? value
      : given!.call(this, key, value);
  }
  // A replacer that lists keys is meant for the items, so it must not filter the envelope.
  return { ...format, replacer: given && replacer, keyList: undefined };
}

/** An emit that gives the same items each time for an iterator or a stream, which run only once. */
class EnvelopeEmit extends Emit {
  /** How often this emit has asked each iterator. */
  readonly #counts = new WeakMap<Askable, number>();

  constructor(
    readonly recordings: Recordings,
    wake: (() => void) | undefined,
  ) {
    super(sharedCore(), undefined, wake);
  }

  ask(iterator: Askable): unknown {
    const results = this.recordings.get(iterator.usedUp) ?? [];
    const count = this.#counts.get(iterator) ?? 0;
    this.recordings.set(iterator.usedUp, results);
    this.#counts.set(iterator, count + 1);
    return (results[count] ??= copyOfResult(iterator.next()));
  }
}

/** An iterator may reuse one object for all its results. */
function copyOfResult(result: unknown): unknown {
  if (typeof result !== "object" || !result) return result;
  if (isThenable(result)) return Promise.resolve(result).then(copyOfResult);
  const { done, value } = result as IteratorResult<unknown, unknown>;
  return { done, value };
}

/** An emit that opens no late value, and notes whether there is one. So it never has to wait. */
class TrialEmit extends EnvelopeEmit {
  hasLateValue = false;
  /** Whether a late value is deferred. Only such a value may hold the items. */
  hasDeferred = false;

  putDeferred(value: unknown, head: number): void {
    this.hasLateValue = true;
    this.hasDeferred ||= isLate(value, false);
    this.reader.tokens.add(head | Token.Int32, 0);
  }
}
