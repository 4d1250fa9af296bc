// A vector reads one chunk of a column. It has a subclass for each of Arrow's layouts, and one for
// arrays. No buffer is trusted, or assumed to keep its size. A vector serves one emit or build, and so one format.

import { COLUMN_HEADER_BYTES, Cell, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import { stillHolds } from "../reader/typed-arrays.js";
import type { Wrapper } from "../sources/wrapper.js";
import { type Data, bytesIn } from "./arrow/shapes.js";
import { type Block, type CellFormat, bitmapBytes } from "./block.js";
import type { BlockPlan, CellReader, Copyable } from "./cell-reader.js";
import { type CellValues, type Span, writtenBy } from "./values.js";

/** The most levels of a table's types. Vectors are made by recursion, and so are records. */
export const MAX_TYPE_DEPTH = 1000;

/** A column's type, as it is written in one format. */
export interface Layout extends CellFormat {
  /** The name of the table's column that this is, or is a part of. */
  readonly column: string;
  /** Whether the module cannot write these cells right, so that each must be read as a value. */
  readonly needsValues: boolean;
}

/** How many cells a chunk has, and which of them are null. */
export type Extent = Pick<Data, "length" | "offset" | "nullBitmap" | "nullCount" | "_nullCount">;

export abstract class Vector implements Copyable {
  readonly layout: Layout;
  readonly length: number;
  headerBytes: number;
  plan: BlockPlan | undefined;
  readonly #firstBit: number;
  readonly #validity: Uint8Array | undefined;

  constructor(layout: Layout, data: Extent) {
    this.layout = layout;
    this.length = data.length;
    this.headerBytes = layout.needsValues ? Infinity : COLUMN_HEADER_BYTES;
    this.#firstBit = data.offset;
    this.#validity = validityOf(data);
  }

  abstract copy(block: Block, from: number, count: number, key: Uint8Array): boolean;

  /**
   * Adds the tokens of a cell that is not null, after the key that `head` names. Returns false, and
   * adds nothing, if it must be read as a value. A container may leave a frame for its rest.
   */
  protected abstract addTokens(
    cells: CellReader,
    index: number,
    head: number,
    depth: number,
  ): boolean;

  /** The value of a cell that is not null. `depth` is its depth in the document. */
  protected abstract valueAt(index: number, values: CellValues, depth: number): unknown;

  /** Where a cell's bytes are, or undefined for a null. Only a vector of flat values has this. */
  spanAt?(index: number): Span | undefined;

  /** A faster way than `addCell` to add whole cells from `from` towards `end`. Returns how many. */
  addRows?(cells: CellReader, from: number, end: number, depth: number): number;

  /** Only a vector of bools has this. */
  boolAt?(index: number): boolean | null;

  cellAt(index: number, values: CellValues, depth: number): unknown {
    return this.isValid(index) ? this.valueAt(index, values, depth) : null;
  }

  /** `addTokens` for any cell. */
  addCell(cells: CellReader, index: number, head: number, depth: number): boolean {
    if (this.isValid(index)) return this.addTokens(cells, index, head, depth);
    cells.tokens.add(head | Token.Null);
    return true;
  }

  /** A container's cell as a value for the reader, which opens it when it gets there. */
  protected wrapperOf(cells: CellReader, index: number): Wrapper {
    return writtenBy(({ head, depth }) => void this.addTokens(cells, index, head, depth));
  }

  protected isValid(index: number): boolean {
    this.check(index < this.length);
    return !this.#validity || this.bitAt(this.#validity, index);
  }

  protected bitAt(bitmap: Uint8Array, index: number): boolean {
    const bit = this.#firstBit + index;
    const byte = bitmap[Math.floor(bit / 8)]; // a shift would wrap at bit 2^32
    this.check(byte !== undefined);
    return ((byte! >> (bit & 7)) & 1) === 1;
  }

  /** Starts the block's column, with its validity bits. */
  protected addColumn(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const validity = this.#validity;
    this.check(from + count <= this.length);
    if (!block.addColumn(this.layout, count, key, validity !== undefined)) return false;
    if (validity) this.copyBits(block, block.validityAt, validity, from, count);
    return true;
  }

  protected copyBits(
    block: Block,
    at: number,
    bits: Uint8Array,
    from: number,
    count: number,
  ): void {
    const first = this.#firstBit + from;
    this.check(bitmapBytes(first + count) <= bits.length);
    block.setBits(at, bits, first, count);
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
    if (!isInside) throw faultIn(this.layout, OUTSIDE);
  }

  protected checkRange(start: number, end: number, length: number): void {
    this.check(start >= 0 && start <= end && end <= length);
  }
}

/** Returns the bitmap that has a 0 for each null, unless there is sure to be no null. */
function validityOf(data: Extent): Uint8Array | undefined {
  const given = data.nullBitmap as Uint8Array | undefined;
  const bitmap = bytesIn(given);
  // apache-arrow may count the nulls only now. It would throw on a bitmap that is cut short, and find
  // none in one that is detached.
  if (bitmap.length) {
    const isCutShort = bitmap.length < bitmapBytes(data.offset + data.length);
    return isCutShort || (data.nullCount ?? data._nullCount) !== 0 ? bitmap : undefined;
  }
  const isLost = (given && !stillHolds(given, 0)) || (data.nullCount ?? data._nullCount ?? 0) > 0;
  return isLost ? bitmap : undefined;
}

export function isContainer(type: Cell): boolean {
  return type >= Cell.List && type <= Cell.Struct;
}

export const OUTSIDE = "has an offset or an index outside its buffer";

export function faultIn({ column }: Layout, fault: string): JemiError {
  return new JemiError("OUT_OF_RANGE", `The column \`${column}\` ${fault}`);
}
