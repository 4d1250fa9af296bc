// Writes a single value that may be larger than the token buffer. Each is written by a generator,
// which yields when it needs an empty buffer.

import { Flag, Lone, Token } from "../../assembly/abi.js";
import { escapesLoneSurrogates } from "../reader/format.js";
import type { Reader, Position } from "../reader/reader.js";
import {
  DETACHED,
  type TypedArray,
  countOf,
  stillHolds,
  tokenTypeOf,
  viewOf,
} from "../reader/typed-arrays.js";
import { LONE_SURROGATE, NON_FINITE } from "../wasm/statuses.js";
import { isWellFormed, pieceEnd, toWellFormed } from "../wasm/text.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";

export type Parts = Generator<void, void, void>;

/** The bytes of room below which a new piece waits for an empty buffer. */
export const MIN_ROOM = 64;

/**
 * Runs the generator, and leaves a frame if it needs another buffer. `after` runs once all parts
 * are written.
 */
export function writeParts(reader: Reader, depth: number, parts: Parts, after?: () => void): void {
  if (parts.next().done) return after?.();
  reader.tokens.markFull();
  reader.resumeLater(depth, () => writeParts(reader, depth, parts, after));
}

/**
 * Writes text in pieces. `head` has `Token.More` if the string continues after `text`. `prepare`
 * transforms each piece of raw JSON.
 */
export function* textParts(
  position: Position,
  head: number,
  text: string,
  prepare?: (piece: string) => string,
): Parts {
  const { tokens } = position.reader;
  let from = 0;
  do {
    if (tokens.room < MIN_ROOM) yield;
    const end = pieceEnd(text, from, tokens.room);
    const piece = text.slice(from, end);
    tokens.addPiece(
      head | (end < text.length ? Token.More : 0),
      prepare?.(piece) ?? handleLoneSurrogates(position, piece),
    );
    head = (head & 0xff) | Token.Continued; // only the first piece has the key
    from = end;
  } while (from < text.length);
}

/** Applies the option `loneSurrogates` to a piece of text. */
function handleLoneSurrogates(position: Position, text: string): string {
  const { format } = position.reader;
  if (escapesLoneSurrogates(format) || isWellFormed(text)) return text;
  if (format.flags & Lone.Refuse) throw position.error("OUT_OF_RANGE", LONE_SURROGATE);
  return toWellFormed(text);
}

/** Copies a typed array into the token buffer, a block at a time. */
export function* numberParts(position: Position, items: TypedArray): Parts {
  const { reader, depth } = position;
  const { tokens } = reader;
  const type = tokenTypeOf(items);
  const isBigInts = type === Token.Signed || type === Token.Unsigned;
  const length = countOf(items);
  let from = 0;
  tokens.add(position.head | Token.OpenArray);
  do {
    if (tokens.room < MIN_ROOM) yield;
    if (!stillHolds(items, length)) throw position.error("WRONG_TYPE", DETACHED);
    const count = Math.min(length - from, tokens.room >> 3);
    const block = viewOf(items, from, count);
    copyNumbers(tokens, type, block);

    const bad = reader.format.flags & Flag.Finite && !isBigInts ? firstNonFinite(block) : -1;
    if (count) tokens.addPayload(type, 8 * (bad < 0 ? count : bad));
    if (bad >= 0) {
      reader.trail.note(from + bad, depth + 1);
      throw reader.error("OUT_OF_RANGE", NON_FINITE, depth + 1);
    }
    from += count;
  } while (from < length);
  tokens.add(Token.CloseArray);
}

/** Copies numbers into the payload of the next token, which is to have this type. */
export function copyNumbers(tokens: TokenBuffer, type: Token, numbers: TypedArray): void {
  const at = tokens.payload >> 3;
  if (type === Token.Signed || type === Token.Unsigned)
    tokens.bigints.set(numbers as BigInt64Array, at);
  else tokens.doubles.set(numbers as Float64Array, at);
}

export function firstNonFinite(numbers: TypedArray): number {
  return Float64Array.prototype.findIndex.call(numbers, (number) => !Number.isFinite(number));
}
