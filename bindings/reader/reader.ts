// Reads a plain value into tokens, one buffer at a time. Emitting and building both use it. Plain
// data is read by recursion (containers.ts). When the recursion must stop, each open container
// leaves a frame as it unwinds, and reading later resumes at the innermost frame. A source has a
// frame from the start.

import { MAX_DEPTH } from "../../assembly/abi.js";
import { type ErrorCode, JemiError } from "../errors.js";
import type { Core } from "../wasm/core.js";
import type { Key } from "../wasm/keys.js";
import type { NodeBase } from "../wasm/node-base.js";
import { TOO_DEEP } from "../wasm/statuses.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import { Closing } from "./closing.js";
import { plainTimeOf } from "./dates.js";
import { COMPACT, type Format, escapesLoneSurrogates } from "./format.js";
import type { Name } from "./json-rules.js";
import { NodeScopes } from "./node-scopes.js";
import type { Pace } from "./pace.js";
import { Trail } from "./trail.js";

const RECURSION_LEVELS = 15;

/** The emit or build that the tokens are for. */
export interface Job {
  readonly core: Core;
  /** About how many bytes a source may be read ahead. */
  readonly readAhead: number;
  /** Whether a date may be passed as its milliseconds. Otherwise it is passed as a string. */
  readonly takesDates?: boolean;
  /** Whether a table's cells may be passed as their bytes. Otherwise they are read as values. */
  readonly takesCells?: boolean;
  readonly pace?: Pace | undefined;
  /** Is called when an awaited promise has settled. A job without it cannot wait. */
  readonly wake?: (() => void) | undefined;
  /** The signal that is passed to a deferred value's function. */
  readonly signal?: AbortSignal;
  putNode(node: NodeBase, head: number, depth: number): void;
  /**
   * Adds a value without opening it, if it is deferred or the job would have to wait for it. For a
   * job without this method, the reader opens the value.
   */
  putDeferred?(value: unknown, head: number): void;
  /** Asks an iterator for its next result, in the place of the reader. */
  ask?(iterator: Askable): unknown;
}

/** One reading of a stream or an iterator. */
export interface Askable {
  /** The stream or the iterator, which this reading uses up. */
  readonly usedUp: object;
  next(): unknown;
}

/** What it takes to open a value that may be deferred or a promise; see sources/open.ts. */
export interface Opener {
  readonly canWait: boolean;
  /** The signal that is passed to a deferred value's function. */
  readonly signal: AbortSignal | undefined;
  /** The number of promises and deferred values that have led to the value. */
  hops: number;
  /** Whether the last of those was a deferred value. */
  isJustOpened?: boolean;
  /** Calls `use` with a promise's value, once that has arrived. */
  wait(promise: unknown, use: (value: unknown) => void): void;
  error(code: ErrorCode, message: string): JemiError;
}

/** Where a value goes in the document. `key` is the member's key or, for an item, its array's. */
export interface Position extends Opener {
  readonly reader: Reader;
  readonly key: Key;
  /** The bits that name the key in the value's first token, or 0 if the token needs none. */
  readonly head: number;
  readonly depth: number;
}

/** A container, source or long value that is partly read. */
export interface Frame {
  /** Continues to read, until the frame ends, another opens above it, or the reader must stop. */
  step(depth: number): void;

  /**
   * Throws the first fault among the tokens that the frame has added unchecked, if there is one.
   * `isRefused` says that the module has found one.
   */
  explain?(depth: number, isRefused: boolean): void;

  /** Closes the frame's source, if it has one. */
  close?(reason: unknown, closing: Closing): void;
}

/** Closes the open sources, innermost first. */
export function closeFrames(frames: (Frame | undefined)[], reason: unknown): Closing {
  const closing = new Closing();
  for (const frame of frames.reverse()) frame?.close?.(reason, closing);
  return closing;
}

export class Reader {
  /** The buffer to fill, which `begin` sets. */
  tokens!: TokenBuffer;
  format = COMPACT;
  readonly canWait: boolean;
  /** The frames, indexed by depth. Those below `top` are open. */
  readonly frames: (Frame | undefined)[] = [];
  top = 0;
  /** The depth of the root that is being read. The value of a lazy node is a root too. */
  base = 0;
  /** A container at this depth gets a frame at once, which bounds the recursion. */
  recursionLimit = 0;
  isWaiting = false;
  /** Settles once the latest wait is over, and the job has been woken. */
  lastWait: Promise<void> | undefined;
  /** Whether JSON has no text for the root value. It has then been written as null. */
  isOmitted = false;
  /**
   * How many bytes beyond a target are worth counting, to report the size that is needed. It is 0 once
   * a source is met that may have no end.
   */
  maxCounted = Infinity;
  /** Set once an item of an async source has been read to its end. */
  hasAsyncItem = false;
  readonly nodeScopes = new NodeScopes();
  #answer: unknown;
  #isRejected = false;
  /** The promise callbacks. They are made once, since a source may be awaited millions of times. */
  #onValue: ((value: unknown) => void) | undefined;
  #onError: ((error: unknown) => void) | undefined;

