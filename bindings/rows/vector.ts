// A vector reads one chunk of an Arrow column. It has a subclass for each of Arrow's layouts. No
// buffer is trusted, or assumed to keep its size.

import { Cell } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import { stillHolds } from "../reader/typed-arrays.js";
import { type Block, type CellFormat, bitmapBytes } from "./block.js";
import { type Data, bytesIn } from "./arrow/shapes.js";
import type { CellValues, Span } from "./values.js";

/** A column's type, as layouts.ts has understood it. */
export interface Layout extends CellFormat {
  /** The name of the table's column that this is, or is a part of. */
  readonly column: string;
}

export abstract class Vector {
  readonly layout: Layout;
  readonly length: number;
  readonly #firstBit: number;
  readonly #validity: Uint8Array | undefined;

  constructor(layout: Layout, data: Data) {
    this.layout = layout;
    this.length = data.length;
    this.#firstBit = data.offset;
    this.#validity = validityOf(data);
  }

  /**
   * Adds `count` cells to a block, as a column with this key. Returns false, or throws, if they
   * cannot all go in. They are then tried in smaller blocks, and at last read by `cellAt`.
   */
  abstract copy(block: Block, from: number, count: number, key: Uint8Array): boolean;

  /** The value of a cell that is not null. `depth` is its depth in the document. */
  protected abstract valueAt(index: number, values: CellValues, depth: number): unknown;

  /** Where a cell's bytes are, or undefined for a null. Only a vector of flat values has this. */
  spanAt?(index: number): Span | undefined;

  /** Only a vector of bools has this. */
  boolAt?(index: number): boolean | null;

  cellAt(index: number, values: CellValues, depth: number): unknown {
    return this.isValid(index) ? this.valueAt(index, values, depth) : null;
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
function validityOf(data: Data): Uint8Array | undefined {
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
