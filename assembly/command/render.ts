// Fills the template from the fields. Every field is checked before a byte is written, so there is
// never half a line.

import { Status } from "../abi";
import { Char, NULL_WORD } from "../text/chars";
import { acceptJson, beginJson, isJsonComplete } from "../text/grammar";
import { Bare } from "./bare";
import { Field, dropSpaceAfterDelimiter, fieldAt, fieldCount, wholeLine } from "./fields";
import { isSpaced } from "./headers/layout";
import { MAX_PLACEHOLDERS } from "./memory";
import { nulls, padsRows, readsRows, trims } from "./options";
import { putJson, putText, putUtf8Byte } from "./output";
import { find, findMalformed, isEmpty, isSame, trimEnd, trimStart } from "./span";
import { Form, Placeholder, placeholderAt, placeholderCount } from "./template";

const BARE_BYTES = (<i32>offsetof<Bare>() + 3) & ~3;
const BARES = memory.data(MAX_PLACEHOLDERS * BARE_BYTES, 4);
const NULL = memory.data<u64>([NULL_WORD]);

/** The value that `fits` has parsed for a bare placeholder. */
@inline
function bareAt(index: i32): Bare {
  return changetype<Bare>(BARES + index * BARE_BYTES);
}


@inline
export function fieldOf(placeholder: Placeholder): Field {
  const field = placeholder.field;
  return field ? field : fieldAt(placeholder.column);
}


@inline
export function isMissing(placeholder: Placeholder): bool {
  return placeholder.column >= fieldCount && !placeholder.field;
}

/** The first placeholder that the fields cannot fill, or null. */
export function findUnfilled(): Placeholder | null {
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (isMissing(placeholder) ? !padsRows || placeholder.form == Form.Text : !fits(i))
      return placeholder;
  }
  return null;
}

export function findUnfitConstant(): Placeholder | null {
  for (let i = 0; i < placeholderCount; i++) {
    const field = placeholderAt(i).field;
    if (field && field != wholeLine && !fits(i)) return placeholderAt(i);
  }
  return null;
}


@inline
function fits(index: i32): bool {
  const placeholder = placeholderAt(index);
  const field = fieldOf(placeholder);
  if (isSpaced && !placeholder.field && placeholder.column) dropSpaceAfterDelimiter(field);
  if (trims && !field.isQuoted) {
    field.from = trimStart(field.from, field.end);
    field.end = trimEnd(field.from, field.end);
  }
  if (isNull(placeholder, field)) return true;
  if (placeholder.form == Form.Bare) return bareAt(index).parse(field.from, field.end);
  if (findMalformed(field.from, field.end) < field.end) return false;
  return placeholder.form != Form.Json || scanJson(field, false);
}

/** Writes the template, with no line ending. */
export function render(): void {
  let quoteBytes: usize = 0;
  for (let i = 0; ; i++) {
    const placeholder = placeholderAt(i);
    const before = placeholder.before + quoteBytes;
    if (i == placeholderCount) return putJson(before, placeholder.beforeEnd);
    const field = fieldOf(placeholder);
    const printsNull = (padsRows && isMissing(placeholder)) || isNull(placeholder, field);
    // A string's quotes belong to the JSON around the placeholder, so for null they are left out of
    // that.
    quoteBytes = <usize>(printsNull && placeholder.form == Form.String);
    putJson(before, placeholder.beforeEnd - quoteBytes);
    if (printsNull) putJson(NULL, NULL + 4);
    else if (placeholder.form == Form.Bare) bareAt(i).put();
    else if (placeholder.form == Form.Json) scanJson(field, true);
    else putString(field);
  }
}

/**
 * Whether a field prints as null. An empty `@` field of a row does. An empty argument does not,
 * since it more likely comes from a command that failed.
 */
@inline
function isNull(placeholder: Placeholder, field: Field): bool {
  if (
    placeholder.form == Form.Json &&
    readsRows &&
    !placeholder.field &&
    isEmpty(field.from, field.end)
  )
    return true;
  return nulls.count > 0 && placeholder.form != Form.Text && isNullText(field);
}

function isNullText(field: Field): bool {
  const from = trimStart(field.from, field.end);
  const end = trimEnd(from, field.end);
  for (let i = 0; i < nulls.count; i++) {
    const text = trimStart(nulls.at(i).from, nulls.at(i).end);
    if (isSame(from, end, text, trimEnd(text, nulls.at(i).end))) return true;
  }
  return false;
}

function putString(field: Field): void {
  let from = field.from;
  while (field.isQuoted) {
    const quote = find(from, field.end, Char.Quote);
    if (quote == field.end) break;
    putText(from, quote + 1, false);
    from = quote + 2;
  }
  putText(from, field.end, false);
}

/**
 * Returns whether the field is one JSON value. With `puts`, it also writes the value without its
 * white space.
 */
function scanJson(field: Field, puts: bool): bool {
  beginJson();
  for (let at = field.from; at < field.end; at++) {
    const byte: i32 = load<u8>(at);
    const verdict = acceptJson(byte);
    if (verdict < 0) return false;
    if (puts && verdict == Status.Ok) putUtf8Byte(byte);
    if (field.isQuoted && byte == Char.Quote) at++;
  }
  return isJsonComplete();
}
