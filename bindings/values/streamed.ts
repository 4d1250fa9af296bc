// Frames that take their content from a source, an item at a time.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { refOf } from "../wasm/core.js";
import { Decoder } from "../wasm/decoder.js";
import type { Key } from "../wasm/keys.js";
import { NodeBase } from "../wasm/node-ref.js";
import { isHighSurrogate, unitsOf } from "../wasm/text.js";
import { readValue } from "./any-value.js";
import { isKey } from "./json-rules.js";
import { TextFrame } from "./pieces.js";
import type { Frame, Pace, Reader } from "./reader.js";
import { type Closing, type Source, discard } from "./source.js";
import { bytesOf, countOf, stillHolds, viewOf } from "./typed-arrays.js";

export type Fill = (item: unknown, index: number) => unknown;

export abstract class SourceFrame implements Frame {
  /** The token that comes before the items. */
  abstract readonly opening: Token;
  /** A source that has ended or thrown is not closed. */
  #isOpen = true;
  #count = 0;
  /** Whether an item may be a template that the source has set. */
  protected mayGiveTemplates = false;
  /** The emit's pace where this source was entered. */
  #wasInResult = false;
  #heldUntil = 0;

  constructor(readonly source: Source) {}

  /** Call when the source is entered. */
  enter(pace: Pace): void {
    this.#wasInResult = pace.isInResult;
    this.#heldUntil = pace.heldUntil;
  }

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
      if (pace) this.#setPace(pace, false);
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
        if (pace) this.#setPace(pace, this.#wasInResult);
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

  #setPace(pace: Pace, isInResult: boolean): void {
    pace.isInResult = isInResult;
    pace.heldUntil = this.#heldUntil;
  }

  #end(): void {
    this.#isOpen = false;
    this.source.release();
  }
}

export class ItemsFrame extends SourceFrame {
  readonly opening = Token.OpenArray;
  protected override mayGiveTemplates = true;

  constructor(
    source: Source,
    readonly key: Key,
  ) {
    super(source);
  }

  protected take(reader: Reader, item: unknown, index: number, depth: number): void {
    readValue(reader, this.source, index, item, this.key, depth + 1);
  }

  protected finish(reader: Reader): void {
    reader.leave(Token.CloseArray);
  }
}

/** The items of `pool.each`. An emit does not pause inside one. */
export class EachFrame extends ItemsFrame {
  protected override mayGiveTemplates = false;

  constructor(
    source: Source,
    key: Key,
    readonly fill: Fill,
  ) {
    super(source, key);
  }

  /** A result is not inside the source, and so may hold it. */
  override get container(): object {
    return this;
  }

  protected override take(reader: Reader, item: unknown, index: number, depth: number): void {
    const { fill } = this;
    const result = fill(item, index);
    reader.trail.note(index, depth + 1);
    reader.job.pace?.enterResult();
    if (result instanceof NodeBase) reader.putNode(refOf(result), 0, depth + 1);
    else if (!(result instanceof Promise)) super.take(reader, result, index, depth);
    else
      throw reader.error(
        "WRONG_TYPE",
        "`fill` must be synchronous: await in the source",
        depth + 1,
      );
  }
}

/** A Map, or the pairs of `asObject`. */
export class PairsFrame extends SourceFrame {
  readonly opening = Token.OpenObject;
  protected override mayGiveTemplates = true;

  protected take(reader: Reader, pair: unknown, index: number, depth: number): void {
    reader.trail.note(index, depth + 1);
    if (!Array.isArray(pair)) {
      throw reader.error(
        "WRONG_TYPE",
        `Expected [key, value], but got ${describe(pair)}`,
        depth + 1,
      );
    }
    const key: unknown = pair[0];
    if (!isKey(key)) {
      const message = `A key must be a string, number, bigint or boolean, but got ${describe(key)}`;
      throw reader.error("WRONG_TYPE", message, depth + 1);
    }
    const name = String(key);
    if (reader.format.keyList?.has(name) === false) return;
    readValue(reader, this.source, name, pair[1], reader.batch.keys.unlisted, depth + 1);
  }

  protected finish(reader: Reader): void {
    reader.leave(Token.CloseObject);
  }
}

/** So much of a piece of bytes is decoded at a time, however large it is. */
const DECODED_BYTES = 16384;

/** The pieces of `asString`. */
export class StringFrame extends SourceFrame {
  readonly opening = Token.String | Token.More;
  readonly #decoder = new Decoder();
  /** What is left of the current piece of bytes. */
  #bytes: Uint8Array | undefined;
  /** A high surrogate that ended the last piece, and may pair with the start of the next. */
  #held = "";
  #index = 0;

  override step(reader: Reader, depth: number): void {
    if (this.#bytes) this.#decode(reader, this.#bytes, this.#bytes.length || 1, depth);
    else super.step(reader, depth);
  }

  protected take(reader: Reader, piece: unknown, index: number, depth: number): void {
    this.#index = index;
    if (typeof piece === "string") {
      if (!piece) return;
      this.#endBytes(reader, depth);
      return this.#put(reader, piece, depth);
    }
    const bytes = bytesOf(piece);
    if (bytes) return this.#decode(reader, bytes, countOf(bytes), depth);
    throw reader.error(
      "WRONG_TYPE",
      `A piece must be a string or bytes, but got ${describe(piece)}`,
      depth,
    );
  }

  protected finish(reader: Reader, depth: number): void {
    this.#endBytes(reader, depth);
    reader.push(new TextFrame(Token.String | Token.Continued, this.#held), depth);
  }

  #decode(reader: Reader, bytes: Uint8Array, size: number, depth: number): void {
    if (!stillHolds(bytes, size)) throw reader.error("WRONG_TYPE", "A piece was detached", depth);
    const part = Math.min(size, DECODED_BYTES);
    this.#bytes = part < size ? viewOf(bytes, part, size - part) : undefined;
    let text;
    try {
      text = this.#decoder.decode(viewOf(bytes, 0, part).slice()); // browsers decode no shared memory
    } catch {
      throw this.#refusal(reader, depth);
    }
    // The frame must be stepped again for the rest, before the source is asked.
    if (text || this.#bytes) this.#put(reader, text, depth);
  }

  #endBytes(reader: Reader, depth: number): void {
    if (!this.#decoder.isBetweenCharacters) throw this.#refusal(reader, depth);
  }

  #refusal(reader: Reader, depth: number): Error {
    return reader.error("OUT_OF_RANGE", `The bytes are not UTF-8, by piece ${this.#index}`, depth);
  }

  #put(reader: Reader, piece: string, depth: number): void {
    const text = this.#held + piece;
    const end = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.length - 1 : text.length;
    this.#held = text.slice(end);
    const head = Token.String | Token.Continued | Token.More;
    reader.push(new TextFrame(head, text.slice(0, end)), depth + 1);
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
