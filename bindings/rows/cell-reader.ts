// Reads the cells of vectors into tokens. Each cell goes by the first of three ways that takes it:
//
//   in a block      with its neighbours, a column at a time. The module loops over them.
//   by its tokens   alone, as its bytes. A container opens, and its cells choose their own way.
//   as a value      as any of the user's values is read. This finds the path of a fault.
//
// So a row that is too wide for a block, or one cell that is too large, slows nothing else down.

import { Cell, MAX_CELLS, MAX_DEPTH, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Name } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import { readChild, readOther } from "../values/containers.js";
import type { Key } from "../wasm/keys.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import { Block, NO_KEY } from "./block.js";
import type { Member } from "./member.js";
import { NonNullPath } from "./nulls.js";
import { CellValues, type Span } from "./values.js";
import type { Vector } from "./vector.js";
import { type Layout, MAX_TYPE_DEPTH } from "./layout.js";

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

export class CellReader {
  readonly tokens: TokenBuffer;
  readonly values: CellValues;
  readonly #block: Block;

  /** Without `takesCells`, each flat cell is read as a value, and the module has nothing to refuse. */
  constructor(
    readonly reader: Reader,
    readonly takesCells = reader.job.takesCells === true,
  ) {
    this.tokens = reader.tokens;
    this.values = new CellValues(reader, this);
    this.#block = new Block(reader);
  }

  /**
   * Reads cells from `from` towards `end`, as the items of the container at `depth`, until the reader
   * must stop. Returns the next cell. `shift` turns a cell's index into its number in a path.
   */
  readItems(vector: Vector, from: number, end: number, shift: number, depth: number): number {
    while (from < end && this.reader.mayContinue(depth)) {
      const count = this.addBlock(vector, from, end, depth + 1);
      if (count || this.tokens.isFull) {
        from += count;
      } else {
        const nextBlock = vector.plan ? Math.min(vector.plan.resumesAt, end) : end;
        from += this.readSome(vector, from, Math.max(nextBlock, from + 1), shift + from, depth + 1);
      }
    }
    return from;
  }

  /** Reads at least one item with no block, and returns how many. `name` and `depth` are the first's. */
  readSome(vector: Vector, from: number, end: number, name: number, depth: number): number {
    this.reader.trail.note(name, depth);
    const count = vector.addRows?.(this, from, end, name, depth);
    if (count) return count;
    if (!this.#addTokens(vector, from, 0, depth))
      this.readValue(vector, from, name, this.tokens.keys.unlisted, depth);
    return 1;
  }

  readMember(member: Member, index: number, depth: number, omitsNull: boolean): void {
    const { reader, tokens } = this;
    const { name, vector, key } = member;
    reader.trail.note(name, depth);
    if (omitsNull && this.#isNullAt(vector, index, depth)) return;
    const { size } = tokens;
    if (member.addKey(tokens) && this.#addTokens(vector, index, key.head, depth)) return;
    tokens.size = size; // a value brings its own key, since it may turn out to have no JSON
    if (!omitsNull) return this.readValue(vector, index, name, key, depth);
    const value = this.values.of(vector, index, name, depth);
    new NonNullPath(reader, name, key, depth).read(undefined, value);
  }

  readValue(vector: Vector, index: number, name: Name, key: Key, depth: number): void {
    const { reader } = this;
    const value = this.values.of(vector, index, name, depth);
    if (!key.head) readChild(reader, undefined, name, value, key, depth);
    else if (!this.tokens.addScalar(key.head, value)) readOther(reader, value, name, key, depth);
  }

  /** Adds the token that opens a container's cell. */
  open(vector: Vector, head: number, depth: number): void {
    this.reader.enterOwn(vector, depth);
    this.tokens.add(head);
  }

  /** Adds one flat cell as its bytes, if it can go that way. */
  addFlat(layout: Layout, { bytes, start, end }: Span, head: number): boolean {
    const { tokens } = this;
    if (!this.takesCells || layout.needsValues) return false;
    if (layout.type === Cell.Text) return tokens.addBytes(head | Token.Utf8, bytes, start, end);
    if (layout.type === Cell.Bytes) return tokens.addBytes(head | Token.Base64, bytes, start, end);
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
  addBlock(vector: Copyable, from: number, end: number, depth: number, type = Token.Cells): number {
    const { tokens } = this;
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
    return (
      this.takesCells && headerBytes <= MAX_HEADER_SHARE * this.tokens.capacity && !mayBeTooDeep
    );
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

  #addTokens(vector: Vector, index: number, head: number, depth: number): boolean {
    try {
      if (vector.validity.has(index)) return vector.addTokens(this, index, head, depth);
      this.tokens.add(head | Token.Null);
      return true;
    } catch (error) {
      throw this.#withPath(error, depth);
    }
  }

  #isNullAt(vector: Vector, index: number, depth: number): boolean {
    try {
      return vector.isNullAt(index, this.reader);
    } catch (error) {
      throw this.#withPath(error, depth);
    }
  }

  /** A fault inside a container has its path already. */
  #withPath(error: unknown, depth: number): unknown {
    const isOwn = error instanceof JemiError && error.path === undefined;
    return isOwn ? this.reader.withPath(error, depth) : error;
  }
}
