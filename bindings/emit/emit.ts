// An emit is the writing of one document. The reader fills the token buffer, the module turns the
// tokens into JSON, and they take turns until a chunk of output is ready. A node among the values
// is written between the tokens; see open-tree.ts.

import { Field, Kind, Status, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Closing } from "../reader/closing.js";
import type { Format } from "../reader/format.js";
import type { Pace } from "../reader/pace.js";
import { type Job, Reader, closeFrames } from "../reader/reader.js";
import { readRoot } from "../values/containers.js";
import { Watcher } from "../wasm/changes.js";
import type { Core } from "../wasm/core.js";
import { WasmDriver } from "../wasm/driver.js";
import { type NodeBase, coreOf, handleOf, inspect, isList, kindOf } from "../wasm/node-base.js";
import { statusError } from "../wasm/statuses.js";
import { OpenTree } from "./open-tree.js";

const AWAITED_NODE =
  "Another stream may have set this node while the emit waited: set a template in the `fill` of " +
  "pool.each, ahead of any source in its result, or wrap a node that nobody changes in pool.lazy()";

const enum Stage {
  /** The module waits for tokens. */
  Reading,
  /** The module has returned a chunk or a failure, which the caller has not received yet. */
  ChunkPending,
  /** The module's last chunk was full, so it may have more output. */
  Writing,
  /** `startAtOnce` has written the only chunk, which the caller has not received yet. */
  Written,
  Over,
}

export class Emit implements Job {
  readAhead: number;
  /** Whether output is returned after each token buffer, for a caller that counts the bytes. */
  isEager = false;
  readonly takesDates = true;
  readonly takesCells = true;
  readonly reader: Reader;
  readonly driver: WasmDriver;
  readonly watcher = new Watcher();
  /** The handles of the lazy nodes whose values are being read. */
  openLazies: Set<number> | undefined;
  #stage = Stage.Over;
  #answer = 0;
  /**
   * Whether the emit has been opened in the module. That is put off, so that a nested call has no
   * state to save.
   */
  #isOpen = false;
  #aborter: AbortController | undefined;
  #isReading = false;
  /** The deferred `close`, if the user's code closed the emit while the reader was running. */
  #closeLater: (() => void) | undefined;

  /** An emit with a `pace` may pause between chunks. One with `wake` may also wait for promises. */
  constructor(
    readonly core: Core,
    readonly pace: Pace | undefined = undefined,
    readonly wake: (() => void) | undefined = undefined,
  ) {
    this.readAhead = core.bufferBytes;
    this.reader = new Reader(this);
    this.driver = new WasmDriver(core);
  }

  /** Starts a document. The caller then gives the reader its content. */
  start(format: Format): void {
    this.#stage = Stage.Reading;
    this.reader.begin(this.core.input.take(), format);
  }

  /** Continues a tree that `WasmDriver.begin` has started. `first` is that call's result. */
  startTree(root: NodeBase, first: number, format: Format): this {
    this.start(format);
    this.#takeOver(first);
    this.reader.push(new OpenTree(this, root), 0);
    return this;
  }

  /** Starts a plain value, which is not read before the first `write`. */
  startValue(value: unknown, format: Format): void {
    this.start(format);
    this.reader.resumeLater(0, () => readRoot(this.reader, value, "", 0));
  }

  /**
   * Starts a plain value that holds no node of this pool, for a caller that never pauses. If the
   * value fits one token buffer and one chunk, it is written now.
   */
  startAtOnce(value: unknown, format: Format): this {
    const { core, reader } = this;
    this.start(format);
    try {
      readRoot(reader, value, "", 0);
      reader.run();
    } catch (error) {
      this.close(error);
      throw error;
    }
    if (reader.top) return this;
    const first = WasmDriver.beginTokens(core, reader.tokens, format.flags, format.indent);
    if (first >= 0 && first < core.bufferBytes) {
      this.#reset();
      this.#answer = first;
      this.#stage = Stage.Written;
    } else {
      this.#takeOver(first);
    }
    return this;
  }

  get isOver(): boolean {
    return this.#stage === Stage.Over;
  }

  /** Whether the reader is running, and so perhaps the user's code. */
  get isReading(): boolean {
    return this.#isReading;
  }

