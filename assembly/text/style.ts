// The styler: indents and escapes compact JSON, a token or a block at a time. It serves nodes, raw
// text and plain values alike, and compact output bypasses it.

import { Flag, STYLE_BYTES } from "../abi";
import {
  BACKSLASHES,
  BLOCK_BYTES,
  EACH_BYTE,
  QUOTES,
  copy32,
  copyBlock,
  findEqual,
  firstHit,
} from "./blocks";
import { Char, isClosing, isOpening, pair, writeByte } from "./chars";
import { characterBytes, findExtraEscapes, writeExtraEscape } from "./extra-escapes";

/** The size of the margin, a block of repeated indents that is written with one copy. */
const MARGIN_BYTES: usize = 32;

// The bytes that can follow a number, `true`, `false` or `null`.
const COMMAS = ASC_FEATURE_SIMD ? memory.data<u64>([EACH_BYTE * Char.Comma]) : Char.Comma;
export const NEWLINES = ASC_FEATURE_SIMD
  ? memory.data<u64>([EACH_BYTE * Char.Newline])
  : Char.Newline;
const BRACKETS = ASC_FEATURE_SIMD
  ? memory.data<u64>([EACH_BYTE * Char.CloseArray])
  : Char.CloseArray;
const BRACES = ASC_FEATURE_SIMD
  ? memory.data<u64>([EACH_BYTE * Char.CloseObject])
  : Char.CloseObject;

/** `layOut` takes every state after InString for a rare one, so keep the first two first. */
const enum State {
  BetweenTokens,
  InString,
  AfterBackslash,
  /**
   * After an opening bracket. The line is broken only if the next byte shows that the container is
   * not empty.
   */
  AfterOpening,
  /** The next byte is a closing bracket, whose line break has been written. */
  AtClosing,
  /** The next byte opens an array whose items become lines. */
  AtLines,
  AfterLinesOpening,
}

let itemEnd: usize = 0;

/**
 * Returns where the last NDJSON item that the styler wrote ends, or 0 if none has ended since the
 * last call.
 */
export function takeItemEnd(): usize {
  const end = itemEnd;
  itemEnd = 0;
  return end;
}


@inline
function endItem(pos: usize): usize {
  return (itemEnd = writeByte(pos, Char.Newline));
}


@unmanaged
export class Style {
  /** The compact JSON still to be styled. It ends between characters. */
  from: usize;
  end: usize;

  private flags: i32;
  private state: State;
  private depth: i32;
  /** The bytes of indentation still to write. A deep line's can be longer than any buffer. */
  private indentLeft: usize;
  private indentBytes: usize;
  /** The size of the whole indents that fit the margin, which is stored after these fields. */
  private marginBytes: usize;

  begin(flags: i32, indent: usize, indentBytes: usize): void {
    if (offsetof<Style>() + MARGIN_BYTES != STYLE_BYTES) ERROR("STYLE_BYTES is not a style's size");
    this.from = this.end = this.indentLeft = this.depth = 0;
    this.flags = flags & (Flag.Ascii | Flag.Html);
    this.state = State.BetweenTokens;
    this.indentBytes = indentBytes;
    if (!indentBytes) return;
    this.marginBytes = MARGIN_BYTES - (MARGIN_BYTES % indentBytes);
    for (let at: usize = 0; at < this.marginBytes; at++) {
      store<u8>(
        this.margin + at,
        load<u8>(at < indentBytes ? indent + at : this.margin + at - indentBytes),
      );
    }
  }

  /** Makes each item of the input, which is one array, a line. Only raw text needs this. */
  splitIntoLines(): void {
    this.flags |= Flag.Lines;
    this.state = State.AtLines;
  }

  /** Styles the input until it ends or the output reaches `limit`. */
  write(pos: usize, limit: usize): usize {
    return this.hasLayout ? this.layOut(pos, limit) : this.escapeOnly(pos, limit);
  }

  /** Whether the styler adds line breaks, and does not only escape. */
  @inline
  get hasLayout(): bool {
    return this.indentBytes != 0 || (this.flags & Flag.Lines) != 0;
  }


  @inline
  private get margin(): usize {
    return changetype<usize>(this) + offsetof<Style>();
  }

  private escapeOnly(pos: usize, limit: usize): usize {
    const flags = this.flags;
    const end = this.end;
    let from = this.from;
    while (from < end && pos < limit) {
      copyBlock(pos, from);
      const hits = findExtraEscapes(from, flags);
      if (!hits && from + BLOCK_BYTES <= end) {
        from += BLOCK_BYTES;
        pos += BLOCK_BYTES;
        continue;
      }
      const size = min(firstHit(hits), end - from);
      from += size;
      pos += size;
      if (from == end) break;
      pos = writeExtraEscape(pos, from, flags);
      from += characterBytes(from);
    }
    this.from = from;
    return pos;
  }

