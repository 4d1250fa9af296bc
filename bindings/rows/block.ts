// Builds a `Cells` token: some cells of a tree of columns. assembly/tokens/column.ts has the layout.

import { COLUMN_HEADER_BYTES, Cell, MAX_CELLS } from "../../assembly/abi.js";
import type { Reader } from "../reader/reader.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import type { CellFormat } from "./layout.js";
import { isNullSpan } from "./nulls.js";

/** The 16-bit fields of a column's header. */
const enum Header {
  TypeAndWidth,
  Scale,
  Level,
  Count,
  KeySize,
  ValuesSize,
  HasValidity,
}

export const NO_KEY = /* @__PURE__ */ new Uint8Array();

/** A method that adds something returns false if that cannot go into the block. */
export class Block {
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  /** The number of columns above the next one. */
  level = 0;
  /** Whether the next column needs validity bits, even if it has no nulls; see `findNulls`. */
  needsValidity = false;
  /** The last column's offsets, as an index in `halves`, and its validity bits, in `bytes`. */
  offsetsAt = 0;
  validityAt = 0;
  readonly #tokens: TokenBuffer;
  #header = 0;
  #valuesAt = 0;
  #end = 0;
  #limit = 0;

  constructor(readonly reader: Reader) {
    const { tokens } = reader;
    this.#tokens = tokens;
    this.bytes = tokens.bytes;
    this.halves = new Uint16Array(this.bytes.buffer);
  }

  /** The bytes of the last column's values so far. */
  get valuesSize(): number {
    return this.#end - this.#valuesAt;
  }

  /** Starts an empty block, in the room that the token buffer has left. */
  start(): void {
    const { payload, room } = this.#tokens;
    this.level = 0;
    this.needsValidity = false;
    this.#end = payload;
    this.#limit = payload + room;
  }

  /** Adds the token to its buffer, and returns its size. */
  finish(head: number): number {
    const size = this.#end - this.#tokens.payload;
    this.#tokens.addPayload(head, size);
    return size;
  }

  /** Adds a column with room for its offsets and validity bits, which the caller then fills in. */
  addColumn(format: CellFormat, count: number, key: Uint8Array, hasValidity: boolean): boolean {
    const { type, width, scale } = format;
    const start = (this.#end + 7) & ~7;
    this.offsetsAt = (start + COLUMN_HEADER_BYTES) >> 1;
    this.validityAt = start + COLUMN_HEADER_BYTES + (hasOffsets(type) ? 2 * (count + 1) : 0);
    const keyAt = this.validityAt + (hasValidity || this.needsValidity ? bitmapBytes(count) : 0);
    if (count > MAX_CELLS || keyAt + key.length > this.#limit) return false;

    const { halves } = this;
    const header = (this.#header = start >> 1);
    halves[header + Header.TypeAndWidth] = type | (width << 8);
    halves[header + Header.Scale] = scale;
    halves[header + Header.Level] = this.level;
    halves[header + Header.Count] = count;
    halves[header + Header.KeySize] = key.length;
    halves[header + Header.HasValidity] = +(hasValidity || this.needsValidity);
    if (this.needsValidity) this.bytes.fill(0xff, this.validityAt, keyAt);
    this.#end = keyAt;
    this.#valuesAt = keyAt + key.length;
    return this.addValues(key, 0, key.length);
  }

  /** Adds a column of one cell, which spans `size` bytes or cells of its children. */
  addLoneCell(format: CellFormat, size: number): boolean {
    if (size > MAX_CELLS || !this.addColumn(format, 1, NO_KEY, false)) return false;
    if (!hasOffsets(format.type)) return true;
    this.halves[this.offsetsAt] = 0;
    this.halves[this.offsetsAt + 1] = size;
    return true;
  }

  /** Adds bytes to the last column's values. */
  addValues(values: Uint8Array, start: number, end: number): boolean {
    const at = this.reserve(end - start);
    if (at) this.#tokens.copy(at, values, start, end);
    return at > 0;
  }

  /** Makes the last column's values longer. Returns where the new bytes go, or 0 for no room. */
  reserve(size: number): number {
    const at = this.#end;
    if (at + size > this.#limit) return 0;
    this.#end = at + size;
    this.halves[this.#header + Header.ValuesSize] = this.valuesSize;
    return at;
  }

  /** Clears the validity bit of each cell of the last column that is written as null. */
  findNulls(format: CellFormat, count: number): void {
    const { bytes, halves, offsetsAt, reader } = this;
    const { width } = format;
    const values = this.#valuesAt;
    const span = { bytes, start: values, end: values };
    for (let cell = 0; cell < count; cell++) {
      span.start = span.end;
      span.end =
        values + (format.type === Cell.Json ? halves[offsetsAt + cell + 1]! : width * (cell + 1));
      if (isNullSpan(reader, format, span))
        bytes[this.validityAt + (cell >> 3)]! &= ~(1 << (cell & 7));
    }
  }

  /** Copies `count` bits of a bitmap, from bit `first` on, to the byte `at`. */
  setBits(at: number, bitmap: Uint8Array, first: number, count: number): void {
    const { bytes } = this;
    const shift = first & 7;
    for (let from = Math.floor(first / 8), end = at + bitmapBytes(count); at < end; from++)
      bytes[at++] = (bitmap[from]! | ((bitmap[from + 1] ?? 0) << 8)) >> shift;
  }
}

/** Writes the header that `addLoneCell` would for a value of one width, two fields at a time. */
export function putLoneHeader(words: Int32Array, header: number, format: CellFormat): void {
  const { type, width, scale } = format;
  words[header + (Header.TypeAndWidth >> 1)] = type | (width << 8) | (scale << 16);
  words[header + (Header.Count >> 1)] = 1 << 16;
  words[header + (Header.ValuesSize >> 1)] = width << 16;
  words[header + (Header.HasValidity >> 1)] = 0;
}

export function bitmapBytes(count: number): number {
  return Math.ceil(count / 8);
}

function hasOffsets(type: Cell): boolean {
  return (type >= Cell.Text && type <= Cell.Map) || type === Cell.Json;
}
