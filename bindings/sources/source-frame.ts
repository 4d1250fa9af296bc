// The frames that may wait: for the next item of a source, or for a promise.

import type { Token } from "../../assembly/abi.js";
import { type Closing, ignore } from "../reader/closing.js";
import { ALWAYS, NEVER } from "../reader/node-scopes.js";
import type { Frame, Position, Reader } from "../reader/reader.js";
import { unitsOf } from "../wasm/text.js";
import { discard } from "./open.js";
import { type Receiver, type Source, State } from "./source.js";

/** Turns a source's items into tokens. */
export interface Consumer extends Receiver {
  /** The token that comes before the items. */
  readonly opening: Token;
  /** Whether the source outlives the emit, which then leaves it open when it is closed. */
  readonly keepsSourceOpen?: boolean;
  /** Is called once an item has been written or has failed, and may be called between items too. */
  endItem?(): void;
  finish(): void;
}

/** Starts to read a source, by leaving its frame. Its items may not hold the `container`. */
export function readSource(
  position: Position,
  source: Source,
  consumer: Consumer,
  container = source.value,
): void {
  const { reader, head, depth } = position;
  const { nodeScopes } = reader;
  reader.enter(container, depth);
  if (!source.isCollection) reader.maxCounted = 0;
  reader.job.pace?.enterSource();
  // A sync generator hands each item over when it is asked, unless it was itself awaited.
  if (source.isAsync) nodeScopes.enter(depth, NEVER);
  else if (!source.isCollection && nodeScopes.safeUntil !== NEVER) nodeScopes.enter(depth, ALWAYS);
  reader.tokens.add(head | consumer.opening);
  reader.push(new SourceFrame(reader, source, consumer), depth);
}

/** The one loop that pulls items from a source. */
class SourceFrame implements Frame {
  constructor(
    readonly reader: Reader,
    readonly source: Source,
    readonly consumer: Consumer,
  ) {}

  step(depth: number): void {
    const { reader, source, consumer } = this;
    const { tokens, job } = reader;
    do {
      job.pace?.endItem();
      consumer.endItem?.();
      reader.hasAsyncItem ||= source.isAsync && consumer.count > 0;
      // During a pause, an item that has arrived is still read, but no further one is requested.
      const { state } = source;
      if (state !== State.Busy) {
        if (state !== State.Open) return this.#finish();
        if (job.pace?.shouldPause) return tokens.markFull();
      }
      const { size } = tokens;
      source.pull(reader, depth, consumer);
      if (reader.isWaiting) return;
      const hasAdded = tokens.size !== size || reader.top > depth + 1;
      const turn = job.pace?.turnAfterPull(hasAdded, source.isAsync);
      if (turn) return awaitValue(reader, depth + 1, turn, ignore);
      if (tokens.size + unitsOf(tokens.text) >= job.readAhead) tokens.markFull();
    } while (reader.mayContinue(depth));
  }

  explain(depth: number, isRefused: boolean): void {
    this.source.explain?.(this.reader, depth, isRefused);
  }

  close(reason: unknown, closing: Closing): void {
    this.consumer.endItem?.();
    if (!this.consumer.keepsSourceOpen) this.source.close(reason, closing);
  }

  #finish(): void {
    this.reader.pop();
    this.reader.job.pace?.leaveSource();
    this.consumer.finish();
  }
}

/** Leaves a frame that waits for a promise, and then calls `use` with its value. */
export function awaitValue(
  reader: Reader,
  depth: number,
  thenable: unknown,
  use: (value: unknown) => void,
): void {
  let promise: Promise<unknown> | undefined;
  function step(): void {
    if (!promise) return reader.waitFor((promise = Promise.resolve(thenable)));
    reader.pop();
    reader.nodeScopes.enter(depth, NEVER);
    use(reader.takeAnswer());
  }
  /** The promise may still resolve to an open source, which must then be closed. */
  function close(reason: unknown, closing: Closing): void {
    discard(promise ?? thenable, reason, closing, true);
  }
  reader.push({ step, close }, depth);
}
