// An emit that runs only as fast as its consumer pulls, so the user's code runs between its chunks.
// It starts at the first pull. Output that is written ahead waits in a queue, and a failure is
// reported after that output.

import { Flag, Status } from "../../assembly/abi.js";
import { Emit } from "../emit/emit.js";
import { NOTHING, Queue } from "../emit/queue.js";
import { JemiError } from "../errors.js";
import { Closing } from "../reader/closing.js";
import type { Format } from "../reader/format.js";
import { checkWritable } from "../reader/json-rules.js";
import { Pace, type Turns } from "../reader/pace.js";
import { CUT_SHORT } from "../sources/array.js";
import { discard } from "../sources/open.js";
import { Wrapper, innermost } from "../sources/wrapper.js";
import type { Bytes } from "../types/output.js";
import type { Core } from "../wasm/core.js";
import { WasmDriver } from "../wasm/driver.js";
import { type NodeBase, coreOf, handleOf } from "../wasm/node-base.js";

/** The content and format of an emit that has not started yet. */
export interface Document {
  readonly core: Core;
  readonly format: Format;
  /**
   * The root value, if it may be a source. The emit owns it, and closes it even if it is never
   * read.
   */
  readonly value: unknown;
  /** The size of a full chunk, if that is not the size of the pool's buffer. */
  readonly chunkBytes?: number | undefined;
  start(emit: Emit): void;
}

export function valueDocument(
  core: Core,
  value: unknown,
  format: Format,
  chunkBytes?: number,
): Document {
  checkWritable(value);
  const checkLength = watchLength(value);
  function start(emit: Emit): void {
    checkLength();
    emit.startValue(value, format);
  }
  return {
    core,
    format,
    value: format.iterables || value instanceof Wrapper ? value : undefined,
    chunkBytes,
    start,
  };
}

/** `first` is the result of `WasmDriver.begin`, if the caller has just started the tree. */
export function treeDocument(root: NodeBase, format: Format, first?: number): Document {
  const core = coreOf(root);
  const value = core.lazyValues.get(core.checkOwned(root));
  const checkLength = watchLength(value);
  function start(emit: Emit): void {
    checkLength();
    first ??= WasmDriver.begin(core, handleOf(root), format.flags, format.indent);
    if (first === Status.StaleNode) core.check(first);
    core.changes.forgetWhenCollected(emit, emit.watcher, emit.wake);
    emit.startTree(root, first, format);
  }
  return { core, format, value, start };
}

/** Returns a function that throws if the whole value is an array, and has lost items since this call. */
function watchLength(value: unknown): () => void {
  const array = innermost(value);
  const length = Array.isArray(array) ? array.length : 0;
  return () => {
    if (length && (array as unknown[]).length < length)
      throw new JemiError("DOCUMENT_CHANGED", `${CUT_SHORT} (at $)`, { path: "$" });
  };
}

export class Pausable {
  readonly #queue = new Queue();
  readonly #pace: Pace;
  readonly emit: Emit;
  readonly #format: Format;
  readonly #chunkBytes: number | undefined;
  /** The bytes at the start of the queue that wait for the rest of their chunk. */
  #gathered = 0;
  /** Whether the queue's output is due, even in a chunk that is not full. */
  #isFlushed = false;
  #unstarted: Document | undefined;
  /** The error, and the sources that are closing because of it. */
  failure: { error: unknown; closing: Closing | undefined } | undefined;

  /**
   * With `wake` and `turns`, the emit may wait. `wake` is called when a source has answered, or a tree has
   * changed.
   */
  constructor(document: Document, wake?: () => void, turns?: Turns) {
    this.#pace = new Pace(this.#queue, () => this.#queue.size > this.#gathered, turns);
    this.emit = new Emit(document.core, this.#pace, wake);
    this.#format = document.format;
    this.#chunkBytes = document.chunkBytes;
    this.#unstarted = document;
  }

  /** Whether there is no output until a source answers. */
  get isWaiting(): boolean {
    return this.#queue.size === this.#gathered && !this.emit.isOver;
  }

  /**
   * Returns a copy of the queue if the emit has ended without a failure. Call it before any chunk
   * is taken.
   */
  takeWhole(): Bytes | undefined {
    if (this.failure || !this.emit.isOver) return undefined;
    return this.#queue.take(Infinity)?.slice() ?? new Uint8Array();
  }

  /**
   * Returns the next chunk, which is valid until the pool's next call. Returns undefined at the
   * end, or while waiting. One call writes about one buffer, so that the caller can let the event
   * loop turn: it returns no bytes if it has only added to a larger chunk.
   */
  next(): Bytes | undefined {
    const queue = this.#queue;
    const chunkBytes = this.#chunkBytes;
    this.#pace.pauses++;
    for (let chunk; !this.#pace.shouldPause && (chunk = this.#write()); queue.add(chunk)) {
      if (!chunkBytes && queue.isEmpty && this.#pace.mayPause) return chunk;
    }
    if (!chunkBytes) return queue.take(this.emit.core.bufferBytes);
    if (this.isWaiting) return undefined;

    const isDue = queue.size >= chunkBytes || this.#isFlushed || this.emit.isOver;
    this.#gathered = isDue ? 0 : queue.size;
    this.#isFlushed &&= queue.size > chunkBytes;
    // The queue grows by doubling, so a chunk may have taken twice its size.
    return isDue ? queue.take(chunkBytes, 2 * chunkBytes) : NOTHING;
  }

  /**
   * Reads the item that has arrived, even if the queue is full, and continues until the pace says
   * to pause.
   */
  advance(): void {
    this.#pace.pauses++;
    for (let chunk; (chunk = this.#write());) {
      this.#queue.add(chunk);
      if (this.#pace.shouldPause) return;
    }
  }

  /** Queues the output so far, while a source is awaited. */
  flush(): void {
    try {
      for (let size; (size = this.emit.flush());) this.#queue.add(this.#chunkOf(size));
    } catch (error) {
      this.#fail(error);
    }
    this.#gathered = 0;
    this.#isFlushed = !this.#queue.isEmpty;
  }

  /** Discards the output and closes the sources, since the consumer wants no more. */
  cancel(reason: unknown): Closing | undefined {
    this.#queue.clear();
    this.failure = undefined;
    return this.#close(reason);
  }

  #write(): Bytes | undefined {
    if (this.emit.isReading) return undefined; // a source has pulled its own stream
    try {
      this.#unstarted?.start(this.emit);
      this.#unstarted = undefined;
      const size = this.emit.write();
      return size ? this.#chunkOf(size) : undefined;
    } catch (error) {
      return void this.#fail(error);
    }
  }

  #chunkOf(size: number): Bytes {
    return this.emit.core.output.view(size);
  }

  /**
   * Records a failure. With `lines` the finished items stay in the queue; any other partial output
   * is useless.
   */
  #fail(error: unknown): void {
    try {
      if (!(this.#format.flags & Flag.Lines)) return this.#queue.clear();
      if (this.emit.isOver) return; // it failed to start
      for (let size; (size = this.emit.flushAfterFailure());) this.#queue.add(this.#chunkOf(size));
      this.#queue.dropLast(this.emit.driver.unfinishedBytes());
    } finally {
      this.failure = { error, closing: this.#close(error) };
    }
  }

  #close(reason: unknown): Closing | undefined {
    const document = this.#unstarted;
    if (!document) return this.emit.close(reason);
    this.#unstarted = undefined;
    const closing = new Closing();
    discard(document.value, reason, closing, this.emit.reader.canWait);
    return closing;
  }
}
