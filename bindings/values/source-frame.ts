// The frames that wait: for a source, an item at a time, or for a promise.

import type { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { MUST_WAIT } from "../wasm/statuses.js";
import { unitsOf } from "../wasm/text.js";
import type { Frame, Reader, Position } from "./reader.js";
import type { Closing, Source } from "./source.js";
import { discard } from "./wrapper.js";

/** What is made of a source's items. */
export interface Consumer {
  /** The token that comes before them. */
  readonly opening: Token;
  /** They are the results of `fill`, which are not inside the source, and which no source has set. */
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
  /** Whether a `next` has yet to answer. */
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
      // What has arrived is read at once, but nothing more is asked for.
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

  /** A source that has ended or thrown is not closed. */
  #end(): void {
    this.reader.pop();
    this.reader.job.pace?.leaveSource();
    this.source.release();
  }
}

/** Waits for a promise, and lets `use` read its value in the frame's place. */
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
  /** What comes too late may be a source that is open. */
  function close(reason: unknown, closing: Closing): void {
    closing.run(() => discard(promise ?? thenable, reason, true));
  }
  reader.push({ step, close }, depth);
}
