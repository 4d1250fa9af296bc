// Frames for single values that may be larger than a batch.

import { Token } from "../../assembly/abi.js";
import type { Batch } from "../wasm/batch.js";
import { NON_FINITE } from "../wasm/statuses.js";
import { pieceEnd } from "../wasm/text.js";
import { Frame, type Reading } from "./reader.js";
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
const LEAST_ROOM = 64;

/** Adds the empty first piece of a text, which carries its key. */
export function openText(batch: Batch, type: Token, head: number): void {
  batch.size = batch.putText(batch.size, head | type | Token.More, "");
}

/** The rest of a text that `openText` began. */
export class TextFrame extends Frame {
  #from = 0;

  /** `type` has `Token.More` if the text goes on after this. `after` runs in the frame's place. */
  constructor(
    readonly type: Token,
    readonly text: string,
    readonly after?: () => void,
  ) {
    super();
  }

  step(reading: Reading): void {
    const { batch } = reading;
    const { text } = this;
    if (batch.room < LEAST_ROOM) return batch.seal();
    const end = pieceEnd(text, this.#from, batch.room);
    const head = this.type | Token.Continued | (end < text.length ? Token.More : 0);
    batch.size = batch.putText(batch.size, head, text.slice(this.#from, end));
    this.#from = end;
    if (end < text.length) return;
    reading.pop();
    this.after?.();
  }
}

/** Copies a typed array into the batch a block at a time. */
export class TypedArrayFrame extends Frame {
  readonly #type: Token;
  readonly #length: number;
  #from = 0;

  constructor(readonly items: TypedArray) {
    super();
    this.#type = tokenFor(typedArrayClass(items));
    this.#length = countOf(items);
  }

  step(reading: Reading, depth: number): void {
    const { batch } = reading;
    const { items } = this;
    if (!stillHolds(items, this.#length)) return reading.fail("WRONG_TYPE", DETACHED, depth);
    if (this.#from === this.#length) return reading.leave(Token.CloseArray);
    if (batch.room < LEAST_ROOM) return batch.seal();

    const count = Math.min(this.#length - this.#from, batch.room >> 3);
    const block = count === trueLength(items) ? items : viewOf(items, this.#from, count);
    const first = (batch.size >> 3) + 1;
    if (this.#type >= Token.Signed) {
      batch.bigints.set(block as BigInt64Array, first);
    } else {
      batch.doubles.set(block as Float64Array, first);
      const bad = reading.job.rules.refusesNonFinite
        ? batch.doubles.subarray(first, first + count).findIndex((item) => !Number.isFinite(item))
        : -1;
      if (bad >= 0) {
        this.name = this.#from + bad;
        return reading.fail("OUT_OF_RANGE", NON_FINITE, depth + 1);
      }
    }
    batch.size = batch.putSized(batch.size, this.#type, 8 * count) + 8 * count;
    this.#from += count;
  }
}

function tokenFor(name: string | undefined): Token {
  if (name === "BigInt64Array") return Token.Signed;
  if (name === "BigUint64Array") return Token.Unsigned;
  return name === "Float32Array" ? Token.Float32 : Token.Float;
}
