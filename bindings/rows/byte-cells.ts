// The fast path for cells of text, times or decimals in a row that goes into no block. It adds the
// token that `addFlat` would, straight from the column's buffers.

import { COLUMN_HEADER_BYTES, TOKEN_HEADER_BYTES, Token } from "../../assembly/abi.js";
import { stillHolds } from "../reader/typed-arrays.js";
import { putLoneHeader } from "./block.js";
import type { CellFormat } from "./layout.js";

/** Cells that lie one after another in a buffer. The module checks and formats them. */
export class ByteCells {
  readonly #format: CellFormat;
  readonly #bytes: Uint8Array;
  /** The same bytes, to copy four at a time. */
  readonly #view: DataView;
  /** Where each cell of text starts. Cells of one width have none. */
  readonly #offsets: Int32Array | undefined;

  /** Returns undefined for a buffer that is empty or detached. */
  static of(format: CellFormat, bytes: Uint8Array, offsets?: Int32Array): ByteCells | undefined {
    return stillHolds(bytes, 1) ? new ByteCells(format, bytes, offsets) : undefined;
  }

  private constructor(format: CellFormat, bytes: Uint8Array, offsets: Int32Array | undefined) {
    this.#format = format;
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#offsets = offsets;
  }

  /**
   * Puts a cell's token at the index `word`, and returns the byte at which it ends. Returns 0 if it
   * would pass `limit`, or if the cell is damaged or at the very end of its buffer.
   */
  put(words: Int32Array, word: number, head: number, index: number, limit: number): number {
    const offsets = this.#offsets;
    const start = offsets ? offsets[index]! : index * this.#format.width;
    const end = offsets ? offsets[index + 1]! : start + this.#format.width;
    // The copy may read three bytes too many. A byte is tested, and not the length, since optimized
    // code in Node 20 may give a detached array its old one.
    if (!(start >= 0 && start <= end) || this.#bytes[end + 2] === undefined) return 0;

    const payload = 4 * word + TOKEN_HEADER_BYTES;
    const values = offsets ? payload : payload + COLUMN_HEADER_BYTES;
    const tokenEnd = values + end - start;
    if (tokenEnd > limit) return 0;
    words[word] = head | (offsets ? Token.Utf8 : Token.Cells);
    words[word + 1] = tokenEnd - payload;
    if (!offsets) putLoneHeader(words, payload >> 2, this.#format);
    for (let from = start, to = values >> 2; from < end; from += 4)
      words[to++] = this.#view.getInt32(from, true);
    return (tokenEnd + 7) & ~7;
  }
}
