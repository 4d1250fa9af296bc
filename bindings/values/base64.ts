// The pieces of `asBase64`. They may be cut anywhere, and the module takes bytes by threes.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { LEAST_ROOM } from "./pieces.js";
import type { Reader } from "./reader.js";
import { SourceFrame } from "./source-frame.js";
import { bytesOf, countOf, stillHolds, trueLength, viewOf } from "./typed-arrays.js";

export class Base64Frame extends SourceFrame {
  readonly opening = Token.Base64 | Token.More;
  /** The current piece, while some of its `#size` bytes are left. */
  #piece: Uint8Array | undefined;
  #size = 0;
  #from = 0;
  /** Up to two bytes that wait for a third, the first in the lowest bits. */
  #held = 0;
  #heldCount = 0;

  override step(reader: Reader, depth: number): void {
    if (this.#piece) this.#addPiece(reader, this.#piece, depth);
    else super.step(reader, depth);
  }

  protected take(reader: Reader, given: unknown, index: number, depth: number): void {
    const piece = bytesOf(given);
    if (!piece) {
      throw reader.error(
        "WRONG_TYPE",
        `Piece ${index} must be bytes, but got ${describe(given)}`,
        depth,
      );
    }
    this.#piece = piece;
    this.#size = countOf(piece);
    this.#from = 0;
    this.#addPiece(reader, piece, depth);
  }

  protected finish(reader: Reader): void {
    const { batch } = reader;
    batch.words[batch.payload >> 2] = this.#held;
    batch.addPayload(Token.Base64 | Token.Continued, this.#heldCount);
    reader.pop();
  }

  /** Adds as much of the piece as fits, and seals the batch if that is not all. */
  #addPiece(reader: Reader, piece: Uint8Array, depth: number): void {
    const { batch } = reader;
    if (!stillHolds(piece, this.#size))
      throw reader.error("WRONG_TYPE", "A piece was detached", depth);
    if (batch.room < LEAST_ROOM) return batch.seal();
    const count = Math.min(this.#size - this.#from, batch.room - this.#heldCount);
    const { bytes, payload } = batch;
    batch.words[payload >> 2] = this.#held;
    bytes.set(
      count === trueLength(piece) ? piece : viewOf(piece, this.#from, count),
      payload + this.#heldCount,
    );

    const size = this.#heldCount + count;
    this.#heldCount = size % 3;
    const end = payload + size - this.#heldCount;
    this.#held = bytes[end]! | (bytes[end + 1]! << 8);
    batch.addPayload(this.opening | Token.Continued, end - payload);
    this.#from += count;
    if (this.#from < this.#size) batch.seal();
    else this.#piece = undefined;
  }
}
