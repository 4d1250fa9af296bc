// Parses the template into placeholders with compact JSON between them. The library's JSON parser
// validates it, and sees `null` in the place of each bare placeholder.

import { Status } from "../abi";
import { Char, NULL_WORD, isDigit, writeByte } from "../text/chars";
import {
  acceptJson,
  beginJson,
  isInEscape,
  isInKey,
  isInString,
  isJsonComplete,
} from "../text/grammar";
import { isContinuation } from "../text/utf8";
import { FIELD_LIST_BYTES, Field, FieldList, wholeLine } from "./fields";
import { MAX_COLUMNS, MAX_PLACEHOLDERS } from "./memory";
import { message } from "./message";
import { hashOf } from "./headers/names";
import { constants, readsRows } from "./options";
import { find, findMalformed, isSame, parseCount, skipDigits, trimEnd, trimStart } from "./span";
import { Exit } from "./process";

export const enum Form {
  /** A number, true, false or null. */
  Bare,
  /** Any JSON value. */
  Json,
  /** A whole string, which may be null instead. */
  String,
  /** A key, or part of a string. It is always text. */
  Text,
}


@unmanaged
export class Placeholder {
  /**
   * The hashes of the column's name, as written and in lower case. A position gets them from the
   * header.
   */
  exact: u64;
  anyCase: u64;
  /** The JSON before the placeholder, which includes a string's opening quote. */
  before: usize;
  beforeEnd: usize;
  /** The column's name in the template, or 0 if the placeholder has none. */
  name: usize;
  nameEnd: usize;
  /** The column, from 0. A placeholder with a name gets it from the header. */
  column: i32;
  /** The field that fills the placeholder if that is no column: the whole line, or a constant. */
  field: Field | null;
  form: Form;
}

const PLACEHOLDER_BYTES = <i32>offsetof<Placeholder>();

/** There is one more than the limit, since the last holds only the JSON that ends the template. */
const PLACEHOLDERS = memory.data((MAX_PLACEHOLDERS + 1) * PLACEHOLDER_BYTES, 8);

const constantValues = changetype<FieldList>(memory.data(FIELD_LIST_BYTES, 4));

export let placeholderCount = 0;
export let hasNames = false;
export let usesLine = false;
/** The highest position that a placeholder names. */
export let highestPosition = 0;

/** How many characters of the template have been read. */
let characters = 0;
let hasWarned = false;


@inline
export function placeholderAt(index: i32): Placeholder {
  return changetype<Placeholder>(PLACEHOLDERS + index * PLACEHOLDER_BYTES);
}

/** Parses the template, and removes its white space in place. */
export function readTemplate(from: usize, end: usize): void {
  if (findMalformed(from, end) < end) message("the template is not UTF-8").exit(Exit.BadUsage);
  beginJson();
  let pos = from;
  let opensString = false;
  placeholderAt(0).before = from;
  while (from < end) {
    const byte: i32 = load<u8>(from);
    const wasInString = isInString();
    const isMark = byte == Char.Dollar || (byte == Char.At && !wasInString);
    if (isMark && (isDigit(load<u8>(from, 1)) || load<u8>(from, 1) == Char.OpenObject)) {
      if (isInEscape())
        refuse("a placeholder cannot be part of an escape; write \\u0024 for a plain $");
      const after = readPlaceholder(from, end, pos);
      if (opensString && load<u8>(after) == Char.Quote && !isInKey()) {
        placeholderAt(placeholderCount).form = Form.String;
      }
      if (!wasInString) for (let word = NULL_WORD; word; word >>= 8) accept(<u8>word);
      for (; from < after; from++) count(load<u8>(from));
      // The placeholder's name must not be overwritten.
      placeholderAt(++placeholderCount).before = pos = after;
    } else {
      if (isMark && wasInString) warnOfVariable(from, end);
      if (accept(byte) == Status.Ok) pos = writeByte(pos, byte);
      count(byte);
      from++;
    }
    opensString = !wasInString && isInString();
  }
  placeholderAt(placeholderCount).beforeEnd = pos;
  if (!isJsonComplete()) refuse("it ends too soon");
}

