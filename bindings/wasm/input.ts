// Copies tokens and text into the module's memory. Tokens go into the spare room after the pool or,
// if that is too small, into the module's own input buffer.

import { INPUT, INPUT_BYTES, SLACK_BYTES } from "../../assembly/abi.js";
import type { Wasm } from "./instance.js";
import type { Keys } from "./keys.js";
import { encodeText } from "./text.js";
import { TokenBuffer } from "./token-buffer.js";

const SMALL_VALUE_BYTES = 1024;
const MAX_KEY_TABLE_BYTES = 8192;
/**
 * The largest token buffer. A larger one is no faster, and would not fit the processor's L1 cache.
 */
const MAX_TOKEN_BUFFER_BYTES = 16384;

export class Input {
  /** The address at which tokens are loaded. */
  readonly address: number;
  /**
   * The number of writes to the input. The module reads an emit's tokens from there over several
   * calls, and a driver loads them again if this has changed meanwhile. So all code that overwrites
   * the input, or calls an export that does, must increment it.
   */
  writes = 0;
  readonly #capacity: number;
  readonly #keysAddress: number;
  readonly #keyBytes: number;
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  /** The key table that is in the module now. */
  #keys: Keys | undefined;
  /** A cached, empty token buffer. It holds no text, only its key table. */
  #spare: TokenBuffer | undefined;

  constructor(wasm: Wasm, bytes: Uint8Array, poolEnd: number) {
    const end = bytes.length - SLACK_BYTES;
    this.#keysAddress = poolEnd;
    this.#keyBytes = Math.max(Math.min(end - poolEnd, MAX_KEY_TABLE_BYTES), 0);
    wasm.use_keys(poolEnd, this.#keyBytes);

    const start = (poolEnd + this.#keyBytes + 63) & ~63;
    const hasRoom = end - start > INPUT_BYTES;
    this.address = hasRoom ? start : INPUT;
    this.#capacity = hasRoom ? Math.min(end - start, MAX_TOKEN_BUFFER_BYTES) : INPUT_BYTES;
    this.#bytes = bytes;
    this.#words = new Int32Array(bytes.buffer);
  }

  /** Returns an empty token buffer, which belongs to the caller until `giveBack`. */
  take(): TokenBuffer {
    const tokens = this.#spare ?? new TokenBuffer(this.#capacity, this.#keyBytes);
    this.#spare = undefined;
    tokens.keys.renewIfStale();
    tokens.joinThreshold = SMALL_VALUE_BYTES;
    return tokens;
  }

  giveBack(tokens: TokenBuffer): void {
    tokens.clear();
    this.#spare = tokens;
  }

  forgetKeys(): void {
    this.#spare?.keys.clear();
    this.#keys = undefined;
  }

  /**
   * Writes text that is sure to fit the module's own input buffer, and returns its size in bytes.
   */
  write(text: string): number {
    this.writes++;
    return encodeText(this.#bytes, INPUT, text) - INPUT;
  }

  /**
   * Copies the start of the module's own input buffer to the payload of a buffer's next token. A loop
   * over words is faster for short text than making a view is.
   */
  copyTo({ words, payload }: TokenBuffer, size: number): void {
    const from = this.#words;
    for (let at = 0; at < size; at += 4) words[(payload + at) >> 2] = from[(INPUT + at) >> 2]!;
  }

  /** Copies tokens into the module, with their text and key table. Returns the size of the text. */
  load(tokens: TokenBuffer): number {
    const { size, text, keys } = tokens;
    this.writes++;
    if (size > 64) {
      this.#bytes.set(tokens.view, this.address);
    } else {
      const first = this.address >> 2;
      for (let i = 0; i < size >> 2; i++) this.#words[first + i] = tokens.words[i]!;
    }
    if (keys.size && (keys !== this.#keys || keys.hasChanged)) {
      this.#bytes.set(keys.bytes!.subarray(0, keys.size), this.#keysAddress);
      this.#keys = keys;
      keys.hasChanged = false;
    }
    const start = this.address + size;
    return text ? encodeText(this.#bytes, start, text) - start : 0;
  }
}
