// The items that `batches` has read but not yet packed, with their output. This is the one place
// that knows where each item ends: an item is one or more lines, and the module says where a line
// ends.

import { Queue } from "../emit/queue.js";
import type { Bytes } from "../types/output.js";
import type { Core } from "../wasm/core.js";

/** Whole items, as they leave the queue. */
export interface Taken {
  readonly items: unknown[];
  /** Their lines. The view is valid until more output is added. */
  readonly lines: Bytes;
  /** The offset in `lines` after each item. */
  readonly ends: number[];
}

export class ItemQueue {
  /** The number of items that have left in batches. */
  takenCount = 0;
  readonly output = new Queue();
  // These three arrays have an entry for each item. The entries before `#first` have been taken.
  #items: unknown[] = [];
  /** The number of each item's lines that are not written yet. */
  #linesLeft: number[] = [];
  /** Where each finished item ends, as an offset from the start of all output. */
  #ends: number[] = [];
  #first = 0;
  /** Where the first item starts, as an offset from the start of all output. */
  #start = 0;

  /** The bytes of output in the queue, including those of an unfinished item. */
  get size(): number {
    return this.output.size;
  }

  get count(): number {
    return this.#items.length - this.#first;
  }

  /** How many of the items have been written to their end. */
  get wholeCount(): number {
    return this.#ends.length - this.#first;
  }

  get hasUnfinished(): boolean {
    return this.#items.length > this.#ends.length;
  }

  /**
   * The bytes written so far for the last item. That is 0 until the items before it are finished.
   */
  get lastSize(): number {
    const before = this.#items.length - 2;
    if (before < this.#first) return this.size;
    return before < this.#ends.length ? this.#start + this.size - this.#ends[before]! : 0;
  }

  /** Adds an item. Call it before the item is read. */
  addItem(item: unknown): void {
    this.#items.push(item);
    this.#linesLeft.push(1);
  }

  /** Adds an item whose output is about to be added, and ends `end` bytes after the output so far. */
  addWhole(item: unknown, end: number): void {
    this.#forgetTaken();
    this.#items.push(item);
    this.#linesLeft.push(0);
    this.#ends.push(this.#start + this.size + end);
  }

  /** Sets the number of lines of the last item, which is 1 by default. */
  expectLines(count: number): void {
    this.#linesLeft[this.#items.length - 1] = count;
  }

  /** Adds the chunk that the module has just written. */
  addChunk({ wasm, output }: Core, size: number): void {
    this.#forgetTaken();
    const ends = this.#ends;
    const linesLeft = this.#linesLeft;
    const start = this.#start + this.size;
    for (let end = 0; (end = wasm.line_end(end) + 1) <= size;) {
      if (!--linesLeft[ends.length]!) ends.push(start + end);
    }
    this.output.add(output.view(size));
  }

  /** Takes as many whole items as fit both limits, if any do. */
  take(maxBytes: number, maxItems: number, itemOverhead: number): Taken | undefined {
    const maxCount = Math.min(this.wholeCount, maxItems);
    const ends: number[] = [];
    while (ends.length < maxCount) {
      const end = this.#ends[this.#first + ends.length]! - this.#start;
      if (end + itemOverhead * (ends.length + 1) > maxBytes) break;
      ends.push(end);
    }
    const size = ends.at(-1);
    if (!size) return undefined;
    const items = this.#items.slice(this.#first, this.#first + ends.length);
    this.#first += ends.length;
    this.takenCount += ends.length;
    this.#start += size;
    return { items, lines: this.output.take(size)!, ends };
  }

  /** Removes the last item, whole or not, with its output. */
  removeLast(): unknown {
    this.output.dropLast(this.lastSize);
    if (!this.hasUnfinished) this.#ends.pop();
    this.#linesLeft.pop();
    return this.#items.pop();
  }

  /** Removes every item, whole or not, with its output. */
  removeAll(): unknown[] {
    const items = this.#items.slice(this.#first);
    [this.#items, this.#linesLeft, this.#ends, this.#first] = [[], [], [], 0];
    this.output.clear();
    return items;
  }

  #forgetTaken(): void {
    if (!this.#first) return;
    this.#items = this.#items.slice(this.#first);
    this.#linesLeft = this.#linesLeft.slice(this.#first);
    this.#ends = this.#ends.slice(this.#first);
    this.#first = 0;
  }
}
