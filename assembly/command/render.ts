// Fills the template from the fields. All are checked before a byte is
// written, so there is never half a line.

import { Char } from "../text/chars";
import { Bare } from "./bare";
import { fieldAt, fieldCount } from "./fields";
import { MAX_PLACEHOLDERS } from "./memory";
import { Message } from "./message";
import { decimalMark, givenDelimiter, readsRows } from "./options";
import { putByte, putJson, putText } from "./output";
import { findMalformed, has } from "./span";
import { Placeholder, placeholderAt, placeholderCount } from "./template";

const BARE_BYTES = (<i32>offsetof<Bare>() + 3) & ~3;
const BARES = memory.data(MAX_PLACEHOLDERS * BARE_BYTES, 4);

/** What `findUnfilled` made of a bare placeholder's field. */
@inline
function bareAt(index: i32): Bare {
  return changetype<Bare>(BARES + index * BARE_BYTES);
}

/** The first placeholder that the fields cannot fill, or null. */
export function findUnfilled(): Placeholder | null {
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (placeholder.column >= fieldCount) return placeholder;
    const field = fieldAt(placeholder.column);
    const fits = placeholder.isString
      ? findMalformed(field.from, field.end) == field.end
      : bareAt(i).parse(field.from, field.end);
    if (!fits) return placeholder;
  }
  return null;
}

export function render(): void {
  for (let i = 0; ; i++) {
    const placeholder = placeholderAt(i);
    putJson(placeholder.before, placeholder.beforeEnd);
    if (i == placeholderCount) break;
    const field = fieldAt(placeholder.column);
    if (placeholder.isString) putText(field.from, field.end, false);
    else bareAt(i).put();
  }
  putByte(Char.Newline);
}

/** Adds why a placeholder is unfilled, and the flag that may settle it. */
export function explain(start: Message, placeholder: Placeholder): Message {
  if (placeholder.column >= fieldCount) {
    const reason = start.text("the row ends after column ").number(fieldCount);
    return hintDelimiter(reason, fieldAt(0).from, fieldAt(fieldCount - 1).end);
  }
  const from = fieldAt(placeholder.column).from;
  const end = fieldAt(placeholder.column).end;
  if (findMalformed(from, end) < end) {
    return start
      .text("the text is not UTF-8")
      .text(readsRows ? "; try --encoding windows-1252" : "");
  }
  const reason = start.quoted(from, end).text(" is not a number, true, false or null");
  if (decimalMark == Char.Comma && has(from, end, Char.Dot)) {
    return reason.text("; with --decimal-comma a dot is ambiguous");
  }
  const hinted = hintDelimiter(reason, from, end);
  if (hinted != reason) return hinted;
  if (decimalMark == Char.Dot && has(from, end, Char.Comma)) {
    return reason.text("; if the comma is a decimal mark, pass --decimal-comma");
  }
  return reason
    .text("; quote the placeholder for text")
    .text(readsRows ? ", or skip a header with --header" : "");
}

function hintDelimiter(reason: Message, from: usize, end: usize): Message {
  if (!readsRows || givenDelimiter) return reason;
  if (has(from, end, Char.Semicolon)) return reason.text("; try --delimiter ';'");
  if (has(from, end, Char.Tab)) return reason.text("; try --delimiter tab");
  const mayBeSpaced = fieldCount == 1 && has(from, end, Char.Space);
  return mayBeSpaced ? reason.text("; try --delimiter space") : reason;
}
