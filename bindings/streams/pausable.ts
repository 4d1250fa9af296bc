// An emit that goes at its consumer's pace, so that users' code runs between its chunks. It starts
// at the first pull. What it writes ahead waits in its queue, and a failure waits behind that.

import { Flag, Status } from "../../assembly/abi.js";
import type { Bytes } from "../types/output.js";
import type { Format } from "../values/format.js";
import { checkWritable } from "../values/json-rules.js";
import { Pace } from "../values/pace.js";
import { Closing } from "../values/source.js";
import { Wrapper, discard } from "../values/wrapper.js";
import type { Core } from "../wasm/core.js";
import { WasmDriver } from "../wasm/driver.js";
import { type NodeBase, coreOf, handleOf } from "../wasm/node-base.js";
import { Emit } from "../emit/emit.js";
import { Queue } from "../emit/queue.js";

/** What an emit is to write. */
export interface Document {
  readonly core: Core;
  readonly format: Format;
  /** The value at its root, if that may be a source. It was handed over, so it is closed even if never read. */
  readonly value: unknown;
  start(emit: Emit): void;
}

export function valueDocument(core: Core, value: unknown, format: Format): Document {
  checkWritable(value);
  const start = (emit: Emit): void => emit.startValue(value, format);
  return {
    core,
    format,
    value: format.iterables || value instanceof Wrapper ? value : undefined,
    start,
  };
}

/** `first` is the answer of `Emitter.begin`, if that has just been called. */
export function treeDocument(root: NodeBase, format: Format, first?: number): Document {
  const core = coreOf(root);
  function start(emit: Emit): void {
    first ??= WasmDriver.begin(core, handleOf(root), format.flags, format.indent);
    if (first === Status.StaleNode) core.check(first);
    core.changes.forgetWhenCollected(emit, emit.watcher, emit.wake);
    emit.startTree(root, first, format);
  }
  return { core, format, value: core.lazyValues.get(core.checkOwned(root)), start };
}

export class Pausable {
  readonly #queue = new Queue();
  readonly #pace = new Pace(this.#queue);
  readonly emit: Emit;
  readonly #format: Format;
  #unstarted: Document | undefined;
  /** The error, and the sources that are closing because of it. */
  failure: { error: unknown; closing: Closing | undefined } | undefined;

  /** With `wake` it can wait. That is called when a source has answered, or a tree has changed. */
  constructor(document: Document, wake?: () => void) {
    this.emit = new Emit(document.core, this.#pace, wake);
    this.#format = document.format;
    this.#unstarted = document;
  }

  /** Whether there is nothing to give until a source answers. */
  get isWaiting(): boolean {
    return this.#queue.isEmpty && !this.emit.isOver;
  }

  /** A copy of all the output, if the emit has ended well and none of it has been taken. */
  takeWhole(): Bytes | undefined {
    if (this.failure || !this.emit.isOver) return undefined;
    return this.#queue.take(Infinity)?.slice() ?? new Uint8Array();
  }

  /** The next chunk, valid until the pool's next call. There is none at the end, or while waiting. */
  next(): Bytes | undefined {
    const queue = this.#queue;
    for (let chunk; !this.#pace.shouldPause && (chunk = this.#write()); queue.add(chunk)) {
      if (queue.isEmpty && this.#pace.mayPause) return chunk;
    }
    return queue.take(this.emit.core.bufferBytes);
  }

  /** Reads what has arrived, however full the queue is, and goes on while there is room. */
  advance(): void {
    for (let chunk; (chunk = this.#write());) {
      this.#queue.add(chunk);
      if (this.#pace.shouldPause) return;
    }
  }

  /** While waiting: queues the output so far. */
  flush(): void {
    try {
      for (let size; (size = this.emit.flush());) this.#queue.add(this.#chunkOf(size));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** The consumer wants no more. */
  cancel(reason: unknown): Closing | undefined {
    this.#queue.clear();
    this.failure = undefined;
    return this.#close(reason);
  }

  #write(): Bytes | undefined {
    if (this.emit.isReading) return undefined; // a source has pulled its own stream
    this.#pace.pauses++;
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

  /** Of the output so far, only the whole items of NDJSON are of any use. */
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
    closing.run(() => discard(document.value, reason, this.emit.reader.canWait));
    return closing;
  }
}
