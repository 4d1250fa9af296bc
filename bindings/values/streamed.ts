// Frames that take their content from a source, an item at a time.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import type { Key } from "../wasm/keys.js";
import { isHighSurrogate } from "../wasm/text.js";
import { TextFrame } from "./pieces.js";
import { Frame, type Reading } from "./reader.js";
import { type Closing, type Source, discard } from "./source.js";
import { countOf, isBytes, stillHolds, viewOf } from "./typed-arrays.js";
import type { Fill } from "./wrappers.js";

export abstract class SourceFrame extends Frame {
  /** A source that has ended or thrown is not closed. */
  #isOpen = true;
  #count = 0;
  /** Whether an item may be a template that the source has set. */
  protected mayLend = false;

  constructor(readonly source: Source) {
    super();
  }

  protected abstract take(reading: Reading, item: unknown, index: number, depth: number): void;
  protected abstract finish(reading: Reading, depth: number): void;

  step(reading: Reading, depth: number): void {
    const { source } = this;
    const { batch, job } = reading;
    do {
      let result;
      try {
        if (source.isAsync && !source.isBusy) {
          const promise = this.mayLend && job.ask ? job.ask(source) : source.next();
          source.isBusy = true;
          return reading.waitFor(promise);
        }
        source.isBusy = false;
        result = (source.isAsync ? reading.takeAnswer() : source.next()) as IteratorResult<unknown>;
      } catch (error) {
        this.#end();
        throw error;
      }
      if (typeof result !== "object" || !result) {
        return reading.fail(
          "WRONG_TYPE",
          `An iterator gave ${describe(result)} as a result`,
          depth,
        );
      }
      if (result.done) {
        this.#end();
        return this.finish(reading, depth);
      }
      this.take(reading, result.value, this.#count++, depth);
      if (batch.size + batch.text.length >= job.readAhead) batch.seal();
    } while (reading.mayGoOn(depth));
  }

  override close(reason: unknown, closing: Closing): void {
    if (this.#isOpen) closing.run(() => this.source.close(reason), this.source.isBusy);
  }

  #end(): void {
    this.#isOpen = false;
    this.source.release();
  }
}

export class ItemsFrame extends SourceFrame {
  protected override mayLend = true;

  constructor(
    source: Source,
    readonly key: Key,
  ) {
    super(source);
  }

  protected take(reading: Reading, item: unknown, index: number, depth: number): void {
    this.name = index;
    reading.read(this.source.value, index, item, this.key, depth + 1);
  }

  protected finish(reading: Reading): void {
    reading.leave(Token.CloseArray);
  }
}

/** The items of `pool.each`. An emit does not pause inside one. */
export class EachFrame extends ItemsFrame {
  protected override mayLend = false;

  constructor(
    source: Source,
    key: Key,
    readonly fill: Fill,
  ) {
    super(source, key);
  }

  override step(reading: Reading, depth: number): void {
    if (reading.job.isAhead) reading.batch.seal();
    else super.step(reading, depth);
  }

  protected override take(reading: Reading, item: unknown, index: number, depth: number): void {
    const { fill } = this;
    const filled = fill(item, index);
    if (!(filled instanceof Promise)) return super.take(reading, filled, index, depth);
    this.name = index;
    reading.fail("WRONG_TYPE", "`fill` must be synchronous: await in the source", depth + 1);
  }
}

/** A Map, or the pairs of `asObject`. */
export class PairsFrame extends SourceFrame {
  protected override mayLend = true;

  protected take(reading: Reading, pair: unknown, index: number, depth: number): void {
    this.name = index;
    if (!Array.isArray(pair)) {
      return reading.fail(
        "WRONG_TYPE",
        `Expected [key, value], but got ${describe(pair)}`,
        depth + 1,
      );
    }
    const key: unknown = pair[0];
    if (!["string", "number", "bigint", "boolean"].includes(typeof key)) {
      const message = `A key must be a string, number, bigint or boolean, but got ${describe(key)}`;
      return reading.fail("WRONG_TYPE", message, depth + 1);
    }
    const name = (this.name = String(key));
    if (reading.job.rules.keyList?.has(name) === false) return;
    reading.read(this.source.value, name, pair[1], reading.batch.keys.unlisted, depth + 1);
  }

