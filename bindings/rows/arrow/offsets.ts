// Where the cells of a column of strings or lists start.

import { MAX_CELLS } from "../../../assembly/abi.js";
import type { Block } from "../block.js";
import { type Data, bytesIn } from "./shapes.js";

/** How the cells of a column are found, among its bytes or its child's cells. */
export const enum Spacing {
  /** All cells have one size. */
  Even,
  Offsets32,
  Offsets64,
}

/** Where the cells of a column start. */
export class Offsets {
  readonly #words: Int32Array;
  readonly #spacing: Spacing;
  readonly #size: number;

  /** `size` is that of each cell, if they are evenly spaced. */
  constructor(data: Data, spacing: Spacing, size = 0) {
    const { buffer, byteOffset, length } = bytesIn(data.valueOffsets);
    this.#words = new Int32Array(buffer, byteOffset, length >>> 2);
    this.#spacing = spacing;
    this.#size = size;
  }

  /** The offsets as an array, if they have 32 bits. */
  get plain(): Int32Array | undefined {
    return this.#spacing === Spacing.Offsets32 ? this.#words : undefined;
  }

  /** Gives NaN beyond the buffer, which fails every check. */
  at(index: number): number {
    const words = this.#words;
    if (this.#spacing === Spacing.Offsets32) return words[index] ?? NaN;
    if (this.#spacing === Spacing.Even) return index * this.#size;
    return (words[2 * index]! >>> 0) + words[2 * index + 1]! * 2 ** 32;
  }

  /**
   * Fills in the offsets of a block's last column, which start at 0. Returns false if they are out
   * of order, as they may be under nulls, or too far apart.
   */
  copy({ halves, offsetsAt }: Block, from: number, count: number): boolean {
    const first = this.at(from);
    let last = 0;
    for (let cell = 0; cell <= count; cell++) {
      const offset = this.at(from + cell) - first;
      if (!(offset >= last)) return false;
      halves[offsetsAt + cell] = last = offset;
    }
    return last <= MAX_CELLS;
  }
}
