// A member of a struct, or a column of a table, with its name in each form that a token may need.

import { Token } from "../../assembly/abi.js";
import type { Reader } from "../reader/reader.js";
import type { Key } from "../wasm/keys.js";
import { UNIT_BYTES, encodeText, isWellFormed } from "../wasm/text.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import type { Vector } from "./vector.js";

/** Each form is made on first use, since a table may have more columns than rows. */
export class Member {
  /** A name with a lone surrogate is no UTF-8, and is left to the option `loneSurrogates`. */
  readonly isWellFormed: boolean;
  #bytes: Uint8Array | undefined;
  #reader: Reader | undefined;
  #key!: Key;

  constructor(
    readonly name: string,
    readonly vector: Vector,
  ) {
    this.isWellFormed = isWellFormed(name);
  }

  get bytes(): Uint8Array {
    return (this.#bytes ??= encoded(this.name));
  }

  /** The name's entry in a reader's key table. `batches` starts a new reader after a dropped row. */
  keyIn(reader: Reader): Key {
    if (this.#reader !== reader) this.#key = reader.tokens.keys.named(this.name);
    this.#reader = reader;
    return this.#key;
  }

  /** Adds the name as a token of its own, if it can go that way. */
  addKey(tokens: TokenBuffer): boolean {
    return this.isWellFormed && tokens.addBytes(Token.Key, this.bytes, 0, this.bytes.length);
  }
}

const SCRATCH = /* @__PURE__ */ new Uint8Array(256);

function encoded(name: string): Uint8Array {
  const maxSize = UNIT_BYTES * name.length;
  const bytes = maxSize > SCRATCH.length ? new Uint8Array(maxSize) : SCRATCH;
  return bytes.slice(0, encodeText(bytes, 0, name));
}
