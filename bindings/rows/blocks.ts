// Decides how many cells go into a block, and when none should.

import { MAX_CELLS, MAX_DEPTH, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Reader } from "../reader/reader.js";
import { Block, NO_KEY } from "./block.js";
import { type Layout, MAX_TYPE_DEPTH } from "./layout.js";
import type { Span } from "./spans.js";

/** With fewer cells, a block's headers cost more than the block saves. */
const MIN_BLOCK_CELLS = 4;

/** The most of a token buffer that a block's headers may take, for the same reason. */
const MAX_HEADER_SHARE = 1 / 3;

/** After a block has failed, this many cells go by their tokens before another is tried. */
const CELLS_BEFORE_RETRY = 16;

/** Each block is planned to be this much smaller than its room, since cells vary in size. */
const MARGIN = 1.05;

/** A block that does not fit beside more tokens than this is tried again in an empty buffer. */
const NEARLY_EMPTY_BYTES = 1024;

/** What the last blocks of a vector say about its next. */
export class BlockPlan {
  /** The cells between these two go into no block, since one has just failed there. */
  failedAt = 0;
  resumesAt = 0;

  /** `cellBytes` is what a cell is expected to take. */
  constructor(public cellBytes = 64) {}

  fail(cell: number): void {
    this.cellBytes = Infinity;
    this.failedAt = cell;
    this.resumesAt = cell + CELLS_BEFORE_RETRY;
  }
}

/** Cells that may go into blocks. */
export interface Copyable {
  /** About the bytes that a block of them takes for its headers and keys. Infinity rules blocks out. */
  readonly headerBytes: number;
  plan: BlockPlan | undefined;
  /**
   * Adds `count` cells to a block, as a column with this key. Returns false, or throws, if they
   * cannot all go in.
   */
  copy(block: Block, from: number, count: number, key: Uint8Array): boolean;
}

export class Blocks {
  readonly #block: Block;

  constructor(readonly reader: Reader) {
    this.#block = new Block(reader);
  }

  /** Adds a block of one flat cell if it fits, after the key that `head` names. */
  addLone(layout: Layout, { bytes, start, end }: Span, head: number): boolean {
    const block = this.#block;
    block.start();
    const fits = block.addLoneCell(layout, end - start) && block.addValues(bytes, start, end);
    if (fits) block.finish(head | Token.Cells);
    return fits;
  }

  /**
   * Adds a block of cells from `from` towards `end`, and returns how many. It marks the buffer as full
   * if the next block needs an empty one.
   */
  add(vector: Copyable, from: number, end: number, depth: number, type = Token.Cells): number {
    const { tokens } = this.reader;
    // An entry has no tokens of its own.
    const min = type === Token.Entries ? 1 : MIN_BLOCK_CELLS;
    if (end - from < min || !this.#takesBlocks(vector, depth)) return 0;
    const plan = (vector.plan ??= new BlockPlan());
    if (from >= plan.failedAt && from < plan.resumesAt) return 0;

    const expected = Math.min(Math.floor(tokens.room / plan.cellBytes), end - from, MAX_CELLS);
    let count = Math.max(expected, min);
    while (count >= min && !this.#copy(vector, from, count)) count >>= 1;
    if (count >= min) {
      plan.cellBytes = (MARGIN * this.#block.finish(type)) / count;
      if (from + count < end) tokens.markFull();
      return count;
    }
    if (tokens.size > NEARLY_EMPTY_BYTES) tokens.markFull();
    else plan.fail(from);
    return 0;
  }

  #takesBlocks({ headerBytes }: Copyable, depth: number): boolean {
    // The reader counts the depth of values, and not of what lies inside a block.
    const mayBeTooDeep = depth - this.reader.base + MAX_TYPE_DEPTH >= MAX_DEPTH;
    return headerBytes <= MAX_HEADER_SHARE * this.reader.tokens.capacity && !mayBeTooDeep;
  }

  #copy(vector: Copyable, from: number, count: number): boolean {
    this.#block.start();
    try {
      return vector.copy(this.#block, from, count, NO_KEY);
    } catch (error) {
      // The damage may lie under a null. If it does not, reading the cell alone finds its path.
      if (error instanceof JemiError) return false;
      throw error;
    }
  }
}
