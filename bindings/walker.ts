// Reads a plain value as JSON.stringify would, and can stop after any token.

import { Kind, MAX_DEPTH } from "../assembly/abi.js";
import { Ref } from "./core.js";
import { checkInteger, checkString } from "./checks.js";
import { type ErrorCode, JemiError } from "./errors.js";
import { TOO_DEEP } from "./statuses.js";
import {
  type TypedArray,
  isAsyncIterable,
  isIterable,
  isMap,
  isRawJson,
  isTypedArray,
  jsonValue,
} from "./plain.js";

/** Takes what a walker finds. */
export interface Sink {
  /** Set by the sink to make the walker stop. */
  isFull: boolean;
  open(isObject: boolean): void;
  close(isObject: boolean): void;
  key(text: string): void;
  string(text: string): void;
  raw(json: string): void;
  number(value: number): void;
  /** May take a run of an array's numbers. Returns the index behind those it took. */
  numbers(items: unknown[], from: number, end: number): number;
  bigint(value: bigint): void;
  literal(value: boolean | null): void;
  typedArray(items: TypedArray): void;
  node(ref: Ref): void;
}

const enum Shape {
  Array,
  Iterator,
  AsyncIterator,
  Record,
  Map,
}

type Source = Iterator<unknown> | AsyncIterator<unknown>;

/** An open container. Frames are reused. */
class Frame {
  shape = Shape.Array;
  value: object = this;
  keys: string[] = [];
  /** Set only while the iterator would need closing. */
  iterator: Source | undefined;
  /** The current key of a Map. */
  key = "";
  index = 0;
  length = 0;
}

/** Ancestors this shallow are searched for a cycle; deeper ones are kept in a set. */
const SHALLOW = 24;

export class Walker {
  /** Settles, to true, when the async source that the walker waits for has answered. */
  arrival: Promise<boolean> | undefined;
  #answer: (() => IteratorResult<unknown>) | undefined;
  /** A value that was read but not yet passed on. */
  #held: unknown;
  #depth = 0;
  readonly #frames: Frame[] = [];
  #deepAncestors: Set<object> | undefined;
  readonly #sink: Sink;
  readonly #allowsAsync: boolean;

  /** `value` comes from `jsonValue`. */
  constructor(value: unknown, sink: Sink, allowsAsync = false) {
    this.#held = value ?? null;
    this.#sink = sink;
    this.#allowsAsync = allowsAsync;
  }

  get isDone(): boolean {
    return !this.#depth && this.#held === undefined;
  }

  /** Goes on until the value ends, the sink is full, or `arrival` has to be awaited. */
  run(): void {
    const sink = this.#sink;
    const held = this.#held;
    if (held !== undefined && !sink.isFull) {
      this.#held = undefined;
      this.#put(held);
    }
    while (this.#depth && !sink.isFull && !this.arrival) {
      const frame = this.#frames[this.#depth - 1]!;
      if (frame.shape === Shape.Array) this.#readArray(frame);
      else if (frame.shape === Shape.Record) this.#readRecord(frame);
      else this.#pull(frame);
    }
  }

  /** Gives up, and returns the iterators that are still open, innermost first. */
  abandon(): Source[] {
    const open = this.#frames.slice(0, this.#depth).flatMap((frame) => frame.iterator ?? []);
    this.#depth = 0;
    return open.reverse();
  }

  // These two go on until the container ends, a child opens, or the sink is full.

  #readArray(frame: Frame): void {
    const items = frame.value as unknown[];
    const depth = this.#depth;
    while (frame.index < frame.length) {
      const index = frame.index++;
      const item = items[index];
      this.#put(jsonValue(item, index) ?? null);
      if (typeof item === "number") {
        frame.index = this.#sink.numbers(items, index + 1, frame.length);
      }
      if (this.#depth > depth || this.#sink.isFull) return;
    }
    this.#leave(frame);
  }

  #readRecord(frame: Frame): void {
    const record = frame.value as Record<string, unknown>;
    const { keys } = frame;
    const depth = this.#depth;
    while (frame.index < keys.length) {
      const key = keys[frame.index++]!;
      this.#putMember(key, record[key]);
      if (this.#depth > depth || this.#sink.isFull) return;
    }
    this.#leave(frame);
  }

  #pull(frame: Frame): void {
    const iterator = frame.iterator!;
    const answer = this.#answer;
    if (frame.shape === Shape.AsyncIterator && !answer) return this.#await(iterator);

