// Takes the items of `batches` from their source, and has a reader read them as lines. The emit
// does not own the source, so after a dropped item a new emit can continue with it.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { readChild } from "../values/containers.js";
import type { Reader } from "../values/reader.js";
import type { Closing, Source } from "../values/source.js";
import { typedArrayClass } from "../values/typed-arrays.js";
import { unitsOf } from "../wasm/text.js";
import type { ItemQueue } from "./item-queue.js";

export type LinesOf = (item: unknown) => unknown;

/** The reader's depths for the list, for an item, and for a line of `linesOf`. */
const [LIST_DEPTH, ITEM_DEPTH, LINE_DEPTH] = [0, 1, 2];

export class Intake {
  /** The number of items that the source has given. */
  count = 0;
  /** Whether an async source has been asked for an item, and its answer has not been read yet. */
  isBusy = false;
  readonly #source: Source;
  readonly #queue: ItemQueue;
  readonly #linesOf: LinesOf | undefined;
  readonly #isFloat32: boolean;
  /** Whether the source has ended, failed or been closed. */
  #isOver = false;
  #isInNext = false;
  /**
   * The deferred close, if the source was closed from inside its own `next`. A running generator
   * would throw.
   */
  #closeLater: (() => void) | undefined;

  constructor(source: Source, queue: ItemQueue, linesOf: LinesOf | undefined) {
    this.#source = source;
    this.#queue = queue;
    this.#linesOf = linesOf;
    this.#isFloat32 = typedArrayClass(source.value) === "Float32Array";
  }

  /** Makes a reader that has just begun read the remaining items. */
  startOn(reader: Reader): void {
    reader.enter(this.#source.value, LIST_DEPTH);
    reader.tokens.add(Token.OpenArray);
    reader.push({ step: () => this.#readItems(reader) }, LIST_DEPTH);
  }

  /** Closes the source, unless it has ended. An item that it has already given is still read. */
  close(reason: unknown, closing: Closing): void {
    if (this.#isOver) return;
    this.#isOver = true;
    const close = (): void => closing.run(() => this.#source.close(reason), this.isBusy);
    if (this.#isInNext) this.#closeLater = close;
    else close();
  }

  #readItems(reader: Reader): void {
    const { tokens, job } = reader;
    do {
      if (!this.isBusy) {
        if (this.#isOver) {
          reader.pop();
          return tokens.add(Token.CloseArray);
        }
        if (job.pace!.shouldPause) return tokens.markFull();
      }
      const result = this.#next(reader);
      if (reader.isWaiting) return;
      if (typeof result !== "object" || !result) {
        const message = `An iterator gave ${describe(result)} as a result`;
        throw reader.error("WRONG_TYPE", message, LIST_DEPTH);
      }
      const next = result as IteratorResult<unknown>;
      if (next.done) this.#end();
      else this.#readItem(reader, next.value);
      if (tokens.size + unitsOf(tokens.text) >= job.readAhead) tokens.markFull();
    } while (reader.mayContinue(LIST_DEPTH));
  }

  /**
   * Returns the source's next result. For an async source, one call starts the wait and the next
   * call returns the result.
   */
  #next(reader: Reader): unknown {
    try {
      if (!this.#source.isAsync) return this.#ask();
      if (this.isBusy) {
        this.isBusy = false;
        return reader.takeAnswer();
      }
      return reader.waitFor(this.#ask());
    } catch (error) {
      this.#end();
      throw error;
    }
  }

  #ask(): unknown {
    this.#isInNext = true;
    const result = this.#source.next();
    this.#isInNext = false;
    this.isBusy = this.#source.isAsync;
    this.#closeLater?.();
    return result;
  }

  /** Marks the source as ended. One that has finished or thrown must not be closed. */
  #end(): void {
    this.#isOver = true;
    this.#source.release();
  }

  #readItem(reader: Reader, item: unknown): void {
    const index = this.count++;
    this.#queue.addItem(item);
    if (this.#linesOf) return this.#readGroup(reader, item, index);
    if (this.#isFloat32) return this.#readFloat32(reader, item, index);
    readChild(reader, this.#source, index, item, reader.tokens.keys.unlisted, ITEM_DEPTH);
  }

  /**
   * Reads a Float32Array's item. With a replacer, the slow path needs the array itself as the
   * holder to write a float32.
   */
  #readFloat32(reader: Reader, item: unknown, index: number): void {
    const { tokens, format } = reader;
    if (!format.replacer && Number.isFinite(item)) tokens.addDouble(Token.Float32, item as number);
    else readChild(reader, this.#source.value, index, item, tokens.keys.unlisted, ITEM_DEPTH);
  }

  #readGroup(reader: Reader, item: unknown, index: number): void {
    reader.trail.note(index, ITEM_DEPTH);
    const given = this.#linesOf!.call(undefined, item);
    // A copy, so that the number of lines cannot change while they are read.
    const lines = Array.isArray(given) ? given.slice() : [];
    if (!lines.length) {
      const got = Array.isArray(given) ? "an empty array" : describe(given);
      const message = `\`linesOf\` must give an array of one line or more, but gave ${got}`;
      throw reader.error("WRONG_TYPE", message, ITEM_DEPTH);
    }
    this.#queue.expectLines(lines.length);
    reader.enter(lines, ITEM_DEPTH);
    readLines(reader, lines, 0);
  }
}

/** Reads values as the items of an array that has no brackets, so that each is a line. */
function readLines(reader: Reader, lines: unknown[], index: number): void {
  for (; reader.mayContinue(ITEM_DEPTH); index++) {
    if (index === lines.length) return;
    readChild(reader, lines, index, lines[index], reader.tokens.keys.unlisted, LINE_DEPTH);
  }
  reader.resumeLater(ITEM_DEPTH, readLines.bind(null, reader, lines, index));
}
