// The frames that may wait: for the next item of a source, or for a promise.

import type { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { MUST_WAIT } from "../wasm/statuses.js";
import { unitsOf } from "../wasm/text.js";
import type { Frame, Reader, Position } from "./reader.js";
import type { Closing, Source } from "./source.js";
import { discard } from "./wrapper.js";

/** Turns a source's items into tokens. */
export interface Consumer {
  /** The token that comes before the items. */
  readonly opening: Token;
  /**
   * Whether the items go through `fill`. Its results may then hold the source without a cycle, and
   * the source sets no nodes.
   */
  readonly isFilled?: boolean;
  take(item: unknown, index: number): void;
  finish(): void;
}

export function openSource(position: Position, source: Source, consumer: Consumer): void {
  const { reader, head, depth } = position;
  if (source.refusal || (source.isAsync && !reader.canWait))
    throw position.error("WRONG_TYPE", source.refusal ?? MUST_WAIT);
  reader.enter(consumer.isFilled ? consumer : source.value, depth);
  reader.mayBeEndless ||= !source.isFinite;
  reader.job.pace?.enterSource();
  reader.tokens.add(head | consumer.opening);
  reader.push(new SourceFrame(reader, source, consumer), depth);
}

class SourceFrame implements Frame {
  /** Whether a call of `next` is pending, or its answer is unread. */
  #isBusy = false;
  #count = 0;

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
      reader.hasAsyncItem ||= source.isAsync && this.#count > 0;
      // During a pause, an item that has arrived is still read, but no further one is requested.
      if (job.pace?.shouldPause && !this.#isBusy) return tokens.markFull();
      let result;
      try {
        if (source.isAsync && !this.#isBusy) return this.#ask();
        this.#isBusy = false;
        result = (source.isAsync ? reader.takeAnswer() : source.next()) as IteratorResult<unknown>;
      } catch (error) {
        this.#end();
        throw error;
      }
      if (typeof result !== "object" || !result)
        throw reader.error("WRONG_TYPE", `An iterator gave ${describe(result)} as a result`, depth);
      if (result.done) {
        this.#end();
        return consumer.finish();
      }
      consumer.take(result.value, this.#count++);
      if (tokens.size + unitsOf(tokens.text) >= job.readAhead) tokens.markFull();
    } while (reader.mayContinue(depth));
  }

  close(reason: unknown, closing: Closing): void {
    closing.run(() => this.source.close(reason), this.#isBusy);
  }

  #ask(): void {
    const { reader, source } = this;
    const promise = this.consumer.isFilled ? source.next() : reader.job.nextTrackingWrites!(source);
    this.#isBusy = true;
    reader.waitFor(promise);
  }

  /** Removes the frame. A source that has finished or thrown must not be closed. */
  #end(): void {
    this.reader.pop();
    this.reader.job.pace?.leaveSource();
    this.source.release();
  }
}

/** Leaves a frame that waits for a promise, and then calls `use` with its value. */
export function awaitValue(
  { reader, depth }: Position,
  thenable: unknown,
  use: (value: unknown) => void,
): void {
  let promise: Promise<unknown> | undefined;
  function step(): void {
    if (!promise) return reader.waitFor((promise = Promise.resolve(thenable)));
    reader.pop();
    use(reader.takeAnswer());
  }
  /** The promise may still resolve to an open source, which must then be closed. */
  function close(reason: unknown, closing: Closing): void {
    closing.run(() => discard(promise ?? thenable, reason, true));
  }
  reader.push({ step, close }, depth);
}
