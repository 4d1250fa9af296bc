// Has a reader read the items of `batches` as lines, and notes each in the queue. The emit does not
// own the source, so after a dropped item a new emit can continue with it.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import type { Reader } from "../reader/reader.js";
import { openSource } from "../sources/source-frame.js";
import type { Source } from "../sources/source.js";
import { readChild, readSourceItem } from "../values/containers.js";
import { SlowPath } from "../values/slow-path.js";
import type { ItemQueue } from "./item-queue.js";

export type LinesOf = (item: unknown) => unknown;

/** The reader's depths for the list, for an item, and for a line of `linesOf`. */
const [LIST_DEPTH, ITEM_DEPTH, LINE_DEPTH] = [0, 1, 2];

export class Intake {
  readonly #source: Source;
  readonly #queue: ItemQueue;
  readonly #linesOf: LinesOf | undefined;

  constructor(source: Source, queue: ItemQueue, linesOf: LinesOf | undefined) {
    this.#source = source;
    this.#queue = queue;
    this.#linesOf = linesOf;
  }

  /** Makes a reader that has just begun read the remaining items. */
  startOn(reader: Reader): void {
    openSource(new SlowPath(reader, "", reader.tokens.keys.unlisted, LIST_DEPTH), this.#source, {
      opening: Token.OpenArray,
      keepsSourceOpen: true,
      take: (item, index) => this.#readItem(reader, item, index),
      finish: () => reader.tokens.add(Token.CloseArray),
    });
  }

  /**
   * Gives `take` the items that a closed source has handed over but that were never read: the rest
   * of a page, and an answer that has come since. `reader` is the one that asked for that answer.
   */
  takeRest(reader: Reader, take: (item: unknown) => void): void {
    const source = this.#source;
    try {
      while (source.holdsItems || (source.isBusy && !reader.isWaiting))
        source.pull(reader, LIST_DEPTH, { take });
    } catch {
      // The run has ended already, and a source that fails has no more items to account for.
    }
  }

  #readItem(reader: Reader, item: unknown, index: number): void {
    this.#queue.addItem(item);
    if (this.#linesOf) return this.#readGroup(reader, item, index);
    readSourceItem(reader, this.#source, index, item, reader.tokens.keys.unlisted, ITEM_DEPTH);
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
