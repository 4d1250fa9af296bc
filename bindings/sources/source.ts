// A source gives items one at a time. Each kind has a class of its own, which holds its own state:
// an iterator or a stream, an array, pages, and the rows of a table.

import type { Closing } from "../reader/closing.js";
import type { Reader } from "../reader/reader.js";

export const enum State {
  /** The source may be asked for an item. */
  Open,
  /** It has been asked, and the next pull reads its answer. Closing it does not change that. */
  Busy,
  /** It has been closed, but still holds items that were handed over, such as the rest of a page. */
  Holding,
  /** It has ended, failed or been closed. */
  Over,
}

export interface Source {
  /** The user's object. It reveals a cycle, and is a replacer's `this`. */
  readonly value: object;
  readonly isAsync: boolean;
  /** Whether the source holds all its items, as an array does. It is then sure to end, and keeps what it has given. */
  readonly isCollection: boolean;
  readonly state: State;

  /**
   * Takes one step, which may give the receiver an item, make the reader wait, or end the source.
   * `depth` is that of the source itself.
   */
  pull(reader: Reader, depth: number, receiver: Receiver): void;

  /** As a frame's `explain`, for a source that adds tokens which it has not checked. */
  explain?(reader: Reader, depth: number, isRefused: boolean): void;

  /** Closes the source, unless it is over. With `keepsItems` it may then be `Holding`. */
  close(reason: unknown, closing: Closing, keepsItems?: boolean): void;
}

/** Reads an item into tokens, where its value alone would not give the right ones. */
export type ReadItem = (reader: Reader, item: unknown, index: number, depth: number) => void;

/** A run of a table's rows, which can be written with no records, and read again at any time. */
export interface RowRun {
  readonly length: number;
  /** Returns a source of the rows from this one on. */
  from(row: number): Source;
  /**
   * Makes a row's record, of about `maxBytes` at most. A cell that has a fault is null in it. `index` is
   * the row's number in that fault's path.
   */
  recordAt(row: number, index: number, maxBytes: number): { record: unknown; fault: unknown };
}

/** What a source gives its items to. */
export interface Receiver {
  /** The number of items so far, which the source raises. So a page counts on from the last. */
  count: number;
  /** Whether `take` only reads each item into tokens, so that a source may add those itself. */
  readonly takesTokens?: boolean;
  /** About the most bytes that the record of a row may take. */
  readonly maxRecordBytes?: number;
  /** `kept` stands for the item in the accounts of `batches`, if the item is only for writing. */
  take(item: unknown, index: number, read?: ReadItem, kept?: unknown): void;
  /** Takes any number of rows, from `from` on, and raises `count` by as many, even if it throws. */
  readonly takeRows?: ((run: RowRun, from: number) => void) | undefined;
  /** Takes an item that has a fault of its own. Without this method, the source throws the fault. */
  takeFaulty?(item: unknown, fault: unknown): void;
}
