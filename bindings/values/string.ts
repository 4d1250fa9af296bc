// The pieces of `asString`.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import { Decoder } from "../wasm/decoder.js";
import { isHighSurrogate } from "../wasm/text.js";
import { TextFrame } from "./pieces.js";
import type { Reader } from "./reader.js";
import { SourceFrame } from "./source-frame.js";
import { bytesOf, countOf, stillHolds, viewOf } from "./typed-arrays.js";

/** So much of a piece of bytes is decoded at a time, however large it is. */
const DECODED_BYTES = 16384;

/** The pieces of `asString`. */
export class StringFrame extends SourceFrame {
  readonly opening = Token.String | Token.More;
  readonly #decoder = new Decoder();
  /** What is left of the current piece of bytes. */
  #bytes: Uint8Array | undefined;
  /** A high surrogate that ended the last piece, and may pair with the start of the next. */
  #held = "";
  #index = 0;

  override step(reader: Reader, depth: number): void {
    if (this.#bytes) this.#decode(reader, this.#bytes, this.#bytes.length || 1, depth);
    else super.step(reader, depth);
  }

  protected take(reader: Reader, piece: unknown, index: number, depth: number): void {
    this.#index = index;
    if (typeof piece === "string") {
      if (!piece) return;
      this.#endBytes(reader, depth);
      return this.#put(reader, piece, depth);
    }
    const bytes = bytesOf(piece);
    if (bytes) return this.#decode(reader, bytes, countOf(bytes), depth);
    throw reader.error(
      "WRONG_TYPE",
      `A piece must be a string or bytes, but got ${describe(piece)}`,
      depth,
    );
  }

  protected finish(reader: Reader, depth: number): void {
    this.#endBytes(reader, depth);
    reader.push(new TextFrame(Token.String | Token.Continued, this.#held), depth);
  }

  #decode(reader: Reader, bytes: Uint8Array, size: number, depth: number): void {
    if (!stillHolds(bytes, size)) throw reader.error("WRONG_TYPE", "A piece was detached", depth);
    const part = Math.min(size, DECODED_BYTES);
    this.#bytes = part < size ? viewOf(bytes, part, size - part) : undefined;
    let text;
    try {
      text = this.#decoder.decode(viewOf(bytes, 0, part).slice()); // browsers decode no shared memory
    } catch {
      throw this.#refusal(reader, depth);
    }
    // The frame must be stepped again for the rest, before the source is asked.
    if (text || this.#bytes) this.#put(reader, text, depth);
  }

  #endBytes(reader: Reader, depth: number): void {
    if (!this.#decoder.isBetweenCharacters) throw this.#refusal(reader, depth);
  }

  #refusal(reader: Reader, depth: number): Error {
    return reader.error("OUT_OF_RANGE", `The bytes are not UTF-8, by piece ${this.#index}`, depth);
  }

  #put(reader: Reader, piece: string, depth: number): void {
    const text = this.#held + piece;
    const end = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.length - 1 : text.length;
    this.#held = text.slice(end);
    const head = Token.String | Token.Continued | Token.More;
    reader.push(new TextFrame(head, text.slice(0, end)), depth + 1);
  }
}
