// Takes the rows of a table for `batches`, as their lines, with no records.

import type { RowRun } from "../sources/source.js";
import type { Fit } from "./fit.js";
import type { ItemQueue } from "./item-queue.js";
import { LazyRow } from "./lazy-rows.js";
import type { Packing } from "./packing.js";
import { RowLines } from "./row-lines.js";

export class RowIntake {
  #lines: RowLines | undefined;

  constructor(
    readonly queue: ItemQueue,
    readonly fit: Fit,
    readonly packing: Packing,
  ) {}

  /**
   * Takes rows until the batch is full or the run ends, as if they were read one by one, and raises
   * `counter.count` by as many. A row that cannot be written is left unfinished, and its fault is thrown.
   */
  take(run: RowRun, from: number, counter: { count: number }): void {
    if (this.#lines?.run !== run || this.#lines.row !== from || this.#lines.isOver) {
      this.close();
      this.#lines = new RowLines(run, from, counter.count, this.packing.format);
    }
    const lines = this.#lines;
    do {
      lines.fill(this.packing.maxBytes);
      if (this.#takeWritten(lines, counter) || !lines.failure) continue;
      this.queue.addItem(new LazyRow(run, lines.row, counter.count++));
      throw lines.failure.error;
    } while (!lines.isOver && this.fit.freeItems > 0 && this.fit.freeBytes >= 0);
  }

  close(): void {
    this.#lines?.close();
  }

  /** Takes the lines that fit, and the one that overflows the batch. Returns whether there was any. */
  #takeWritten(lines: RowLines, counter: { count: number }): boolean {
    const { queue } = this;
    const { itemOverhead } = this.packing;
    let { freeBytes, freeItems } = this.fit;
    let total = 0;
    for (let size; (size = lines.takeSize());) {
      total += size;
      queue.addWhole(new LazyRow(lines.run, lines.row - 1, counter.count++), total);
      freeBytes -= size + itemOverhead;
      if (--freeItems <= 0 || freeBytes < 0) break;
    }
    if (total) queue.output.add(lines.takeBytes(total));
    return total > 0;
  }
}
