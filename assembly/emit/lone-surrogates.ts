// Writes a node's text under the flags of `Lone`. In stored text, every escape that starts with \ud
// is a lone surrogate.

import { Lone, Status } from "../abi";
import { Char } from "../text/chars";
import { stopReadingAt } from "../text/escape";
import { isContinuation } from "../text/utf8";
import { Cursor } from "./cursor";

/** The bytes of `\ud` and of U+FFFD, the first in the lowest bits. */
const SURROGATE_START: u32 = 0x64755c;
const REPLACEMENT: u32 = 0xbdbfef;

/**
 * Writes at least one whole character or escape, and continues until the text ends or the output
 * reaches `limit`.
 */
export function writeWellFormed(
  cursor: Cursor,
  pos: usize,
  limit: usize,
  from: usize,
  end: usize,
): usize {
  do {
    let bytes = load<u32>(from) & 0xffffff;
    let size: usize = <u8>bytes == Char.Backslash ? 2 : 1;
    if (bytes == SURROGATE_START) {
      if (cursor.flags & Lone.Refuse) cursor.status = Status.InvalidJson;
      bytes = REPLACEMENT;
      size = 3;
      from += 3; // the escape has six bytes, and U+FFFD three
    }
    store<u32>(pos, bytes);
    pos += size;
    from += size;
  } while (from < end && (pos < limit || isContinuation(load<u8>(from))));
  stopReadingAt(from);
  return pos;
}