  private layOut(pos: usize, limit: usize): usize {
    const flags = this.flags;
    const end = this.end;
    let from = this.from;
    let state = this.state;
    while (from < end && pos < limit) {
      const byte: i32 = load<u8>(from);
      if (this.indentLeft) {
        pos = this.indent(pos);
        continue;
      }
      if (state > State.InString) {
        this.from = from;
        this.state = state;
        pos = this.takeRareState(pos, byte);
        from = this.from;
        state = this.state;
        continue;
      }

      if (state == State.BetweenTokens) {
        if (byte == Char.Quote) {
          pos = writeByte(pos, byte);
          from++;
          state = State.InString;
        } else if (byte == Char.Colon) {
          pos = this.writeColon(pos);
          from++;
        } else if (isOpening(byte)) {
          pos = writeByte(pos, byte);
          if (++from < end && isClosing(load<u8>(from))) {
            pos = writeByte(pos, load<u8>(from++));
          } else {
            this.depth++;
            if (from < end) pos = this.breakLine(pos);
            else state = State.AfterOpening;
          }
        } else if (byte == Char.Comma) {
          // The comma is handled at the end of the loop.
        } else if (byte == Char.Newline || (isClosing(byte) && this.endsLine)) {
          pos = endItem(pos);
          from++;
        } else if (!isClosing(byte)) {
          copyBlock(pos, from);
          const size = max<usize>(min(firstHit(findValueEnd(from)), end - from), 1);
          from += size;
          pos += size;
        } else {
          this.depth--;
          pos = this.breakLine(pos);
          if (this.indentLeft) state = State.AtClosing;
          else pos = writeByte(pos, load<u8>(from++));
        }
      }

      while (state == State.InString) {
        copyBlock(pos, from);
        let hits = findEqual(from, QUOTES) | findEqual(from, BACKSLASHES);
        if (flags) hits |= findExtraEscapes(from, flags);
        const size = firstHit(hits);
        if (size >= end - from) {
          pos += end - from;
          from = end;
          break;
        }
        from += size;
        pos += size;
        if (hits) {
          const found: i32 = load<u8>(from);
          if (found == Char.Quote) {
            state = State.BetweenTokens;
            pos++;
            if (++from == end) break;
            if (load<u8>(from) != Char.Colon) break;
            pos = this.writeColon(pos);
            from++;
            break;
          }
          if (found != Char.Backslash) {
            pos = writeExtraEscape(pos, from, flags);
            from += characterBytes(from);
          } else {
            pos++;
            if (++from < end) pos = writeByte(pos, load<u8>(from++));
            else state = State.AfterBackslash;
          }
        }
        if (pos >= limit) break;
      }

      // Most values are followed by a comma, and handling it here saves an iteration.
      if (load<u8>(from) != Char.Comma) continue;
      if (state == State.BetweenTokens && from < end) {
        pos = this.endsLine ? endItem(pos) : this.breakLine(writeByte(pos, Char.Comma));
        from++;
      }
    }
    this.from = from;
    this.state = state;
    return pos;
  }

  /** Handles the next byte in one of the rare states after InString. */
  private takeRareState(pos: usize, byte: i32): usize {
    const state = this.state;
    this.state = State.BetweenTokens;
    if (state == State.AtLines || state == State.AfterLinesOpening) {
      // The brackets are dropped, and an empty array has no line to end.
      if (state == State.AtLines) this.state = State.AfterLinesOpening;
      if (state == State.AtLines || isClosing(byte)) this.from++;
      return pos;
    }
    if (state == State.AfterOpening) {
      if (!isClosing(byte)) return this.breakLine(pos);
      this.depth--;
    }
    if (state == State.AfterBackslash) this.state = State.InString;
    this.from++;
    return writeByte(pos, byte);
  }

  /** Whether a comma or closing bracket here belongs to the array that is split into lines. */
  @inline
  private get endsLine(): bool {
    return (this.flags & Flag.Lines) != 0 && !this.depth;
  }


  @inline
  private writeColon(pos: usize): usize {
    store<u16>(pos, pair(Char.Colon, Char.Space));
    return pos + 1 + <usize>(this.indentBytes != 0);
  }


  @inline
  private breakLine(pos: usize): usize {
    if (!this.indentBytes) return pos;
    this.indentLeft = <usize>max(this.depth, 0) * this.indentBytes;
    return this.indent(writeByte(pos, Char.Newline));
  }


  @inline
  private indent(pos: usize): usize {
    const size = min(this.indentLeft, this.marginBytes);
    this.indentLeft -= size;
    copy32(pos, this.margin);
    return pos + size;
  }
}


@inline
function findValueEnd(from: usize): u64 {
  const closings = findEqual(from, BRACKETS) | findEqual(from, BRACES);
  return closings | findEqual(from, COMMAS) | findEqual(from, NEWLINES);
}
