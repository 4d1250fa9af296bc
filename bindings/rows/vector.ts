// A vector reads one chunk of a column. It has a subclass for each of Arrow's layouts, and one for
// arrays. No buffer is trusted, or assumed to keep its size. A vector serves one emit or build, and
// so one format.

import { COLUMN_HEADER_BYTES } from "../../assembly/abi.js";
import type { Reader } from "../reader/reader.js";
import type { TypedArray } from "../reader/typed-arrays.js";
import type { Wrapper } from "../sources/wrapper.js";
import { type Block, bitmapBytes } from "./block.js";
import type { BlockPlan, Copyable } from "./blocks.js";
import type { ByteCells } from "./byte-cells.js";
import type { CellReader } from "./cell-reader.js";
import { type Layout, outside } from "./layout.js";
import { isNullSpan, mayHideNull } from "./nulls.js";
import type { Span } from "./spans.js";
import { type Extent, Validity } from "./validity.js";
import { type CellValues, type Readable, writtenBy } from "./values.js";

/** An array that has a vector's cells as they are written. */
export interface PlainCells {
  readonly cells: TypedArray | unknown[];
  readonly hasDates: boolean;
}

export abstract class Vector implements Copyable, Readable {
  readonly layout: Layout;
  readonly length: number;
  headerBytes: number;
  plan: BlockPlan | undefined;
  readonly validity: Validity;

  constructor(layout: Layout, data: Extent) {
    this.layout = layout;
    this.length = data.length;
    this.headerBytes = layout.needsValues ? Infinity : COLUMN_HEADER_BYTES;
    this.validity = new Validity(layout, data);
  }

  abstract copy(block: Block, from: number, count: number, key: Uint8Array): boolean;

  /**
   * Adds the tokens of a cell that is not null, after the key that `head` names. Returns false, and
   * adds nothing, if it must be read as a value. A container may leave a frame for its rest.
   */
  abstract addTokens(cells: CellReader, index: number, head: number, depth: number): boolean;

  abstract valueAt(index: number, values: CellValues, depth: number): unknown;

  /** For a cell that is not null and may be large: a value for the reader, in the place of `valueAt`. */
  wrapperAt?(cells: CellReader, index: number): Wrapper | undefined;

  /** Where a cell's bytes are, or undefined for a null. Only a vector of flat values has this. */
  spanAt?(index: number): Span | undefined;

  /** A faster way than `addTokens` to add whole cells from `from` towards `end`. Returns how many. */
  addRows?(cells: CellReader, from: number, end: number, name: number, depth: number): number;

  /** The array that has the cells as they are written, if there is one. */
  plainCells?(): PlainCells | undefined;

  /** The cells as bytes, if they are text or of one width, and lie one after another. */
  byteCells?(): ByteCells | undefined;

  /** Only a vector of bools has this. */
  boolAt?(index: number): boolean | null;

  /** Whether a cell is written as null, as far as that shows without reading it as a value. */
  isNullAt(index: number, reader: Reader): boolean {
    if (!this.validity.has(index)) return true;
    if (!this.spanAt || !mayHideNull(this.layout.type)) return false;
    return isNullSpan(reader, this.layout, this.spanAt(index)!);
  }

  /** `wrapperAt` for a container, which is opened when the reader gets there. */
  protected wrapperOf(cells: CellReader, index: number): Wrapper {
    return writtenBy(({ head, depth }) => void cells.addTokens(this, index, head, depth));
  }

  /** Starts the block's column, with its validity bits. */
  protected addColumn(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const { validity } = this;
    const { bitmap } = validity;
    this.check(from + count <= this.length);
    if (!block.addColumn(this.layout, count, key, bitmap !== undefined)) return false;
    if (bitmap) validity.copyBits(block, block.validityAt, bitmap, from, count);
    return true;
  }

  /** `copy` for bools that do not lie in a bitmap, by `boolAt` of each. */
  protected gatherBools(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const size = bitmapBytes(count);
    const valuesAt = block.addColumn(this.layout, count, key, true) && block.reserve(size);
    if (!valuesAt) return false;
    const { bytes, validityAt } = block;
    bytes.fill(0, validityAt, validityAt + size).fill(0, valuesAt, valuesAt + size);
    for (let cell = 0; cell < count; cell++) {
      const bool = this.boolAt!(from + cell);
      if (bool !== null) bytes[validityAt + (cell >> 3)]! |= 1 << (cell & 7);
      if (bool) bytes[valuesAt + (cell >> 3)]! |= 1 << (cell & 7);
    }
    return true;
  }

  /** `copy` for flat values that do not lie one after another, by `spanAt` of each. */
  protected gather(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const { width } = this.layout;
    if (!block.addColumn(this.layout, count, key, true)) return false;
    const { bytes, halves, offsetsAt, validityAt } = block;
    bytes.fill(0, validityAt, validityAt + bitmapBytes(count));
    if (!width) halves[offsetsAt] = 0;
    for (let cell = 0; cell < count; cell++) {
      const span = this.spanAt!(from + cell);
      if (span) bytes[validityAt + (cell >> 3)]! |= 1 << (cell & 7);
      const fits = span ? block.addValues(span.bytes, span.start, span.end) : block.reserve(width);
      if (!fits) return false;
      if (!width) halves[offsetsAt + cell + 1] = block.valuesSize;
    }
    return true;
  }

  /** Throws unless a place lies inside its buffer. */
  protected check(isInside: boolean): void {
    if (!isInside) throw outside(this.layout);
  }

  protected checkRange(start: number, end: number, length: number): void {
    this.check(start >= 0 && start <= end && end <= length);
  }
}
