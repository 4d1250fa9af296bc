// Reads the pieces of `asString`.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import type { Position } from "../reader/reader.js";
import { bytesOf, countOf, stillHolds, viewOf } from "../reader/typed-arrays.js";
import { readSource } from "../sources/source-frame.js";
import type { Source } from "../sources/source.js";
import { Decoder } from "../wasm/decoder.js";
import { isHighSurrogate } from "../wasm/text.js";
import { type Parts, textParts, writeParts } from "./parts.js";

/** The most bytes that are decoded at a time, however large the piece is. */
const DECODED_BYTES = 16384;

export function openString(position: Position, source: Source): void {
  const { reader, depth } = position;
  const decoder = new Decoder();
  /** A high surrogate that ended the last piece, and may pair with the start of the next. */
  let held = "";
  let last = 0;
  const notUtf8 = (): Error =>
    position.error("OUT_OF_RANGE", `The bytes are not UTF-8, by piece ${last}`);

  function partsOfText(piece: string): Parts {
    const text = held + piece;
    const end = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.length - 1 : text.length;
    held = text.slice(end);
    return textParts(position, Token.String | Token.Continued | Token.More, text.slice(0, end));
  }

  function* partsOfBytes(bytes: Uint8Array): Parts {
    for (let from = 0, length = countOf(bytes); from < length || !from; from += DECODED_BYTES) {
      if (!stillHolds(bytes, length)) throw position.error("WRONG_TYPE", "A piece was detached");
      // A copy, since browsers refuse to decode shared memory.
      const part = new Uint8Array(viewOf(bytes, from, Math.min(length - from, DECODED_BYTES)));
      let text;
      try {
        text = decoder.decode(part);
      } catch {
        throw notUtf8();
      }
      if (text) yield* partsOfText(text);
    }
  }

  function take(piece: unknown, index: number): void {
    last = index;
    if (piece === "") return;
    if (typeof piece === "string") {
      if (!decoder.isBetweenCharacters) throw notUtf8();
      return writeParts(reader, depth + 1, partsOfText(piece));
    }
    const bytes = bytesOf(piece);
    if (bytes) return writeParts(reader, depth + 1, partsOfBytes(bytes));
    throw position.error(
      "WRONG_TYPE",
      `A piece must be a string or bytes, but got ${describe(piece)}`,
    );
  }

  function finish(): void {
    if (!decoder.isBetweenCharacters) throw notUtf8();
    writeParts(reader, depth, textParts(position, Token.String | Token.Continued, held));
  }
  readSource(position, source, { count: 0, opening: Token.String | Token.More, take, finish });
}
