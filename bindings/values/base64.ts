// Reads the pieces of `asBase64`. They may be cut anywhere, but the module needs groups of three
// bytes.

import { Token } from "../../assembly/abi.js";
import { describe } from "../errors.js";
import type { Position } from "../reader/reader.js";
import { bytesOf, countOf, stillHolds, viewOf } from "../reader/typed-arrays.js";
import { readSource } from "../sources/source-frame.js";
import type { Source } from "../sources/source.js";
import { MIN_ROOM, type Parts, writeParts } from "./parts.js";

export function openBase64(position: Position, source: Source): void {
  const { reader, depth } = position;
  const { tokens } = reader;
  /** Up to two bytes that wait for a third, the first in the lowest bits. */
  let [held, heldCount] = [0, 0];

  function* partsOf(piece: Uint8Array): Parts {
    for (let from = 0, length = countOf(piece); ; yield) {
      if (!stillHolds(piece, length)) throw position.error("WRONG_TYPE", "A piece was detached");
      if (tokens.room < MIN_ROOM) continue;
      const { bytes, payload } = tokens;
      const count = Math.min(length - from, tokens.room - heldCount);
      tokens.words[payload >> 2] = held;
      bytes.set(viewOf(piece, from, count), payload + heldCount);

      const size = heldCount + count;
      heldCount = size % 3;
      const end = payload + size - heldCount;
      held = bytes[end]! | (bytes[end + 1]! << 8);
      if (end > payload)
        tokens.addPayload(Token.Base64 | Token.More | Token.Continued, end - payload);
      if ((from += count) === length) return;
    }
  }

  function take(given: unknown, index: number): void {
    const piece = bytesOf(given);
    if (piece) return writeParts(reader, depth + 1, partsOf(piece));
    throw position.error("WRONG_TYPE", `Piece ${index} must be bytes, but got ${describe(given)}`);
  }

  function finish(): void {
    tokens.words[tokens.payload >> 2] = held;
    tokens.addPayload(Token.Base64 | Token.Continued, heldCount);
  }
  readSource(position, source, { count: 0, opening: Token.Base64 | Token.More, take, finish });
}
