// Frames for single values that may be larger than a batch.

import { Flag, Token } from "../../assembly/abi.js";
import { NON_FINITE } from "../wasm/statuses.js";
import { pieceEnd } from "../wasm/text.js";
import type { Frame, Reader } from "./reader.js";
import {
  DETACHED,
  type TypedArray,
  countOf,
  stillHolds,
  trueLength,
  typedArrayClass,
  viewOf,
} from "./typed-arrays.js";

/** A piece is not started in less room than this. */
export const LEAST_ROOM = 64;

/** A text in as many pieces as it takes. */
export class TextFrame implements Frame {
  #head: number;
  #from = 0;

  /** `head` has `Token.More` if the text goes on after this. `after` runs in the frame's place. */
  constructor(
    head: number,
    readonly text: string,
    readonly after?: () => void,
  ) {
    this.#head = head;
  }

  step(reader: Reader): void {
    const { batch } = reader;
    const { text } = this;
    if (batch.room < LEAST_ROOM) return batch.seal();
    const end = pieceEnd(text, this.#from, batch.room);
    batch.addText(
      this.#head | (end < text.length ? Token.More : 0),
      this.prepare(text.slice(this.#from, end)),
    );
    this.#head = (this.#head & 0xff) | Token.Continued; // only the first piece has the key
    this.#from = end;
    if (end < text.length) return;
    reader.pop();
    this.after?.();
  }

  protected prepare(piece: string): string {
    return piece;
  }
}

/** Copies a typed array into the batch a block at a time. */
export class TypedArrayFrame implements Frame {
  readonly #type: Token;
  readonly #length: number;
  #from = 0;

  constructor(readonly items: TypedArray) {
    this.#type = tokenFor(typedArrayClass(items));
    this.#length = countOf(items);
  }

  step(reader: Reader, depth: number): void {
    const { batch } = reader;
    const { items } = this;
    if (!stillHolds(items, this.#length)) throw reader.error("WRONG_TYPE", DETACHED, depth);
    if (this.#from === this.#length) return reader.leave(Token.CloseArray);
    if (batch.room < LEAST_ROOM) return batch.seal();

    const count = Math.min(this.#length - this.#from, batch.room >> 3);
    const block = count === trueLength(items) ? items : viewOf(items, this.#from, count);
    const first = batch.payload >> 3;
    if (this.#type >= Token.Signed) {
      batch.bigints.set(block as BigInt64Array, first);
    } else {
      batch.doubles.set(block as Float64Array, first);
      if (reader.format.flags & Flag.Finite) this.#checkFinite(reader, first, count, depth);
    }
    batch.addPayload(this.#type, 8 * count);
    this.#from += count;
  }

  /** Cuts the block that was just added short of a number that is refused. */
  #checkFinite(reader: Reader, first: number, count: number, depth: number): void {
    const { batch } = reader;
    const good = batch.doubles.subarray(first, first + count).findIndex((n) => !Number.isFinite(n));
    if (good < 0) return;
    batch.addPayload(this.#type, 8 * good);
    reader.trail.note(this.#from + good, depth + 1);
    throw reader.error("OUT_OF_RANGE", NON_FINITE, depth + 1);
  }
}

function tokenFor(name: string | undefined): Token {
  if (name === "BigInt64Array") return Token.Signed;
  if (name === "BigUint64Array") return Token.Unsigned;
  return name === "Float32Array" ? Token.Float32 : Token.Float;
}
