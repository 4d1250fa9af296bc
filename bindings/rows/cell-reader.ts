// Reads the cells of vectors into tokens. Each cell goes by the first of three ways that takes it:
//
//   in a block      with its neighbours, a column at a time. The module loops over them.
//   by its tokens   alone, as its bytes. A container opens, and its cells choose their own way.
//   as a value      as any of the user's values is read. This finds the path of a fault.
//
// So a row that is too wide for a block, or one cell that is too large, slows nothing else down.

import { Cell, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Name } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import { readChild, readOther } from "../values/containers.js";
import type { Key } from "../wasm/keys.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import { Blocks } from "./blocks.js";
import type { Layout } from "./layout.js";
import type { Span } from "./spans.js";
import { CellValues, Use } from "./values.js";
import type { Vector } from "./vector.js";

export class CellReader {
  readonly tokens: TokenBuffer;
  readonly values: CellValues;
  /** It is undefined without `takesCells`. */
  readonly blocks: Blocks | undefined;

  /** Without `takesCells`, each flat cell is read as a value, and the module has nothing to refuse. */
  constructor(
    readonly reader: Reader,
    takesCells = reader.job.takesCells === true,
  ) {
    this.tokens = reader.tokens;
    this.values = new CellValues(reader, Use.Write);
    this.blocks = takesCells ? new Blocks(reader) : undefined;
  }

  /**
   * Reads cells from `from` towards `end`, as the items of the container at `depth`, until the reader
   * must stop. Returns the next cell. `shift` turns a cell's index into its number in a path.
   */
  readItems(vector: Vector, from: number, end: number, shift: number, depth: number): number {
    while (from < end && this.reader.mayContinue(depth)) {
      const count = this.blocks?.add(vector, from, end, depth + 1) ?? 0;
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
    if (!this.addTokens(vector, from, 0, depth))
      this.readValue(vector, from, name, this.tokens.keys.unlisted, depth);
    return 1;
  }

  /** Adds a cell by its tokens, after the key that `head` names, unless it must be read as a value. */
  addTokens(vector: Vector, index: number, head: number, depth: number): boolean {
    try {
      if (vector.validity.has(index)) return vector.addTokens(this, index, head, depth);
      this.tokens.add(head | Token.Null);
      return true;
    } catch (error) {
      throw this.#withPath(error, depth);
    }
  }

  readValue(vector: Vector, index: number, name: Name, key: Key, depth: number): void {
    const { reader } = this;
    const value = this.cellOf(vector, index, name, depth);
    if (!key.head) readChild(reader, undefined, name, value, key, depth);
    else if (!this.tokens.addScalar(key.head, value)) readOther(reader, value, name, key, depth);
  }

  /** Returns a cell as a value for the reader. One that may be large is read piece by piece. */
  cellOf(vector: Vector, index: number, name: Name, depth: number): unknown {
    this.reader.trail.note(name, depth);
    try {
      if (!vector.validity.has(index)) return null;
      return vector.wrapperAt?.(this, index) ?? vector.valueAt(index, this.values, depth);
    } catch (error) {
      throw this.#withPath(error, depth);
    }
  }

  isNullAt(vector: Vector, index: number, depth: number): boolean {
    try {
      return vector.isNullAt(index, this.reader);
    } catch (error) {
      throw this.#withPath(error, depth);
    }
  }

  /** Adds the token that opens a container's cell. */
  open(vector: Vector, head: number, depth: number): void {
    this.reader.enterOwn(vector, depth);
    this.tokens.add(head);
  }

  /** Adds one flat cell as its bytes, if it can go that way. */
  addFlat(layout: Layout, span: Span, head: number): boolean {
    const { tokens, blocks } = this;
    const { bytes, start, end } = span;
    if (!blocks || layout.needsValues) return false;
    if (layout.type === Cell.Text) return tokens.addBytes(head | Token.Utf8, bytes, start, end);
    if (layout.type === Cell.Bytes) return tokens.addBytes(head | Token.Base64, bytes, start, end);
    return blocks.addLone(layout, span, head);
  }

  /** A fault inside a container has its path already. */
  #withPath(error: unknown, depth: number): unknown {
    const isOwn = error instanceof JemiError && error.path === undefined;
    return isOwn ? this.reader.withPath(error, depth) : error;
  }
}
