// Says why a field does not fit, and which flag may settle it. Where a text has two
// readings, the advice names both, since the wrong flag would corrupt it in silence.

import { Char } from "../text/chars";
import { fieldAt, fieldCount } from "./fields";
import { Message } from "./message";
import { decimalMark, readsRows } from "./options";
import { expectsHeader, isDelimiterGiven } from "./reading/lines";
import { fieldOf, isMissing } from "./render";
import { findMalformed, has, trimEnd, trimStart } from "./span";
import { Form, Placeholder } from "./template";

/**
 * Adds the reason and the advice to a message. Advice about the file's layout is given only for its
 * first row of data.
 */
export function explain(start: Message, placeholder: Placeholder, isFirstRow: bool): Message {
  if (isMissing(placeholder)) {
    const reason = start.text("the row ends after column ").number(fieldCount);
    const hinted = isFirstRow ? hintDelimiter(reason) : reason;
    return hinted != reason || placeholder.form == Form.Text
      ? hinted
      : reason.text("; for null, pass --pad");
  }
  const from = fieldOf(placeholder).from;
  const end = fieldOf(placeholder).end;
  if (findMalformed(from, end) < end) {
    const reason = start.text("the text is not UTF-8");
    if (!readsRows) return reason;
    return reason.text(
      "; if it is Western European, pass --encoding windows-1252, else convert it with iconv",
    );
  }
  if (placeholder.form == Form.Json) return start.quoted(from, end).text(" is not one JSON value");

  const reason = start.quoted(from, end).text(" is not a number, true, false or null");
  if (decimalMark == Char.Comma && has(from, end, Char.Dot)) {
    return reason.text("; with --decimal-comma a dot is ambiguous");
  }
  const hinted = isFirstRow ? hintDelimiter(reason) : reason;
  if (hinted != reason) return hinted;
  if (decimalMark == Char.Dot && has(from, end, Char.Comma)) {
    return reason.text(
      "; if the comma is a decimal mark, pass --decimal-comma; if it groups thousands, remove it",
    );
  }
  if (readsRows && load<u8>(fieldAt(0).from) == Char.Hash)
    return reason.text("; if the line is a comment, pass --comment");
  const advice = reason.text(
    "; quote the placeholder for text, or pass --null for a missing value",
  );
  if (!isFirstRow) return advice;
  return advice.text(
    expectsHeader() ? ", or --units for a row of units" : ", or --header for a header",
  );
}

function hintDelimiter(reason: Message): Message {
  if (isDelimiterGiven || (expectsHeader() && fieldCount > 1)) return reason;
  const other = otherDelimiter();
  if (other) return adviseDelimiter(reason.text("; "), other);
  const from = trimStart(fieldAt(0).from, fieldAt(0).end);
  const mayBeSpaced = fieldCount == 1 && has(from, trimEnd(from, fieldAt(0).end), Char.Space);
  return mayBeSpaced ? adviseDelimiter(reason.text("; "), "space") : reason;
}

/**
 * Finds a common delimiter inside an unquoted field, and returns it as `--delimiter` takes it, or
 * null.
 */
export function otherDelimiter(): string | null {
  for (let column = 0; column < fieldCount; column++) {
    const field = fieldAt(column);
    if (field.isQuoted) continue;
    const from = trimStart(field.from, field.end);
    const end = trimEnd(from, field.end);
    if (has(from, end, Char.Semicolon)) return "';'";
    if (has(from, end, Char.Tab)) return "tab";
    if (has(from, end, Char.Pipe)) return "'|'";
  }
  return null;
}

export function adviseDelimiter(start: Message, name: string): Message {
  return start
    .text("if the fields are split by ")
    .text(name)
    .text(", pass --delimiter ")
    .text(name);
}