    this.#answer = frame.iterator = undefined; // one that throws or ends is not closed
    const result = answer ? answer() : (iterator.next() as IteratorResult<unknown>);
    if (result.done) return this.#leave(frame);
    frame.iterator = iterator;
    const index = frame.index++;
    if (frame.shape === Shape.Map) {
      const [key, value] = result.value as unknown[];
      this.#putMember((frame.key = checkString(key)), value);
    } else {
      this.#put(jsonValue(result.value, index) ?? null);
    }
  }

  #await(iterator: Source): void {
    const settle = (answer: () => IteratorResult<unknown>): boolean => {
      this.#answer = answer;
      this.arrival = undefined;
      return true;
    };
    this.arrival = Promise.resolve(iterator.next()).then(
      (result) => settle(() => result),
      (error: unknown) =>
        settle(() => {
          throw error;
        }),
    );
  }

  #putMember(key: string, member: unknown): void {
    const value = jsonValue(member, key);
    if (value === undefined) return;
    this.#sink.key(key);
    if (this.#sink.isFull) this.#held = value;
    else this.#put(value);
  }

  #put(value: unknown): void {
    const sink = this.#sink;
    if (typeof value === "number") sink.number(value);
    else if (typeof value === "string") sink.string(value);
    else if (value === null || typeof value === "boolean") sink.literal(value);
    else if (Array.isArray(value)) this.#putArray(value);
    else if (typeof value === "bigint") sink.bigint(checkInteger(value));
    else this.#putObject(value as object);
  }

  /** An array that is empty, or a short run of numbers, needs no frame. */
  #putArray(items: unknown[]): void {
    const { length } = items;
    const sink = this.#sink;
    sink.open(false);
    const index = length && sink.numbers(items, 0, length);
    if (index === length && this.#depth < MAX_DEPTH) return sink.close(false);
    const frame = this.#push(items, Shape.Array);
    frame.index = index;
    frame.length = length;
  }

  #putObject(value: object): void {
    if (value instanceof Ref) {
      const inArray = this.#depth && this.#frames[this.#depth - 1]!.shape < Shape.Record;
      if (value.type === Kind.List && !inArray) {
        this.#fail("WRONG_TYPE", "A list is no single value: put it in an array");
      }
      this.#sink.node(value);
    } else if (isIterable(value)) {
      if (isTypedArray(value)) return this.#sink.typedArray(value);
      const frame = this.#enter(value, isMap(value) ? Shape.Map : Shape.Iterator);
      frame.iterator = value[Symbol.iterator]();
    } else if (isAsyncIterable(value)) {
      if (!this.#allowsAsync) {
        this.#fail("WRONG_TYPE", "An async source must be awaited: use pool.lazy(value).stream()");
      }
      const frame = this.#enter(value, Shape.AsyncIterator);
      frame.iterator = value[Symbol.asyncIterator]();
    } else {
      const keys = Object.keys(value);
      if (isRawJson(value, keys)) this.#sink.raw(value.rawJSON);
      else this.#enter(value, Shape.Record).keys = keys;
    }
  }

  #enter(value: object, shape: Shape): Frame {
    this.#sink.open(shape >= Shape.Record);
    return this.#push(value, shape);
  }

  #push(value: object, shape: Shape): Frame {
    const depth = this.#depth;
    const frames = this.#frames;
    let isCycle = depth >= SHALLOW && (this.#deepAncestors ??= new Set()).has(value);
    for (let i = Math.min(depth, SHALLOW); i--;) isCycle ||= frames[i]!.value === value;
    if (isCycle) this.#fail("CYCLE", "A value contains itself: break the cycle");
    if (depth === MAX_DEPTH) this.#fail("TOO_DEEP", TOO_DEEP);
    if (depth >= SHALLOW) this.#deepAncestors!.add(value);

    const frame = (frames[this.#depth++] ??= new Frame());
    frame.shape = shape;
    frame.value = value;
    frame.index = 0;
    return frame;
  }

  #leave(frame: Frame): void {
    if (--this.#depth >= SHALLOW) this.#deepAncestors!.delete(frame.value);
    this.#sink.close(frame.shape >= Shape.Record);
  }

  #fail(code: ErrorCode, message: string): never {
    let path = "$";
    for (const { shape, keys, key, index } of this.#frames.slice(0, this.#depth)) {
      if (shape < Shape.Record) path += `[${index - 1}]`;
      else path += `.${shape === Shape.Map ? key : keys[index - 1]!}`;
    }
    throw new JemiError(code, `${message} (at ${path.slice(0, 200)})`, { path });
  }
}

/**
 * Closes every iterator, and returns what async ones promise. If some throw, the
 * first error is thrown afterwards, unless `quietly`: when another is on its way.
 */
export function closeAll(iterators: Source[], quietly: boolean): unknown[] {
  const errors: unknown[] = [];
  const results = iterators.map((iterator) => {
    try {
      return iterator.return?.();
    } catch (error) {
      return errors.push(error);
    }
  });
  if (errors.length && !quietly) throw errors[0];
  return results;
}
