// The output options, as a filter over compact JSON. Nodes, raw text and lazy
// values all pass through it, and compact output pays nothing for it.

import { Flag } from "../abi";
import { copy32 } from "./blocks";
import { Char, isClosing, isOpening, writeByte } from "./chars";
import { writeUnicodeEscape } from "./escape";
import { decode, sequenceBytes } from "./utf8";

const INDENT_SPACE = 32;


@unmanaged
export class Style {
  /** The compact JSON still to be styled. It ends between characters. */
  from: usize;
  end: usize;

  private flags: i32;
  private depth: i32;
  /** Levels of indentation still to write; a deep line can outgrow any buffer. */
  private owed: i32;
  private indentBytes: usize;
  /** The last byte written, which decides whether the next one starts a line. */
  private previous: u8;
  private quoted: bool;
  private escaped: bool;
  /** The root's opening bracket, if one comes next, is to be dropped. */
  private unwrap: bool;
  // The indent's bytes follow the fields.

  /** With `Flag.Lines`, input that `isList` has its items without brackets. */
  begin(flags: i32, indent: usize, indentBytes: usize, isList: bool): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Style>());
    this.flags = flags;
    this.previous = <u8>Char.Newline;
    this.unwrap = (flags & Flag.Lines) != 0 && !isList;
    this.indentBytes = indentBytes;
    memory.copy(this.indent, indent, indentBytes);
  }

  /** Styles the input until it ends or the output reaches `limit`. */
  write(pos: usize, limit: usize): usize {
    while (this.from < this.end && pos < limit) {
      const byte: i32 = load<u8>(this.from);
      if (this.quoted) {
        pos = this.writeQuoted(pos, byte);
      } else if (this.owed > 0) {
        this.owed--;
        copy32(pos, this.indent);
        pos += this.indentBytes;
      } else {
        pos = this.writeUnquoted(pos, byte);
      }
    }
    return pos;
  }

  /** With `Flag.Lines`, ends the line of an item that is complete. Call it between tokens. */
  endLine(pos: usize): usize {
    if (!(this.flags & Flag.Lines) || this.depth || this.previous == Char.Newline) return pos;
    return this.put(pos, Char.Newline);
  }


  @inline
  private get indent(): usize {
    return changetype<usize>(this) + offsetof<Style>();
  }

  private put(pos: usize, byte: i32): usize {
    this.previous = <u8>byte;
    return writeByte(pos, byte);
  }


  @inline
  private writeUnquoted(pos: usize, byte: i32): usize {
    const closing = isClosing(byte);
    const unwrap = this.unwrap;
    this.unwrap = false;
    if (this.flags & Flag.Lines && !this.depth) {
      if (closing || byte == Char.Comma || (unwrap && byte == Char.OpenArray)) {
        this.from++;
        return this.endLine(pos);
      }
    }
    const previous: i32 = this.previous;
    if (this.indentBytes && previous != Char.Newline) {
      // Lines break after a comma, and inside brackets that are not empty.
      if (previous == Char.Comma || isOpening(previous) != closing) {
        this.owed = this.depth - <i32>closing;
        return this.put(pos, Char.Newline);
      }
    }
    this.from++;
    this.depth += <i32>isOpening(byte) - <i32>closing;
    this.quoted = byte == Char.Quote;
    pos = this.put(pos, byte);
    return byte == Char.Colon && this.indentBytes ? writeByte(pos, Char.Space) : pos;
  }


  @inline
  private writeQuoted(pos: usize, byte: i32): usize {
    const from = this.from;
    const isAscii = byte < 0x80;
    const size: usize = isAscii ? 1 : sequenceBytes(byte);
    let point = isAscii ? byte : decode(from);
    this.from = from + size;
    this.quoted = this.escaped || byte != Char.Quote;
    this.escaped = !this.escaped && byte == Char.Backslash;

    if ((this.flags & Flag.Ascii && !isAscii) || (this.flags & Flag.Html && breaksHtml(point))) {
      if (point > 0xffff) {
        pos = writeUnicodeEscape(pos, 0xd800 + ((point - 0x10000) >> 10));
        point = 0xdc00 + (point & 0x3ff);
      }
      return writeUnicodeEscape(pos, point);
    }
    store<u32>(pos, load<u32>(from));
    return pos + size;
  }
}

/** The memory behind a `Style`. */
export const STYLE_BYTES: i32 = <i32>offsetof<Style>() + INDENT_SPACE;


@inline
function breaksHtml(point: i32): bool {
  return (
    point == Char.Less || point == Char.Greater || point == Char.Ampersand || (point | 1) == 0x2029
  );
}
