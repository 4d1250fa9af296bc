// Drafts text from bytes that the program may have had from anywhere: JSON, binary data, or UTF-8
// that may be malformed. As in text.ts, they pass through PIECE, so no byte beside them is read.

import { Kind, Status } from "../abi";
import { useBase64 } from "../features";
import { DraftForm, draft } from "../pool/draft";
import { writeCodePoint } from "../text/utf8";
import { isInMemory } from "./memory";
import { PIECE, PIECE_BYTES } from "./text";

const REPLACEMENT_CHARACTER = 0xfffd;

/** Drafts bytes as a string of base64. Returns the draft's size, or a status. */
export function draftBase64(bytes: usize, size: usize): i32 {
  useBase64();
  if (!isInMemory(bytes, size)) return Status.OutOfRange;
  let result: i32;
  let done: usize = 0;
  do {
    const piece = min(size - done, <usize>(PIECE_BYTES - (PIECE_BYTES % 3)));
    memory.copy(PIECE, bytes + done, piece);
    result = draft(Kind.String, PIECE, piece, done > 0, DraftForm.Base64);
    done += piece;
  } while (result >= 0 && done < size);
  return result;
}

/**
 * Drafts UTF-8 as a string, in which what is malformed becomes U+FFFD, or as raw text, in which
 * that is refused. Returns the draft's size, or a status.
 */
export function draftUnchecked(kind: Kind, bytes: usize, size: usize): i32 {
  if (!isInMemory(bytes, size)) return Status.OutOfRange;
  let result: i32;
  let done: usize = 0;
  do {
    const continues = done > 0;
    let pos = PIECE;
    while (done < size && pos < PIECE + PIECE_BYTES) {
      const length = measureCharacter(bytes + done, size - done);
      if (length < 0 && kind == Kind.Raw) return Status.OutOfRange;
      if (length < 0) pos = writeCodePoint(pos, REPLACEMENT_CHARACTER);
      for (let i = 0; i < length; i++) store<u8>(pos++, load<u8>(bytes + done + i));
      done += abs(length);
    }
    result = draft(kind, PIECE, pos - PIECE, continues);
  } while (result >= 0 && done < size);
  return result;
}

/**
 * Returns the length of the character at `from`, of which `left` bytes can be read. If it is
 * malformed, returns minus the number of bytes that one U+FFFD stands for. The ranges are those of
 * the WHATWG Encoding Standard's decoder.
 */
function measureCharacter(from: usize, left: usize): i32 {
  const lead: i32 = load<u8>(from);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return -1;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates, and points beyond U+10FFFF.
  let lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  let highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  for (let index = 1; index < length; index++) {
    const byte: i32 = <usize>index < left ? load<u8>(from + index) : 0;
    if (byte < lowest || byte > highest) return -index;
    lowest = 0x80;
    highest = 0xbf;
  }
  return length;
}
