// Gathers the tokens of lazy content, so that one call carries many to the module.

import { INPUT_BYTES, Field, Kind, TOKEN_HEADER_BYTES, Token } from "../assembly/abi.js";
import type { Core, Ref } from "./core.js";
import { type Key, MAX_KEY_UNITS, keyAfter } from "./keys.js";
import { type TypedArray, isFloat32Array } from "./plain.js";
import { UNIT_BYTES, pieceEnd, writeText } from "./text.js";
import type { Sink } from "./walker.js";

/** Room kept for the token that fills the tape, and for one bracket. */
const MARGIN_BYTES = 32 + MAX_KEY_UNITS * UNIT_BYTES;

export class Tape implements Sink {
  isFull = false;
  size = 0;
  /** The node that follows the tokens. */
  tree: Ref | undefined;
  /** Writes what is left of a text or typed array that did not fit. */
  rest: (() => void) | undefined;
  readonly bytes = new Uint8Array(INPUT_BYTES);
  readonly #words = new Int32Array(this.bytes.buffer);
  readonly #doubles = new Float64Array(this.bytes.buffer);
  readonly #bigints = new BigInt64Array(this.bytes.buffer);
  #lastKey: Key | undefined;
  #limit = 0;
  #core: Core | undefined;

  /** Empties the tape. It takes about a buffer's worth, so a source is never read far ahead. */
  rewind(core?: Core): void {
    const { rest } = this;
    this.#core = core;
    this.#limit = Math.min(core?.bufferBytes ?? 0, INPUT_BYTES - MARGIN_BYTES);
    this.size = 0;
    this.isFull = false;
    this.tree = this.rest = undefined;
    if (core) rest?.();
  }

  open(isObject: boolean): void {
    this.#add(isObject ? Token.OpenObject : Token.OpenArray, 0);
  }

  close(isObject: boolean): void {
    this.#add(isObject ? Token.CloseObject : Token.CloseArray, 0);
  }

  key(text: string): void {
    let key = this.#lastKey?.next;
    if (key?.text !== text) {
      if (text.length > MAX_KEY_UNITS) return this.#addText(Token.Key, text);
      key = keyAfter(this.#lastKey, text);
    }
    this.#lastKey = key;
    const { words } = key;
    const at = 2 * this.#add(Token.Key, key.size);
    for (let i = 0; i < words.length; i++) this.#words[at + i] = words[i]!;
  }

  string(text: string): void {
    this.#addText(Token.String, text);
  }

  raw(json: string): void {
    this.#addText(Token.Raw, json);
  }

  number(value: number): void {
    this.#doubles[this.#add(Token.Float, 8)] = value;
  }

  numbers(items: unknown[], from: number, end: number): number {
    const first = (this.size + TOKEN_HEADER_BYTES) >> 3;
    let count = 0;
    for (const most = Math.min(end - from, (this.#limit >> 3) - first); count < most; count++) {
      const item = items[from + count];
      if (typeof item !== "number") break;
      this.#doubles[first + count] = item;
    }
    if (count) this.#add(Token.Float, 8 * count);
    return from + count;
  }

  bigint(value: bigint): void {
    this.#bigints[this.#add(value < 0n ? Token.Signed : Token.Unsigned, 8)] = value;
  }

  literal(value: boolean | null): void {
    this.#add(value === null ? Token.Null : value ? Token.True : Token.False, 0);
  }

  typedArray(items: TypedArray): void {
    this.open(false);
    this.#addBlock(items, 0);
  }

  node(ref: Ref): void {
    const core = this.#core!;
    if (ref.type === Kind.List && !ref.inspect(Field.Children)) return;
    core.own(ref);
    this.#add(Token.Raw, 0); // only its separator
    this.tree = ref;
    this.isFull = true;
  }

  /** Adds a header, and returns the index of its payload among the 8-byte cells. */
  #add(type: Token, size: number): number {
    const payload = this.size + TOKEN_HEADER_BYTES;
    this.#words[(payload >> 2) - 2] = type;
    this.#words[(payload >> 2) - 1] = size;
    this.size = (payload + size + 7) & ~7;
    if (this.size > this.#limit) this.isFull = true;
    return payload >> 3;
  }

  #addText(type: Token, text: string): void {
    const payload = this.size + TOKEN_HEADER_BYTES;
    if (payload + text.length * UNIT_BYTES > INPUT_BYTES) this.#addPieces(type, text, 0);
    else this.#add(type, writeText(this.bytes, payload, text) - payload);
  }

  /** Puts each piece on a tape of its own. */
  #addPieces(type: Token, text: string, from: number): void {
    this.#defer(() => {
      const end = pieceEnd(text, from);
      const goesOn = end < text.length;
      this.#addText(goesOn ? type | Token.More : type, text.slice(from, end));
      if (goesOn) this.#addPieces(type, text, end);
    });
  }

  #addBlock(items: TypedArray, from: number): void {
    const room = (INPUT_BYTES - this.size - 2 * TOKEN_HEADER_BYTES) >> 3;
    const block = items.subarray(from, from + room);
    const name = items[Symbol.toStringTag];
    if (name.startsWith("Big")) {
      const type = name === "BigInt64Array" ? Token.Signed : Token.Unsigned;
      this.#bigints.set(block as BigInt64Array, this.#add(type, block.length * 8));
    } else {
      const type = isFloat32Array(items) ? Token.Float32 : Token.Float;
      this.#doubles.set(block as Float64Array, this.#add(type, block.length * 8));
    }
    if (from + room < items.length) this.#defer(() => this.#addBlock(items, from + room));
    else this.close(false);
  }

  #defer(rest: () => void): void {
    this.rest = rest;
    this.isFull = true;
  }
}
