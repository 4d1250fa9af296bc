// Puts batches into the module's memory. They go into the room that the pool leaves
// in its last page or, where that is short, into the module's own input.

import { INPUT, INPUT_BYTES, SLACK_BYTES } from "../../assembly/abi.js";
import { TokenBuffer } from "./token-buffer.js";
import type { Wasm } from "./instance.js";
import type { Keys } from "./keys.js";
import { encodeText } from "./text.js";

const SMALL_VALUE_BYTES = 1024;
const MOST_KEY_BYTES = 8192;
/** Larger batches gain nothing, and leave the processor's first cache. */
const MOST_TOKEN_BYTES = 16384;

export class Input {
  /** Where a batch lies. */
  readonly address: number;
  /** Counts the writes, so that an emit can tell whether its batch still lies there. */
  writes = 0;
  readonly #capacity: number;
  readonly #keysAddress: number;
  readonly #keyBytes: number;
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  /** The table that is in the module. */
  #keys: Keys | undefined;
  /** A batch that nobody is using. It holds no text, and no key but as a prediction. */
  #spare: TokenBuffer | undefined;

  constructor(wasm: Wasm, bytes: Uint8Array, poolEnd: number) {
    const end = bytes.length - SLACK_BYTES;
    this.#keysAddress = poolEnd;
    this.#keyBytes = Math.max(Math.min(end - poolEnd, MOST_KEY_BYTES), 0);
    wasm.use_keys(poolEnd, this.#keyBytes);

    const start = (poolEnd + this.#keyBytes + 63) & ~63;
    const hasRoom = end - start > INPUT_BYTES;
    this.address = hasRoom ? start : INPUT;
    this.#capacity = hasRoom ? Math.min(end - start, MOST_TOKEN_BYTES) : INPUT_BYTES;
    this.#bytes = bytes;
    this.#words = new Int32Array(bytes.buffer);
  }

  /** An empty batch, which is the caller's alone until it is given back. */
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

  /** Writes text that is sure to fit the module's own input, and returns its size. */
  write(text: string): number {
    this.writes++;
    return encodeText(this.#bytes, INPUT, text) - INPUT;
  }

  /** Copies a batch in, with its keys. Returns the size of its text. */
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
