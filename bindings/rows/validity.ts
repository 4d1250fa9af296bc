// Which cells of a chunk are null. This is apart from the vectors, since the engine is slow to read
// a field in code that all their classes share.

import { stillHolds } from "../reader/typed-arrays.js";
import { type Data, bytesIn } from "./arrow/shapes.js";
import { type Block, bitmapBytes } from "./block.js";
import { type Layout, outside } from "./layout.js";

/** What a chunk says of its size and its nulls. */
export type Extent = Pick<Data, "length" | "offset" | "nullBitmap" | "nullCount" | "_nullCount">;

export class Validity {
  /** Has a 0 for each null. It is undefined if there is sure to be no null. */
  readonly bitmap: Uint8Array | undefined;
  readonly #layout: Layout;
  readonly #length: number;
  readonly #firstBit: number;

  constructor(layout: Layout, extent: Extent) {
    this.bitmap = bitmapOf(extent);
    this.#layout = layout;
    this.#length = extent.length;
    this.#firstBit = extent.offset;
  }

  /** Whether a cell has a value. Throws if there is no such cell. */
  has(index: number): boolean {
    if (!(index < this.#length)) throw outside(this.#layout);
    return !this.bitmap || this.bitAt(this.bitmap, index);
  }

  /** Reads any of the chunk's bitmaps, which all start at the same bit. */
  bitAt(bitmap: Uint8Array, index: number): boolean {
    const bit = this.peek(bitmap, index);
    if (bit < 0) throw outside(this.#layout);
    return bit === 1;
  }

  /** Like `bitAt`, but it returns 0 or 1, and -1 beyond the bitmap. */
  peek(bitmap: Uint8Array, index: number): number {
    const bit = this.#firstBit + index;
    const byte = bitmap[bit < 2 ** 31 ? bit >> 3 : Math.floor(bit / 8)];
    return byte === undefined ? -1 : (byte >> (bit & 7)) & 1;
  }

  /** Copies some cells' bits of such a bitmap to the byte `at` of a block. */
  copyBits(block: Block, at: number, bitmap: Uint8Array, from: number, count: number): void {
    const first = this.#firstBit + from;
    if (!(bitmapBytes(first + count) <= bitmap.length)) throw outside(this.#layout);
    block.setBits(at, bitmap, first, count);
  }
}

function bitmapOf(data: Extent): Uint8Array | undefined {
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
