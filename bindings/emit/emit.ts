// The emit loop. The reader fills a batch, the module writes it, and they take turns until
// there is a chunk. A tree is written in its place among the tokens; see open-tree.ts.

import { Field, Status, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import { readRoot } from "../values/containers.js";
import type { Format } from "../values/format.js";
import type { Pace } from "../values/pace.js";
import { type Job, Reader, closeFrames } from "../values/reader.js";
import type { Closing, Source } from "../values/source.js";
import { Watcher } from "../wasm/changes.js";
import type { Core } from "../wasm/core.js";
import { WasmDriver } from "../wasm/driver.js";
import { type NodeBase, coreOf, handleOf, inspect, isList } from "../wasm/node-base.js";
import { SourceWrites } from "../wasm/overwrites.js";
import { statusError } from "../wasm/statuses.js";
import { OpenTree } from "./open-tree.js";

const enum Stage {
  /** The module waits for tokens. */
  Reading,
  /** The module has answered with a chunk or a failure, which is yet to be handed on. */
  Answered,
  /** The module's last chunk was full, so it may have more. */
  Writing,
  /** `startAtOnce` has written the only chunk, which is yet to be handed on. */
  Written,
  Over,
}

export class Emit implements Job {
  readAhead: number;
  /** Whether each batch's output is a chunk at once, for a caller that counts bytes as they come. */
  isEager = false;
  readonly takesDates = true;
  readonly reader: Reader;
  readonly driver: WasmDriver;
  readonly watcher = new Watcher();
  /** The lazy nodes whose values are being read. */
  openLazies: Set<number> | undefined;
  #stage = Stage.Over;
  #answer = 0;
  /** Whether the module has heard of this emit. Until it must, a nested call need not set it aside. */
  #isOpen = false;
  readonly #sourceWrites = new SourceWrites();
  #aborter: AbortController | undefined;
  #isReading = false;
  /** Set if users' code closes the emit from inside it. */
  #closeLater: (() => void) | undefined;

  /** An emit that has a `pace` may pause between chunks, and one that has `wake` may wait. */
  constructor(
    readonly core: Core,
    readonly pace: Pace | undefined = undefined,
    readonly wake: (() => void) | undefined = undefined,
  ) {
    this.readAhead = core.bufferBytes;
    this.reader = new Reader(this);
    this.driver = new WasmDriver(core);
  }

  /** Starts a document that the caller gives the reader. */
  start(format: Format): void {
    this.#stage = Stage.Reading;
    this.reader.begin(this.core.input.take(), format);
  }

  /** Goes on from `Emitter.begin`, which has just answered with `first`. */
  startTree(root: NodeBase, first: number, format: Format): this {
    this.start(format);
    this.#takeOver(first);
    this.reader.push(new OpenTree(this, root), 0);
    return this;
  }

  /** Starts on a value, which is not read before the first `write`. */
  startValue(value: unknown, format: Format): void {
    this.start(format);
    this.reader.resumeLater(0, () => readRoot(this.reader, value, "", 0));
  }

  /**
   * Starts on a value that holds no node of this pool, for a caller that takes all the output at
   * once. If one batch and one chunk hold it, it is written now.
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

  /** Whether users' code is running inside this emit. */
  get isReading(): boolean {
    return this.#isReading;
  }

  /**
   * Puts the next chunk into the pool's output, and returns its size. That is 0 at the end,
   * while a source is awaited, when the queue is full, and for an eager batch that gave nothing.
   */
  write(): number {
    if (this.#stage !== Stage.Written && this.#stage !== Stage.Over) return this.#writeOn();
    const size = this.isOver ? 0 : this.#answer;
    this.#stage = Stage.Over;
    return size;
  }

  /** While a source is awaited: as `write`, for the output so far. Call it until it returns 0. */
  flush(): number {
    if (this.#stage === Stage.Writing) this.#onAnswer(this.driver.next(this.reader.tokens));
    else if (this.#stage === Stage.Reading) this.#send(0, 0, true);
    return this.#stage === Stage.Answered ? this.#takeChunk() : 0;
  }

  /** After a failure: as `flush`, for all that was written or read before it. */
  flushAfterFailure(): number {
    if (this.#stage === Stage.Reading) this.#send(0, 0, false);
    if (this.isOver) return 0;
    const hasChunk = this.#stage === Stage.Answered && this.#answer >= 0;
    if (!hasChunk) this.#onAnswer(this.driver.stop(this.reader.tokens));
    return this.#takeChunk();
  }

  /** Ends the emit. If it was not finished, its signal fires and its sources are closed. */
  close(reason?: unknown): Closing | undefined {
    if (this.isOver) return undefined;
    if (this.#isReading) {
      // A running generator cannot be closed, and the batch is still being written to.
      this.#closeLater ??= (): void => void this.close(reason);
      return void this.reader.tokens.markFull();
    }
    const aborter = this.#aborter;
    const frames = [...this.reader.frames];
    this.#reset();
    aborter?.abort(reason);
    return closeFrames(frames, reason);
  }

  // For the reader and its frames.

  get signal(): AbortSignal {
    return (this.#aborter ??= new AbortController()).signal;
  }

  putNode(node: NodeBase, head: number, depth: number): void {
    const { core, reader } = this;
    if (coreOf(node) !== core) core.checkOwned(node);
    if (this.#closeLater || (isList(node) && !inspect(node, Field.Children))) return;
    if (core.overwrites.lostBy(this.#sourceWrites)?.length) this.#refuseIfOverwritten(node);
    reader.tokens.add(head | Token.Placeholder);
    this.writeTree(node, 0);
    const isWritten = this.#stage === Stage.Reading && !this.driver.awaitedLazy();
    if (!isWritten) reader.push(new OpenTree(this, node), depth);
  }

  /** Has the module write the batch, and then a tree: all of it, or what follows its lazy node `after`. */
  writeTree(tree: NodeBase, after: number): void {
    this.#send(handleOf(tree), after, false);
  }

  nextTrackingWrites(source: Source): unknown {
    const own = this.#sourceWrites;
    this.core.overwrites.forget(own);
    this.core.stopInPlaceSets(); // so that each `set` is reported
    own.isInNext = true;
    try {
      return source.next();
    } finally {
      own.isInNext = false;
    }
  }

  /** Throws if a tree that this emit is in the middle of has changed. */
  verify(): void {
    if (this.watcher.hasChanged) throw statusError(Status.DocumentChanged, this.core);
  }

  lazyValue(lazy: number): unknown {
    return this.core.lazyValues.get(lazy);
  }

  /** Goes on from one of `Emitter`'s two beginnings, which was the last call to the module. */
  #takeOver(first: number): void {
    this.core.activeDriver = this.driver;
    this.#isOpen = true;
    this.#onAnswer(first);
  }

  #writeOn(): number {
    const { reader } = this;
    this.core.changes.check();
    this.verify();
    if (this.#stage === Stage.Writing) this.#onAnswer(this.driver.next(reader.tokens));
    while (this.#stage === Stage.Reading) {
      this.#read();
      if (this.#stage !== Stage.Reading) break; // a tree has filled a chunk, or a source has closed us
      if (reader.isWaiting) return 0;
      this.#send(0, 0, this.isEager || !reader.top);
      if (this.#stage === Stage.Reading && this.pace?.shouldPause) return 0;
    }
    if (this.isOver) return 0;
    const size = this.#takeChunk();
    if (size < this.core.bufferBytes && !(this.isEager && reader.top)) this.#reset();
    return size;
  }

  /** Lets the reader fill the batch, which runs users' code. */
  #read(): void {
    const { overwrites } = this.core;
    const outer = overwrites.running;
    overwrites.running = this.#sourceWrites;
    this.#isReading = true;
    try {
      this.reader.run();
    } finally {
      this.#isReading = false;
      overwrites.running = outer;
      this.#closeLater?.();
    }
  }

  #send(tree: number, after: number, flush: boolean): void {
    const { flags, indent } = this.reader.format;
    if (!this.#isOpen) this.driver.open(flags, indent);
    this.#isOpen = true;
    const answer = this.driver.send(this.reader.tokens, tree, after, flush);
    if (answer === Status.StaleNode) this.core.check(answer); // it has not taken the batch
    this.#onAnswer(answer);
  }

  /** The batch must stay as it is until the module has written all of it. */
  #onAnswer(answer: number): void {
    this.#answer = answer;
    this.#stage = answer === Status.Waiting ? Stage.Reading : Stage.Answered;
    if (answer === Status.Waiting) this.reader.tokens.clear();
    else this.reader.tokens.markFull();
  }

  #takeChunk(): number {
    const size = this.core.check(this.#answer);
    this.driver.take(size);
    this.#stage = Stage.Writing;
    return size;
  }

  #refuseIfOverwritten(tree: NodeBase): void {
    const { wasm, overwrites } = this.core;
    const isInTree = (node: object): boolean =>
      wasm.may_adopt(handleOf(node as NodeBase), handleOf(tree)) === Status.Cycle;
    if (!overwrites.lostBy(this.#sourceWrites)!.some(isInTree)) return;
    throw new JemiError(
      "DOCUMENT_CHANGED",
      "Another stream set this template before it was written: share it through pool.each",
    );
  }

  /** However a document ends, this gives back what the emit has of the pool, and makes it as new. */
  #reset(): void {
    const { core, reader } = this;
    this.#stage = Stage.Over;
    this.#isOpen = false;
    this.#aborter = this.#closeLater = this.openLazies = undefined;
    this.driver.release();
    core.changes.forget(this.watcher);
    core.overwrites.forget(this.#sourceWrites);
    core.input.giveBack(reader.tokens);
    reader.end();
  }
}
