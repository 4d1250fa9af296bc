// Moves a program's text into the pool and out again through a small static buffer, so that nothing
// is allocated and no byte beside the text is touched.

import { Kind, SLACK_BYTES, Status } from "../abi";
import { draft, draftPlain } from "../pool/draft";
import { Node } from "../pool/node";
import { Char, writeByte } from "../text/chars";
import { unescapeLetter } from "../text/escape";
import { isContinuation, joinSurrogates, writeCodePoint } from "../text/utf8";
import { isInMemory } from "./memory";

export const PIECE_BYTES = 128;

export const PIECE = memory.data(PIECE_BYTES + SLACK_BYTES);

/** The unit after the last one that `encodePiece` took. */
let encodedTo = 0;

/** Fills PIECE with the UTF-8 of as many units from `from` to `end` as fit. Returns its size. */
export function encodePiece(text: string, from: i32, end: i32): usize {
  let pos = PIECE;
  for (; from < end && pos < PIECE + PIECE_BYTES; from++) {
    const unit = unitAt(text, from);
    const joined = from + 1 < end ? joinSurrogates(unit, unitAt(text, from + 1)) : -1;
    if (joined >= 0) from++;
    pos = writeCodePoint(pos, joined >= 0 ? joined : unit);
  }
  encodedTo = from;
  return pos - PIECE;
}

/** `charCodeAt`, for an index that is known to be in range. */
@inline
function unitAt(text: string, index: i32): i32 {
  return load<u16>(changetype<usize>(text) + 2 * index);
}

/** Drafts a string, in pieces if necessary. Returns the draft's size, or a status. */
export function draftString(kind: Kind, text: string): i32 {
  if (kind == Kind.String && draftPlain(changetype<usize>(text), text.length)) return text.length;
  let result: i32;
  let from = 0;
  do {
    result = draft(kind, PIECE, encodePiece(text, from, text.length), from > 0);
    from = encodedTo;
  } while (result >= 0 && from < text.length);
  return result;
}

/** Drafts UTF-8 in pieces that end between characters. Returns the draft's size, or a status. */
export function draftUtf8(bytes: usize, size: usize): i32 {
  if (!isInMemory(bytes, size)) return Status.OutOfRange;
  let result: i32;
  let done: usize = 0;
  do {
    let piece = min(size - done, <usize>PIECE_BYTES);
    for (let more = 3; more && done + piece < size; more--) {
      if (isContinuation(load<u8>(bytes + done + piece))) piece++;
    }
    memory.copy(PIECE, bytes + done, piece);
    result = draft(Kind.String, PIECE, piece, done > 0);
    done += piece;
  } while (result >= 0 && done < size);
  return result;
}

/** Writes a string node's text, unescaped, as UTF-8. Returns its size, or a status. */
export function readString(node: Node, target: usize, capacity: usize): i32 {
  if (!isInMemory(target, capacity)) return Status.OutOfRange;
  let size: usize = 0;
  for (let from = node.text, end = from + node.size; from < end;) {
    const byte: i32 = load<u8>(from++);
    let pos = writeByte(PIECE, byte);
    if (byte == Char.Backslash) {
      const letter: i32 = load<u8>(from++);
      pos = writeCodePoint(PIECE, letter == Char.U ? readHex(from) : unescapeLetter(letter));
      if (letter == Char.U) from += 4;
    }
    if (size + pos - PIECE > capacity) return Status.BufferTooSmall;
    memory.copy(target + size, PIECE, pos - PIECE);
    size += pos - PIECE;
  }
  return <i32>size;
}

function readHex(from: usize): i32 {
  let unit = 0;
  for (let i = 0; i < 4; i++) {
    const digit: i32 = load<u8>(from + i);
    unit = (unit << 4) | (digit - (digit < Char.A ? Char.Zero : Char.A - 10));
  }
  return unit;
}