  constructor(
    readonly job: Job,
    readonly trail = new Trail(),
  ) {
    this.canWait = job.wake !== undefined;
  }

  /** Prepares the reader for a new document. */
  begin(tokens: TokenBuffer, format: Format): void {
    this.tokens = tokens;
    this.format = format;
    tokens.takesAnyString = escapesLoneSurrogates(format);
    this.isOmitted = this.hasAsyncItem = false;
    this.maxCounted = Infinity;
  }

  /**
   * Steps the innermost frame until the value ends, the buffer is full, or something must be
   * awaited.
   */
  run(): void {
    try {
      while (this.top && !this.tokens.isFull && !this.isWaiting) {
        this.limitRecursion(this.top);
        this.nodeScopes.leave(this.top);
        this.frames[this.top - 1]!.step(this.top - 1);
      }
    } catch (error) {
      if (error instanceof JemiError) this.explain(false);
      throw error;
    }
  }

  /** Throws the first fault among the tokens that have been added unchecked. */
  explain(isRefused: boolean): void {
    this.frames.forEach((frame, depth) => frame?.explain?.(depth, isRefused));
  }

  limitRecursion(depth: number): void {
    this.recursionLimit = Math.min(depth + RECURSION_LEVELS, this.base + MAX_DEPTH);
  }

  /** Drops every reference to the user's values. */
  end(): void {
    this.format = COMPACT;
    this.top = 0;
    if (this.frames.length) this.frames.length = 0;
    this.trail.clear();
    this.nodeScopes.leave(0);
  }

  /** Stops reading until the promise settles. The top frame then gets it from `takeAnswer`. */
  waitFor(promise: unknown): void {
    this.isWaiting = true;
    this.#onValue ??= (value): void => this.#arrive(value, false);
    this.#onError ??= (error): void => this.#arrive(error, true);
    this.lastWait = Promise.resolve(promise).then(this.#onValue, this.#onError);
  }

  takeAnswer(): unknown {
    const answer = this.#answer;
    this.#answer = undefined;
    if (this.#isRejected) throw answer;
    return answer;
  }

  /**
   * Whether a value is an object's member. The root also has a string name, for its `toJSON`, but
   * is no member.
   */
  isMember(name: Name, depth: number): name is string {
    return depth > this.base && typeof name === "string";
  }

  /** Returns a date's milliseconds if the module may format it, and otherwise undefined. */
  timeOf(value: unknown, toJson: unknown): number | undefined {
    return this.job.takesDates ? plainTimeOf(value, toJson) : undefined;
  }

  /** Records an open container, and throws if it is inside itself or too deep. */
  enter(container: object, depth: number): void {
    if (!this.trail.enter(container, this.base, depth))
      throw this.error("CYCLE", "A value contains itself: break the cycle", depth);
    if (depth - this.base >= MAX_DEPTH) throw this.error("TOO_DEEP", TOO_DEEP, depth);
  }

  /** `enter` for a container of the library's own, which cannot be inside itself. */
  enterOwn(container: object, depth: number): void {
    this.trail.put(container, depth);
    if (depth - this.base >= MAX_DEPTH) throw this.error("TOO_DEEP", TOO_DEEP, depth);
  }

  /** Passes a node to the job, and adds the path to any error. */
  putNode(node: NodeBase, head: number, depth: number): void {
    try {
      this.job.putNode(node, head, depth);
    } catch (error) {
      throw this.withPath(error, depth);
    }
  }

  push(frame: Frame, depth: number): void {
    this.frames[depth] = frame;
    if (depth >= this.top) this.top = depth + 1;
  }

  /** Leaves a frame that removes itself and then runs `task`. */
  resumeLater(depth: number, task: () => void): void {
    this.push({ step: () => (this.pop(), task()) }, depth);
  }

  pop(): void {
    this.frames[--this.top] = undefined;
  }

  /** Whether the container at this depth may read its next child now. */
  mayContinue(depth: number): boolean {
    return this.top <= depth + 1 && depth < this.recursionLimit && !this.tokens.isFull;
  }

  /** Makes the error, with its path, for a fault in the value at this depth. */
  error(code: ErrorCode, message: string, depth: number, details?: object): JemiError {
    const path = this.trail.pathOf(this.base, depth);
    return new JemiError(code, `${message} (at ${path.slice(0, 200)})`, { path, ...details });
  }

  /** Adds the path to a JemiError. Any other error is returned as it is. */
  withPath(error: unknown, depth: number): unknown {
    if (!(error instanceof JemiError)) return error;
    const { code, message, offset } = error;
    return this.error(code, message, depth, offset === undefined ? {} : { offset });
  }

  #arrive(answer: unknown, isRejected: boolean): void {
    this.isWaiting = false;
    this.#answer = answer;
    this.#isRejected = isRejected;
    this.job.wake!();
  }
}
