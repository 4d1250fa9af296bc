// The frames that may wait: for the next item of a source, or for a promise.

import type { Token } from "../../assembly/abi.js";
import type { Closing } from "../reader/closing.js";
import type { Frame, Reader, Position } from "../reader/reader.js";
import { MUST_WAIT } from "../wasm/statuses.js";
import { unitsOf } from "../wasm/text.js";
import type { Receiver, Source } from "./source.js";
import { discard } from "./wrapper.js";

/** Turns a source's items into tokens. */
interface Consumer extends Receiver {
  /** The token that comes before the items. */
  readonly opening: Token;
  /** Whether the source outlives the emit, which then leaves it open when it is closed. */
  readonly keepsSourceOpen?: boolean;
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
  reader.push(new SourceFrame(reader, reader.job.replay?.(source) ?? source, consumer), depth);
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
      reader.hasAsyncItem ||= source.isAsync && source.count > 0;
      // During a pause, an item that has arrived is still read, but no further one is requested.
      if (!source.isBusy) {
        if (source.isOver) return this.#finish();
        if (job.pace?.shouldPause) return tokens.markFull();
      }
      source.pull(reader, depth, consumer);
      if (reader.isWaiting) return;
      if (tokens.size + unitsOf(tokens.text) >= job.readAhead) tokens.markFull();
    } while (reader.mayContinue(depth));
  }

  close(reason: unknown, closing: Closing): void {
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