/** Returns where the placeholder that starts at `from` ends. */
function readPlaceholder(from: usize, end: usize, beforeEnd: usize): usize {
  if (placeholderCount == MAX_PLACEHOLDERS) refuse("there may be 1024 placeholders");
  const placeholder = placeholderAt(placeholderCount);
  placeholder.beforeEnd = beforeEnd;
  if (isInString()) placeholder.form = Form.Text;
  else placeholder.form = load<u8>(from) == Char.At ? Form.Json : Form.Bare;

  if (load<u8>(from, 1) != Char.OpenObject) {
    const digitsEnd = skipDigits(from + 1, end);
    takePosition(placeholder, parseCount(from + 1, digitsEnd));
    return digitsEnd;
  }
  const close = find(from, find(from, end, Char.Quote), Char.CloseObject);
  const name = trimStart(from + 2, close);
  const nameEnd = trimEnd(name, close);
  if (load<u8>(close) != Char.CloseObject || name >= close) refuse("expected a name and }");
  placeholder.field = constantNamed(name, nameEnd);
  if (placeholder.field) return close + 1;
  // With no rows there is no header, so `${1}` means what it does in a shell.
  if (!readsRows && skipDigits(name, nameEnd) == nameEnd)
    takePosition(placeholder, parseCount(name, nameEnd));
  else takeName(placeholder, name, nameEnd);
  return close + 1;
}

function takeName(placeholder: Placeholder, name: usize, nameEnd: usize): void {
  placeholder.name = name;
  placeholder.nameEnd = nameEnd;
  placeholder.exact = hashOf(name, nameEnd, false);
  placeholder.anyCase = hashOf(name, nameEnd, true);
  hasNames = true;
}

function takePosition(placeholder: Placeholder, position: i32): void {
  if ((!position && !readsRows) || position > MAX_COLUMNS) {
    refuse("positions go from $1 to $4096, and $0 needs --rows");
  }
  if (!position) {
    placeholder.field = wholeLine;
    usesLine = true;
  }
  placeholder.column = position - 1;
  highestPosition = max(highestPosition, position);
}

/** The value of the last `--set` of this name. */
function constantNamed(name: usize, nameEnd: usize): Field | null {
  for (let i = constants.count - 1; i >= 0; i--) {
    const constant = constants.at(i);
    const equals = find(constant.from, constant.end, Char.Equals);
    if (!isSame(constant.from, equals, name, nameEnd)) continue;
    const value = constantValues.at(i);
    value.from = equals + 1;
    value.end = constant.end;
    return value;
  }
  return null;
}

/**
 * Warns of a name such as $HOST, which the shell does not expand in single quotes. Names in lower
 * case, such as $ref, are common in JSON.
 */
function warnOfVariable(dollar: usize, end: usize): void {
  let at = dollar + 1;
  while (<u32>(load<u8>(at) - Char.CapitalA) < 26 || load<u8>(at) == Char.Underscore) at++;
  if (hasWarned || at - dollar < 3 || <u32>(load<u8>(at) - Char.A) < 26) return;
  hasWarned = true;
  message("warning: ")
    .quoted(dollar, min(at, end))
    .text(' is printed as it stands: for a variable, write "${NAME}" and pass --set NAME="$NAME"')
    .send();
}

function accept(byte: i32): i32 {
  const verdict = acceptJson(byte);
  if (verdict == Status.TooDeep) refuse("it may nest 4096 levels");
  if (verdict < 0)
    refuse("this is not JSON; a likely cause is a template with no single quotes around it");
  return verdict;
}

function count(byte: i32): void {
  characters += <i32>!isContinuation(byte);
}

function refuse(reason: string): void {
  message("template, character ")
    .number(characters + 1)
    .text(": ")
    .text(reason)
    .exit(Exit.BadUsage);
}
