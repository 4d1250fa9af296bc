// Gathers tokens, so that one call carries many to the module. A batch belongs to
// one emit or build at a time, and lies outside the module, so users' code may use the
// pool while it fills.
//
// Each `put` takes the position to write at and returns the next, so that a hot loop can keep
// it in a local. Each `add` writes at the batch's own. A `head` is a type, and perhaps a key.

import { TOKEN_HEADER_BYTES, Token } from "../../assembly/abi.js";
import { Keys } from "./keys.js";
import { UNIT_BYTES, encodeByUnit, encodeText, unitsOf } from "./text.js";

/** How many containers may open between two looks at the room. */
export const UNCHECKED_LEVELS = 16;

/** Room beyond the limit: for those brackets, a number, and a bracket that closes. */
const MARGIN_BYTES = (UNCHECKED_LEVELS + 4) * TOKEN_HEADER_BYTES;

/** Joining strings pays only for many, so those that end within a batch's first bytes are copied one by one. */
const COPIED_BYTES = 1024;

export class Batch {
  /** The bytes of tokens. */
  #size = 0;
  /** The batch is full once `size` passes this. Each string lowers it by the room that it may need. */
  limit = 0;
  /** The strings of the `Units` tokens, joined, so that one call encodes them all. */
  text = "";
  readonly keys: Keys;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly bigints: BigInt64Array;
  /** Views of the first 0, 64, 128… bytes, kept since making one allocates. */
  readonly #views: Uint8Array[] = [];
  readonly #capacity: number;

  /** `capacity` is for tokens and text together, and a multiple of 64. */
  constructor(capacity: number, keyBytes: number) {
    const buffer = new ArrayBuffer(capacity);
    this.#capacity = capacity;
    this.keys = new Keys(keyBytes);
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.bigints = new BigInt64Array(buffer);
    this.clear();
  }

  get size(): number {
    return this.#size;
  }

  get isFull(): boolean {
    return this.#size > this.limit;
  }

  /** The room for one token's payload. */
  get room(): number {
    return this.limit - this.#size - TOKEN_HEADER_BYTES;
  }

  /** Where in `bytes` the next token's payload goes. */
  get payload(): number {
    return this.#size + TOKEN_HEADER_BYTES;
  }

  /** The tokens, and up to 56 bytes after them. */
  get tokens(): Uint8Array {
    const blocks = (this.#size + 63) >> 6;
    return (this.#views[blocks] ??= this.bytes.subarray(0, blocks << 6));
  }

  clear(): void {
    this.#size = 0;
    this.limit = this.#capacity - MARGIN_BYTES;
    this.text = "";
  }

  /** Takes no more tokens until it is cleared, which stops whoever is filling it. */
  seal(): void {
    this.limit = -1;
  }

  /** Takes over a position from `put`. */
  moveTo(at: number): void {
    this.#size = at;
  }

  fits(text: string): boolean {
    return this.#size + UNIT_BYTES * text.length <= this.limit;
  }

  /** Adds a token with no payload. */
  add(head: number, value = 0): void {
    this.words[(this.#size >> 2) + 1] = value;
    this.#size = this.put(this.#size, head);
  }

  /** Returns whether it took the value: see `putScalar` and `putCopied`. */
  addScalar(head: number, value: unknown): boolean {
    const end = this.putScalar(this.#size, head, value) || this.putCopied(this.#size, head, value);
    if (end) this.#size = end;
    return end !== 0;
  }

  /** Adds a token of 8-byte values. Returns their place in `doubles` and `bigints`, to be filled. */
  addNumbers(head: number, count: number): number {
    this.add(head, 8 * count);
    this.#size += 8 * count;
    return (this.#size >> 3) - count;
  }

  addDouble(head: number, value: number): void {
    this.#size = this.putDouble(this.#size, head, value);
  }

  /** Adds a token of any text type. The caller has checked `fits`. */
  addText(head: number, text: string): void {
    this.addPayload(head, encodeText(this.bytes, this.payload, text) - this.payload);
  }

  /** Adds a token whose payload has been written. */
  addPayload(head: number, size: number): void {
    this.add(head, size);
    this.#size += (size + 7) & ~7;
  }

  /** Puts a token that is only a head. */
  put(at: number, head: number): number {
    this.words[at >> 2] = head;
    return at + TOKEN_HEADER_BYTES;
  }

  /** Puts a token whose payload is one double. */
  putDouble(at: number, head: number, value: number): number {
    this.words[(at >> 2) + 1] = 8;
    this.doubles[(at >> 3) + 1] = value;
    return this.put(at, head) + 8;
  }

  /** Puts a string that is to be copied. Returns 0 for anything else. */
  putCopied(at: number, head: number, value: unknown): number {
    if (typeof value !== "string" || at + unitsOf(value) >= COPIED_BYTES) return 0;
    if (at + UNIT_BYTES * unitsOf(value) > this.limit) return 0;
    const start = this.put(at, head | Token.String);
    const end = encodeByUnit(this.bytes, start, value);
    this.words[(at >> 2) + 1] = end - start;
    return (end + 7) & ~7;
  }

  /** Puts a bigint that fits 64 bits. */
  putBigInt(at: number, head: number, value: bigint): number {
    this.words[(at >> 2) + 1] = 8;
    this.bigints[(at >> 3) + 1] = value;
    return this.put(at, head | (value < 0n ? Token.Signed : Token.Unsigned)) + 8;
  }

  /**
   * Puts a finite number, a bool, null, or a string to be joined. Returns 0 for anything else.
   * It is one flat function, so that the engine inlines all of it into each loop.
   */
  putScalar(at: number, head: number, value: unknown): number {
    const { words } = this;
    const word = at >> 2;
    if (typeof value === "number") {
      if ((value | 0) === value && (value !== 0 || 1 / value > 0)) {
        words[word] = head | Token.Int32;
        words[word + 1] = value;
        return at + TOKEN_HEADER_BYTES;
      }
      if (value - value !== 0) return 0;
      words[word] = head | Token.Float;
      words[word + 1] = 8;
      this.doubles[(at >> 3) + 1] = value;
      return at + TOKEN_HEADER_BYTES + 8;
    }
    if (typeof value === "string") {
      const length = unitsOf(value);
      const limit = this.limit - UNIT_BYTES * length;
      if (at > limit || at + length < COPIED_BYTES) return 0;
      this.limit = limit;
      this.text += value;
      words[word] = head | Token.Units;
      words[word + 1] = length;
    } else if (value === null) {
      words[word] = head | Token.Null;
    } else if (value === true || value === false) {
      words[word] = head | (value ? Token.True : Token.False);
    } else {
      return 0;
    }
    return at + TOKEN_HEADER_BYTES;
  }
}