  protected finish(reading: Reading): void {
    reading.leave(Token.CloseObject);
  }
}

/** So much of a piece of bytes is decoded at a time, however large it is. */
const DECODED_BYTES = 16384;

/** The pieces of `asString`. */
export class StringFrame extends SourceFrame {
  #decoder: TextDecoder | undefined;
  /** What is left of the current piece of bytes. */
  #bytes: Uint8Array | undefined;
  /** A high surrogate that ended the last piece, and may pair with the start of the next. */
  #held = "";

  override step(reading: Reading, depth: number): void {
    if (this.#bytes) this.#decode(reading, this.#bytes, this.#bytes.length || 1, depth);
    else super.step(reading, depth);
  }

  protected take(reading: Reading, piece: unknown, index: number, depth: number): void {
    this.name = index;
    if (typeof piece === "string") {
      if (piece && this.#endBytes(reading, depth)) this.#put(reading, piece, depth);
    } else if (isBytes(piece)) {
      this.#decode(reading, piece, countOf(piece), depth);
    } else {
      const message = `A piece must be a string or a Uint8Array, but got ${describe(piece)}`;
      reading.fail("WRONG_TYPE", message, depth);
    }
  }

  protected finish(reading: Reading, depth: number): void {
    if (this.#endBytes(reading, depth))
      reading.push(new TextFrame(Token.String, this.#held), depth);
  }

  #decode(reading: Reading, bytes: Uint8Array, size: number, depth: number): void {
    if (!stillHolds(bytes, size)) return reading.fail("WRONG_TYPE", "A piece was detached", depth);
    this.#decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    const part = Math.min(size, DECODED_BYTES);
    this.#bytes = part < size ? viewOf(bytes, part, size - part) : undefined;
    const text = this.#tryDecoding(reading, depth, viewOf(bytes, 0, part));
    // The frame must be stepped again for the rest, before the source is asked.
    if (text !== undefined && (text || this.#bytes)) this.#put(reading, text, depth);
  }

  /** Returns whether the bytes so far end between characters. */
  #endBytes(reading: Reading, depth: number): boolean {
    return !this.#decoder || this.#tryDecoding(reading, depth) !== undefined;
  }

  #tryDecoding(reading: Reading, depth: number, bytes?: Uint8Array): string | undefined {
    try {
      return this.#decoder!.decode(bytes, { stream: bytes !== undefined });
    } catch {
      reading.fail("OUT_OF_RANGE", `The bytes are not UTF-8, by piece ${this.name}`, depth);
      return undefined;
    }
  }

  #put(reading: Reading, piece: string, depth: number): void {
    const text = this.#held + piece;
    const end = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.length - 1 : text.length;
    this.#held = text.slice(end);
    reading.push(new TextFrame(Token.String | Token.More, text.slice(0, end)), depth + 1);
  }
}

/** Waits for a promise, and lets `use` read its value in the frame's place. */
export class PromiseFrame extends Frame {
  #promise: Promise<unknown> | undefined;

  constructor(
    readonly thenable: PromiseLike<unknown>,
    readonly use: (value: unknown) => void,
  ) {
    super();
  }

  step(reading: Reading): void {
    if (!this.#promise) return reading.waitFor((this.#promise = Promise.resolve(this.thenable)));
    reading.pop();
    this.use(reading.takeAnswer());
  }

  /** What comes too late may be a source that is open. */
  override close(reason: unknown, closing: Closing): void {
    closing.run(() => discard(this.#promise ?? this.thenable, reason, true));
  }
}