  /**
   * Puts the next chunk into the pool's output buffer, and returns its size. Returns 0 at the end,
   * while a source is awaited, when the pace says to pause, and if an eager emit has no output yet.
   */
  write(): number {
    if (this.#stage !== Stage.Written && this.#stage !== Stage.Over) return this.#produceChunk();
    const size = this.isOver ? 0 : this.#answer;
    this.#stage = Stage.Over;
    return size;
  }

  /** Like `write`, for the output so far while a source is awaited. Call it until it returns 0. */
  flush(): number {
    if (this.#stage === Stage.Writing) this.#onAnswer(this.driver.next(this.reader.tokens));
    else if (this.#stage === Stage.Reading) this.#send(0, 0, true);
    return this.#stage === Stage.ChunkPending ? this.#takeChunk() : 0;
  }

  /** Like `flush`, for everything that was read or written before a failure. */
  flushAfterFailure(): number {
    if (this.#stage === Stage.Reading) this.#send(0, 0, false);
    if (this.isOver) return 0;
    const hasChunk = this.#stage === Stage.ChunkPending && this.#answer >= 0;
    if (!hasChunk) this.#onAnswer(this.driver.stop(this.reader.tokens));
    return this.#takeChunk();
  }

  /** Ends the emit. If it was not finished, its signal fires and its sources are closed. */
  close(reason?: unknown): Closing | undefined {
    if (this.isOver) return undefined;
    if (this.#isReading) {
      // A running generator cannot be closed, and the reader is still using the token buffer.
      this.#closeLater ??= (): void => void this.close(reason);
      return void this.reader.tokens.markFull();
    }
    const aborter = this.#aborter;
    const frames = [...this.reader.frames];
    this.#reset();
    aborter?.abort(reason);
    return closeFrames(frames, reason);
  }

  // The members below are for the reader and its frames.

  get signal(): AbortSignal {
    return (this.#aborter ??= new AbortController()).signal;
  }

  putNode(node: NodeBase, head: number, depth: number): void {
    const { core, reader } = this;
    if (coreOf(node) !== core) core.checkOwned(node);
    if (this.pace && this.pace.pauses > reader.nodeScopes.safeUntil && kindOf(node) !== Kind.Lazy)
      throw new JemiError("WRONG_TYPE", AWAITED_NODE);
    if (this.#closeLater || (isList(node) && !inspect(node, Field.Children))) return;
    reader.tokens.add(head | Token.Placeholder);
    this.writeTree(node, 0);
    const isWritten = this.#stage === Stage.Reading && !this.driver.awaitedLazy();
    if (!isWritten) reader.push(new OpenTree(this, node), depth);
  }

  /**
   * Has the module write the tokens, and then a tree: all of it, or what follows its lazy node
   * `after`.
   */
  writeTree(tree: NodeBase, after: number): void {
    this.#send(handleOf(tree), after, false);
  }

  /** Throws if a tree has changed while this emit was partway through it. */
  verify(): void {
    if (this.watcher.hasChanged) throw statusError(Status.DocumentChanged, this.core);
  }

  lazyValue(lazy: number): unknown {
    return this.core.lazyValues.get(lazy);
  }

  /**
   * Takes over the emit that `WasmDriver.begin` or `beginTokens` started in the module's last call.
   */
  #takeOver(first: number): void {
    this.core.activeDriver = this.driver;
    this.#isOpen = true;
    this.#onAnswer(first);
  }

  #produceChunk(): number {
    const { reader } = this;
    this.core.changes.check();
    this.verify();
    if (this.#stage === Stage.Writing) this.#onAnswer(this.driver.next(reader.tokens));
    while (this.#stage === Stage.Reading) {
      this.#read();
      // A tree has filled a chunk, or a source has closed the emit.
      if (this.#stage !== Stage.Reading) break;
      if (reader.isWaiting) return 0;
      this.#send(0, 0, this.isEager || !reader.top);
      if (this.#stage === Stage.Reading && this.pace?.shouldPause) return 0;
    }
    if (this.isOver) return 0;
    const size = this.#takeChunk();
    if (size < this.core.bufferBytes && !(this.isEager && reader.top)) this.#reset();
    return size;
  }

  /** Lets the reader fill the token buffer, which runs the user's code. */
  #read(): void {
    this.#isReading = true;
    try {
      this.reader.run();
    } finally {
      this.#isReading = false;
      this.#closeLater?.();
    }
  }

  #send(tree: number, after: number, flush: boolean): void {
    const { flags, indent } = this.reader.format;
    if (!this.#isOpen) this.driver.open(flags, indent);
    this.#isOpen = true;
    const answer = this.driver.send(this.reader.tokens, tree, after, flush);
    if (answer === Status.StaleNode) this.core.check(answer); // the module has not taken the tokens
    this.#onAnswer(answer);
  }

  /** Records the module's answer. The tokens must stay unchanged until it has written them all. */
  #onAnswer(answer: number): void {
    this.#answer = answer;
    this.#stage = answer === Status.Waiting ? Stage.Reading : Stage.ChunkPending;
    if (answer === Status.Waiting) this.reader.tokens.clear();
    else this.reader.tokens.markFull();
  }

  #takeChunk(): number {
    if (this.#answer < 0) this.reader.explain(true);
    const size = this.core.check(this.#answer);
    this.driver.take(size);
    this.#stage = Stage.Writing;
    return size;
  }

  /** Returns what the emit has borrowed from the pool, so that the object can be reused. */
  #reset(): void {
    const { core, reader } = this;
    this.#stage = Stage.Over;
    this.#isOpen = false;
    this.#aborter = this.#closeLater = this.openLazies = undefined;
    this.driver.release();
    core.changes.forget(this.watcher);
    core.input.giveBack(reader.tokens);
    reader.end();
  }
}
