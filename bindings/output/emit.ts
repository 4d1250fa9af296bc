// An emit that takes more than one chunk, or reads plain values. It goes back and forth
// between the reader, which fills a batch, and the module, which writes it.

import { Field, Gauge, Kind, Status, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import { Reader } from "../values/reader.js";
import type { Job } from "../values/reader.js";
import { Closing, type Source } from "../values/source.js";
import type { Batch } from "../wasm/batch.js";
import type { Core, NodeRef } from "../wasm/core.js";
import { Borrower } from "../wasm/shared-sets.js";
import { Seat } from "../wasm/emitter.js";
import type { Format } from "./format.js";
import { Inside, Level, countChange, whereIs } from "./levels.js";

/** How much of a source inside a result of `fill` is written ahead before the emit may pause after all. */
const MOST_HELD_BYTES = 1 << 20;

const enum Stage {
  /** The module has not heard of this emit yet. */
  Unopened,
  /** The module has answered, and the answer is still to be handed on. */
  Answered,
  /** The module gave a full chunk, and may have more. */
  Writing,
  /** The module has written all that it was given. */
  Waiting,
  Over,
}

/**
 * Starts to emit a tree and returns the module's first answer. A size below
 * `bufferBytes` is the whole output; anything else goes to `Emit.followTree`.
 */
export function begin(root: NodeRef, flags: number, indent: string): number {
  const { core } = root;
  core.claim();
  countChange(root);
  return core.wasm.emit(root.id, flags, indent ? core.writeInput(indent) : 0);
}

export class Emit implements Job {
  hasSources = false;
  /** Whether JSON has no text for the top-level value. */
  isOmitted = false;
  readonly readAhead: number;
  readonly #seat = new Seat();
  /** Set by `followTree` or `followValue`. */
  #levels!: Level[];
  #stage = Stage.Unopened;
  #answer = 0;
  #batch: Batch | undefined;
  /** The value that the top level's reader is to start on, in a box. */
  #unread: [unknown] | undefined;
  /** The node that follows the batch's tokens. */
  #tree: NodeRef | undefined;
  /** Chunks that were made ahead of the consumer, to finish a result of `fill`. */
  #backlog: Bytes[] | undefined;
  #borrower: Borrower | undefined;
  #aborter: AbortController | undefined;
  /** Whether users' code is running inside this emit; and if that code closed it, why. */
  #isReading = false;
  #closeLater: [unknown] | undefined;

  /** `mayPause` says that users' code can run between chunks. */
  constructor(
    readonly core: Core,
    readonly rules: Format,
    readonly mayPause: boolean,
    readonly wake: (() => void) | undefined = undefined,
  ) {
    this.readAhead = core.bufferBytes;
  }

  /** Takes over from `begin`. */
  followTree(root: NodeRef, first: number): this {
    this.#levels = [new Level(root)];
    this.core.claim(this.#seat);
    this.#answer = this.#note(first);
    this.#stage = Stage.Answered;
    return this;
  }

  followValue(value: unknown): this {
    const level = new Level();
    this.#levels = [level];
    this.#openReader(level, value);
    return this;
  }

  get isOver(): boolean {
    return this.#stage === Stage.Over && !this.#backlog?.length;
  }

  get isReading(): boolean {
    return this.#isReading;
  }

  /** Whether a change to a node could end it. */
  get hasTrees(): boolean {
    return this.#levels.some((level) => level.tree);
  }

  /** The next chunk, valid until the pool's next call. There is none at the end, or while a source is awaited. */
  next(): Bytes | undefined {
    if (this.#backlog?.length) return this.#backlog.shift();
    let chunk = this.#produce();
    while (chunk && this.#mustNotPause()) {
      (this.#backlog ??= []).push(chunk.slice());
      chunk = this.#produce();
    }
    if (!this.#backlog?.length) return chunk;
    if (chunk) this.#backlog.push(chunk.slice());
    return this.#backlog.shift();
  }

  /** After `next` has stopped to wait, or a source has thrown: copies of all the output so far. */
  flush(): Bytes[] {
    const { core } = this;
    const chunks = this.#backlog?.splice(0) ?? [];
    if (this.#stage !== Stage.Waiting && this.#stage !== Stage.Unopened) return chunks;
    this.#verify();
    for (let size = this.#send(0, 0, true); size; size = this.#note(core.wasm.emit_flush())) {
      chunks.push(core.output.of(core.check(size)).slice());
      if (size < core.bufferBytes) break;
    }
    this.batch.clear();
    this.#stage = Stage.Waiting;
    return chunks;
  }

  /** Ends the emit. If it was not finished, its signal fires and its sources are closed. */
  close(reason?: unknown): Closing | undefined {
    this.#backlog = undefined;
    if (this.#isReading) {
      // A running generator cannot be closed, and the batch is still being written to.
      this.#closeLater ??= [reason];
      this.batch.seal();
      return undefined;
    }
    const wasOver = this.#stage === Stage.Over;
    this.#end();
    if (wasOver) return undefined;
    const closing = new Closing();
    this.#aborter?.abort(reason);
    for (const level of this.#levels.splice(0).reverse()) level.reader?.close(reason, closing);
    return closing;
  }

  // For the reader.

  get batch(): Batch {
    return (this.#batch ??= this.core.input.take());
  }

  get isAhead(): boolean {
    return !!this.#backlog?.length && !this.#mustNotPause();
  }

  get signal(): AbortSignal {
    return (this.#aborter ??= new AbortController()).signal;
  }

  putNode(ref: NodeRef, head: number): void {
    const { batch, core } = this;
    core.own(ref);
    if (ref.type === Kind.List && !ref.inspect(Field.Children)) return;
    if (this.#borrower?.values?.size) this.#refuseIfOverwritten(ref, this.#borrower);
    batch.add(head | Token.Raw); // only its separator and key
    batch.seal();
    this.#tree = ref;
  }

  ask(source: Source): unknown {
    const borrower = this.#borrower!;
    this.core.loans.settle(borrower);
    this.core.epoch++; // so that each `set` is reported
    borrower.isAsking = true;
    try {
      return source.next();
    } finally {
      borrower.isAsking = false;
    }
  }

  /** The value that a lazy node stands for. */
  protected lazyValue(lazy: number): unknown {
    return this.core.sources.get(lazy);
  }

  #produce(): Bytes | undefined {
    if (this.#stage === Stage.Over) return undefined;
    const { core } = this;
    let answer: number = Status.Waiting;
    if (this.#stage === Stage.Answered) {
      answer = this.#follow(this.#answer);
    } else {
      this.#verify();
      if (this.#stage === Stage.Writing) answer = this.#follow(this.#resume());
    }
    while (answer === Status.Waiting) {
      if (this.isAhead || !this.#read()) return undefined;
      answer = this.#follow(this.#feed());
    }
    if (core.check(answer) < core.bufferBytes) this.#finish();
    return answer ? core.output.of(answer) : undefined;
  }

  /** Moves the levels on by the module's answer. */
  #follow(answer: number): number {
    const level = this.#levels.at(-1);
    if (answer !== Status.Waiting) {
      this.#stage = Stage.Writing;
      if (level?.tree) this.core.epoch++; // the module now watches it
      return answer;
    }
    this.#stage = Stage.Waiting;
    this.#batch?.clear();
    if (level && !level.reader) {
      const lazy = this.core.wasm.gauge(Gauge.Lazy);
      if (lazy) this.#openLazy(level, lazy);
      else this.#levels.pop();
    }
    return answer;
  }

  #openLazy(level: Level, lazy: number): void {
    this.core.epoch++;
    if (this.#levels.some((other) => other.lazy === lazy)) {
      const holder = this.#levels.at(-2)!.reader!;
      throw holder.errorAt("CYCLE", "A lazy value contains its own node: break the cycle");
    }
    level.lazy = lazy;
    this.#openReader(level, this.lazyValue(lazy));
  }

  #openReader(level: Level, value: unknown): void {
    level.reader = new Reader(this);
    this.#unread = [value];
  }

  /** Lets the top reader fill the batch, which runs users' code. Returns whether to feed it. */
  #read(): boolean {
    const reader = this.#levels.at(-1)?.reader;
    if (!reader) return true;
    const { loans } = this.core;
    const outer = loans.running;
    const unread = this.#unread;
    this.#unread = undefined;
    loans.running = this.#borrower ??= new Borrower();
    this.#isReading = true;
    try {
      if (unread) reader.start(unread[0], "");
      else reader.run();
    } finally {
      this.#isReading = false;
      loans.running = outer;
      if (this.#closeLater) this.close(this.#closeLater[0]);
    }
    return !reader.isWaiting && this.#stage !== Stage.Over;
  }

  /** Gives the module the batch, and the tree or the rest of a tree that follows it. */
  #feed(): number {
    const levels = this.#levels;
    const level = levels.at(-1);
    const tree = this.#tree;
    if (tree) {
      this.#tree = undefined;
      countChange(tree);
      const answer = this.#send(tree.id, 0, false);
      const isWritten = answer === Status.Waiting && !this.core.wasm.gauge(Gauge.Lazy);
      if (!isWritten) levels.push(new Level(tree));
      return answer;
    }
    if (!level) return this.#send(0, 0, true);
    if (!level.reader!.isDone) return this.#send(0, 0, false);
    if (!level.tree) {
      this.isOmitted = level.reader!.isOmitted;
      levels.pop();
      return this.#send(0, 0, true);
    }
    level.verify();
    const { lazy } = level;
    level.lazy = 0;
    level.reader = undefined;
    return this.#send(level.tree.id, lazy, false);
  }

  #send(tree: number, after: number, flush: boolean): number {
    const { core, batch } = this;
    const { wasm, input } = core;
    core.claim(this.#seat);
    if (this.#stage === Stage.Unopened) {
      const { flags, indent } = this.rules;
      wasm.emit_open(flags, indent ? core.writeInput(indent) : 0);
    }
    const textBytes = input.load(batch);
    return this.#note(
      wasm.emit_batch(input.address, batch.size, textBytes, tree, after, flush ? 1 : 0),
    );
  }

  /** Takes the module back after a pause, in which anything may have happened. */
  #resume(): number {
    const { core } = this;
    core.claim(this.#seat);
    if (this.#batch && !core.input.isIntact) core.input.load(this.#batch);
    return this.#note(core.wasm.emit_next());
  }

  #verify(): void {
    for (let index = 0; index < this.#levels.length; index++) this.#levels[index]!.verify();
  }

  #note(answer: number): number {
    this.#seat.note(this.core.bytes, answer);
    return answer;
  }

  #mustNotPause(): boolean {
    if (!this.mayPause || !this.hasSources) return false;
    const inside = whereIs(this.#levels);
    if (inside !== Inside.FilledSource) return inside === Inside.Filled;
    return (this.#backlog?.length ?? 0) * Math.max(this.core.bufferBytes, 64) < MOST_HELD_BYTES;
  }

  #refuseIfOverwritten(tree: NodeRef, borrower: Borrower): void {
    const { wasm, loans } = this.core;
    const isInTree = (node: object): boolean =>
      wasm.may_adopt((node as NodeRef).id, tree.id) === Status.Cycle;
    if (!loans.lostBy(borrower).some(isInTree)) return;
    throw new JemiError(
      "DOCUMENT_CHANGED",
      "Another stream set this template before it was written: share it through pool.each",
    );
  }

  #finish(): void {
    while (this.#levels.pop());
    this.#end();
  }

  #end(): void {
    const { core } = this;
    this.#stage = Stage.Over;
    core.release(this.#seat);
    if (this.#borrower) core.loans.settle(this.#borrower);
    if (this.#batch) core.input.giveBack(this.#batch);
    this.#batch = this.#tree = this.#unread = undefined;
  }
}
