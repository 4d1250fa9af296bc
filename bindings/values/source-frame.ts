// Frames that take their content from a source, an item at a time.

import type { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { unitsOf } from "../wasm/text.js";
import type { Frame, Reader } from "./reader.js";
import type { Closing, Source } from "./source.js";
import { discard } from "./wrapper.js";

export abstract class SourceFrame implements Frame {
  /** The token that comes before the items. */
  abstract readonly opening: Token;
  /** A source that has ended or thrown is not closed. */
  #isOpen = true;
  #count = 0;
  /** Whether an item may be a template that the source has set. */
  protected mayGiveTemplates = false;

  constructor(readonly source: Source) {}

  /** What must not come again among the items, since that would be a cycle. */
  get container(): object {
    return this.source.value;
  }

  protected abstract take(reader: Reader, item: unknown, index: number, depth: number): void;
  protected abstract finish(reader: Reader, depth: number): void;

  step(reader: Reader, depth: number): void {
    const { source } = this;
    const { batch, job } = reader;
    const { pace } = job;
    do {
      pace?.endItem();
      // What has arrived is read at once, but nothing more is asked for.
      if (pace?.isFull && !source.isBusy) return batch.seal();
      let result;
      try {
        if (source.isAsync && !source.isBusy) return this.#ask(reader);
        source.isBusy = false;
        result = (source.isAsync ? reader.takeAnswer() : source.next()) as IteratorResult<unknown>;
      } catch (error) {
        this.#end();
        throw error;
      }
      if (typeof result !== "object" || !result) {
        throw reader.error("WRONG_TYPE", `An iterator gave ${describe(result)} as a result`, depth);
      }
      if (result.done) {
        this.#end();
        pace?.leaveSource();
        return this.finish(reader, depth);
      }
      reader.hasAsyncItem ||= source.isAsync;
      this.take(reader, result.value, this.#count++, depth);
      if (batch.size + unitsOf(batch.text) >= job.readAhead) batch.seal();
    } while (reader.mayGoOn(depth));
  }

  close(reason: unknown, closing: Closing): void {
    if (this.#isOpen) closing.run(() => this.source.close(reason), this.source.isBusy);
  }

  #ask(reader: Reader): void {
    const { source } = this;
    const { job } = reader;
    const promise = this.mayGiveTemplates ? job.askForTemplate!(source) : source.next();
    source.isBusy = true;
    reader.waitFor(promise);
  }

  #end(): void {
    this.#isOpen = false;
    this.source.release();
  }
}

/** Waits for a promise, and lets `use` read its value in the frame's place. */
export class PromiseFrame implements Frame {
  #promise: Promise<unknown> | undefined;

  constructor(
    readonly thenable: PromiseLike<unknown>,
    readonly use: (value: unknown) => void,
  ) {}

  step(reader: Reader): void {
    if (!this.#promise) return reader.waitFor((this.#promise = Promise.resolve(this.thenable)));
    reader.pop();
    this.use(reader.takeAnswer());
  }

  /** What comes too late may be a source that is open. */
  close(reason: unknown, closing: Closing): void {
    closing.run(() => discard(this.#promise ?? this.thenable, reason, true));
  }
}
