// Buffered stdout. Compact JSON goes in; `--indent` and `--ascii` apply on the way out.

import { SLACK_BYTES, STYLE_BYTES } from "../abi";
import { copy16, writeBytes } from "../text/blocks";
import { writeByte } from "../text/chars";
import { textReadTo, writeEscaped } from "../text/escape";
import { Style } from "../text/style";
import { isContinuation } from "../text/utf8";
import { Errno, Stream, writeAll } from "../wasi/streams";
import { OUTPUT, WRITE_BYTES } from "./memory";
import { message } from "./message";
import { Exit, exit } from "./process";

const LIMIT = OUTPUT + WRITE_BYTES;
const STYLED_BYTES = 8192;
const STYLED = memory.data(STYLED_BYTES + SLACK_BYTES);

const style = changetype<Style>(memory.data(STYLE_BYTES, 4));
let isStyled = false;
let pos = OUTPUT;

export function setStyle(flags: i32, indent: usize, indentBytes: usize): void {
  isStyled = flags != 0 || indentBytes != 0;
  style.begin(flags, indent, indentBytes);
}


@inline
export function putByte(byte: i32): void {
  if (pos >= LIMIT) flush();
  pos = writeByte(pos, byte);
}

/**
 * Adds a byte of UTF-8. The styler needs whole characters, so the buffer is never flushed inside
 * one.
 */
export function putUtf8Byte(byte: i32): void {
  if (isContinuation(byte)) pos = writeByte(pos, byte);
  else putByte(byte);
}

/** Adds well-formed UTF-8 that is JSON already. */
@inline
export function putJson(from: usize, end: usize): void {
  if (end - from <= 16 && pos < LIMIT) {
    copy16(pos, from);
    pos += end - from;
  } else {
    putLongJson(from, end);
  }
}

function putLongJson(from: usize, end: usize): void {
  if (pos + (end - from) < LIMIT) pos = writeBytes(pos, from, end - from);
  else putText(from, end, true);
}

/** Adds well-formed UTF-8, escaped unless it `isJson`. */
export function putText(from: usize, end: usize, isJson: bool): void {
  for (; from < end; from = textReadTo) {
    if (pos >= LIMIT) flush();
    pos = writeEscaped(pos, LIMIT, from, end, isJson);
  }
}

export function flush(): void {
  style.from = OUTPUT;
  style.end = pos;
  if (!isStyled) send(OUTPUT, pos);
  else while (style.from < pos) send(STYLED, style.write(STYLED, STYLED + STYLED_BYTES));
  pos = OUTPUT;
}

function send(from: usize, end: usize): void {
  const errno = writeAll(Stream.Out, from, end);
  // EPIPE is the only error which says for sure that the reader has gone.
  if (errno == Errno.Pipe) exit(Exit.Success);
  if (errno) message("cannot write the output: ").cause(errno).exit(Exit.BadData);
}
