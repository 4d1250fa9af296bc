// Collects tokens, so that one call carries many values to the module. A token has a 32-bit `head`,
// which is its type and perhaps a key; see `Token` in assembly/abi.ts.
//
// A buffer belongs to one emit or build at a time. It is outside the module's memory, so the user's
// code may use the pool while it fills.

import { TOKEN_HEADER_BYTES, Token } from "../../assembly/abi.js";
import { Keys } from "./keys.js";
import { UNIT_BYTES, encodeText, isWellFormed, unitsOf } from "./text.js";

/**
 * Room beyond the limit, which is checked only once for each value. It covers a key's padding,
 * brackets and a number.
 */
const MARGIN_BYTES = 20 * TOKEN_HEADER_BYTES;

/** Below this size, a loop copies bytes faster than making a view for `set` does. */
const LONG_COPY_BYTES = 48;

export class TokenBuffer {
  /** The size of the tokens so far, in bytes. */
  size = 0;
  /**
   * The buffer is full once `size` passes this. Each joined string lowers it by the room that it
   * may need.
   */
  limit = 0;
  /** The strings of the `Units` tokens, joined, so that one call encodes them all. */
  text = "";
  /**
   * Joining pays off only for many strings, so those that end before this offset are left to
   * `addText`.
   */
  joinThreshold = 0;
  /** Whether strings may be added without a check for lone surrogates. */
  takesAnyString = true;
  readonly keys: Keys;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly bigints: BigInt64Array;
  /** Cached views of the first 0, 64, 128… bytes, since making a view allocates. */
  readonly #views: Uint8Array[] = [];
  readonly capacity: number;

  /** `capacity` is the bytes for tokens and text together, and must be a multiple of 64. */
  constructor(capacity: number, keyBytes: number) {
    const buffer = new ArrayBuffer(capacity);
    this.capacity = capacity;
    this.keys = new Keys(keyBytes);
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.bigints = new BigInt64Array(buffer);
    this.clear();
  }

  get isFull(): boolean {
    return this.size > this.limit;
  }

  /** The room for one token's payload. */
  get room(): number {
    return this.limit - this.size - TOKEN_HEADER_BYTES;
  }

  /** Where in `bytes` the next token's payload goes. */
  get payload(): number {
    return this.size + TOKEN_HEADER_BYTES;
  }

  /** A view of the tokens, and of up to 56 bytes after them. */
  get view(): Uint8Array {
    const blocks = (this.size + 63) >> 6;
    return (this.#views[blocks] ??= this.bytes.subarray(0, blocks << 6));
  }

  clear(): void {
    this.size = this.joinThreshold = 0;
    this.limit = this.capacity - MARGIN_BYTES;
    this.text = "";
  }

  /** Marks the buffer as full, so that the reader stops and the tokens are sent. */
  markFull(): void {
    this.limit = -1;
  }

  /** Adds a token with no payload. */
  add(head: number, value = 0): void {
    const { words, size } = this;
    words[size >> 2] = head;
    words[(size >> 2) + 1] = value;
    this.size = size + TOKEN_HEADER_BYTES;
  }

  /** Adds a token whose payload has been written. */
  addPayload(head: number, size: number): void {
    this.add(head, size);
    this.size += (size + 7) & ~7;
  }

  addDouble(head: number, value: number): void {
    this.doubles[(this.size >> 3) + 1] = value;
    this.addPayload(head, 8);
  }

  /** Adds a token whose payload is a range of bytes, if that fits. */
  addBytes(head: number, bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start > this.room) return false;
    this.copy(this.payload, bytes, start, end);
    this.addPayload(head, end - start);
    return true;
  }

  /** Copies a range of bytes to the offset `at`. */
  copy(at: number, from: Uint8Array, start: number, end: number): void {
    const { bytes } = this;
    if (end - start >= LONG_COPY_BYTES) bytes.set(from.subarray(start, end), at);
    else while (start < end) bytes[at++] = from[start++]!;
  }

  /** Adds a bigint that fits 64 bits. */
  addBigInt(head: number, value: bigint): void {
    this.bigints[(this.size >> 3) + 1] = value;
    this.addPayload(head | (value < 0n ? Token.Signed : Token.Unsigned), 8);
  }

  /**
   * Adds a token of any text type. Returns false if it does not fit, or has a lone surrogate that
   * needs handling.
   */
  addText(head: number, text: string): boolean {
    if (this.size + UNIT_BYTES * unitsOf(text) > this.limit) return false;
    if (!this.takesAnyString && !isWellFormed(text)) return false;
    this.addPiece(head, text);
    return true;
  }

  /** Like `addText`, for text that the caller has cut to fit. */
  addPiece(head: number, text: string): void {
    this.addPayload(head, encodeText(this.bytes, this.payload, text) - this.payload);
  }

  /**
   * Adds a finite number, a bool, null, or a string that is to be joined. Returns false for
   * anything else. It is one flat function, so that the engine inlines all of it into each loop.
   */
  addScalar(head: number, value: unknown): boolean {
    const { words, size } = this;
    let end = size + TOKEN_HEADER_BYTES;
    let second = 0;
    if (typeof value === "number") {
      second = value | 0;
      if (second === value && (value !== 0 || 1 / value > 0)) {
        head |= Token.Int32;
      } else {
        if (value - value !== 0) return false;
        this.doubles[end >> 3] = value;
        head |= Token.Float;
        end += second = 8;
      }
    } else if (typeof value === "string") {
      second = unitsOf(value);
      const limit = this.limit - UNIT_BYTES * second;
      if (size > limit || size + second < this.joinThreshold || !this.takesAnyString) return false;
      this.limit = limit;
      this.text += value;
      head |= Token.Units;
    } else if (value === null) {
      head |= Token.Null;
    } else if (value === true || value === false) {
      head |= value ? Token.True : Token.False;
    } else {
      return false;
    }
    words[size >> 2] = head;
    words[(size >> 2) + 1] = second;
    this.size = end;
    return true;
  }
}
