// Has a reader read the items of `batches` as lines, and notes each in the queue. The emit does not
// own the source, so after a dropped item a new emit can continue with it.

import { Token } from "../../assembly/abi.js";
import { JemiError, describe } from "../errors.js";
import type { Format } from "../reader/format.js";
import type { Reader } from "../reader/reader.js";
import { type Consumer, readSource } from "../sources/source-frame.js";
import {
  type ReadItem,
  type Receiver,
  type RowRun,
  type Source,
  State,
} from "../sources/source.js";
import { readChild, readSourceItem } from "../values/containers.js";
import { type ItemHolder, holderOf } from "../values/holder.js";
import { SlowPath } from "../values/slow-path.js";
import type { Fit } from "./fit.js";
import type { ItemQueue } from "./item-queue.js";
import type { LinesOf, Packing } from "./packing.js";
import { RowIntake } from "./row-intake.js";
import type { UnsentReport } from "./unsent.js";

/** The reader's depths for the list, for an item, and for a line of `linesOf`. */
const [LIST_DEPTH, ITEM_DEPTH, LINE_DEPTH] = [0, 1, 2];

export class Intake implements Consumer {
  count = 0;
  readonly opening = Token.OpenArray;
  readonly keepsSourceOpen = true;
  readonly maxRecordBytes: number;
  readonly takeRows: Receiver["takeRows"];
  readonly #rows: RowIntake;
  readonly #format: Format;
  readonly #source: Source;
  readonly #queue: ItemQueue;
  readonly #linesOf: LinesOf | undefined;
  #reader!: Reader;
  #holder: ItemHolder | undefined;

  constructor(source: Source, queue: ItemQueue, fit: Fit, packing: Packing) {
    const { format, linesOf, maxRecordBytes } = packing;
    this.#rows = new RowIntake(queue, fit, packing);
    if (!linesOf && !format.replacer)
      this.takeRows = (run, from): void => this.#takeRows(run, from);
    this.maxRecordBytes = maxRecordBytes;
    this.#format = format;
    this.#source = source;
    this.#queue = queue;
    this.#linesOf = linesOf;
  }

  /** Makes a reader that has just begun read the remaining items. */
  startOn(reader: Reader): void {
    this.#reader = reader;
    this.#holder ??= holderOf(reader, this.#source);
    const list = new SlowPath(reader, "", reader.tokens.keys.unlisted, LIST_DEPTH);
    readSource(list, this.#source, this);
  }

  take(item: unknown, index: number, read?: ReadItem, kept = item): void {
    const reader = this.#reader;
    this.#queue.addItem(kept);
    if (this.#linesOf) return this.#readGroup(reader, item, index);
    const { unlisted } = reader.tokens.keys;
    readSourceItem(reader, this.#holder, index, item, read, unlisted, ITEM_DEPTH);
  }

  takeFaulty(item: unknown, fault: unknown): void {
    this.#queue.addItem(item);
    throw fault;
  }

  finish(): void {
    this.#reader.tokens.add(Token.CloseArray);
  }

  close(): void {
    this.#rows.close();
  }

  /**
   * Reports the items that a closed source has handed over but that were never read: the rest of a
   * page, and an answer that has come since.
   */
  reportRest(report: UnsentReport): void {
    const source = this.#source;
    const reader = this.#reader;
    const { count, maxRecordBytes } = this;
    const take: Receiver["take"] = (item, _index, _read, kept = item) => report.add(kept);
    const receiver = { count, maxRecordBytes, take, takeFaulty: report.add };
    reader.format = this.#format; // which the reader has let go of, and a row's record depends on
    try {
      while (source.state === State.Holding || (source.state === State.Busy && !reader.isWaiting))
        source.pull(reader, LIST_DEPTH, receiver);
    } catch (error) {
      // A source that fails has no more items to account for, but a page that has shrunk had some.
      if (error instanceof JemiError && error.code === "DOCUMENT_CHANGED") report.fail(error);
    }
  }

  #takeRows(run: RowRun, from: number): void {
    // The packer must see the queue again before the next pull, and earlier items must be written first.
    this.#reader.tokens.markFull();
    if (!this.#queue.hasUnfinished) this.#rows.take(run, from, this);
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
