// Finds the header, the delimiter that it shows, and the column of each name.

import { CASE_BIT, Char } from "../text/chars";
import { decode, sequenceBytes } from "../text/utf8";
import { Row, readRow, rereadRow, rowLine } from "./csv";
import { fieldAt, fieldCount } from "./fields";
import { MAX_TITLE_ROWS } from "./memory";
import { message } from "./message";
import { decimalMark, givenDelimiter } from "./options";
import { isWord, trimEnd, trimStart } from "./span";
import {
  Placeholder,
  hasNames,
  highestPosition,
  placeholderAt,
  placeholderCount,
} from "./template";
import { Exit, exit } from "./wasi";

const DELIMITERS = ",;\t";
const NOWHERE = -1;
const AMBIGUOUS = -2;

/** The placeholder that the row most like a header lacked. */
let furthest = 0;

/** Reads up to and including the header, whose fields are then current. Returns the delimiter. */
export function readHeader(): i32 {
  const usual = givenDelimiter ? givenDelimiter : Char.Comma;
  let rows = 0;
  while (rows < MAX_TITLE_ROWS) {
    const row = readRow(usual);
    if (row == Row.None) break;
    if (row == Row.TooLong) refuse("the row exceeds 128 KiB");
    if (row == Row.Blank || isSeparatorHint()) continue;
    rows++;
    const delimiter = givenDelimiter ? givenDelimiter : chooseDelimiter();
    if (rereadRow(delimiter) == Row.Good && bindNames()) return checked(delimiter);
    if (!hasNames) refuse("the header's quotes do not match");
  }
  if (!rows) exit(Exit.Success);
  const lacking = placeholderAt(furthest);
  message("found no header with the column ")
    .quoted(lacking.name, lacking.nameEnd)
    .text(": check the name, --delimiter and --encoding")
    .exit(Exit.BadData);
  return 0;
}

/** Excel's `sep=;` line, which stands above a header. */
function isSeparatorHint(): bool {
  const field = fieldAt(0);
  return (
    rowLine == 1 &&
    field.end - field.from <= 5 &&
    isWord(field.from, min(field.end, field.from + 4), "sep=")
  );
}

/** The one delimiter that splits the row into a header for the template. */
function chooseDelimiter(): i32 {
  let chosen = 0;
  for (let i = 0; i < DELIMITERS.length; i++) {
    const delimiter = DELIMITERS.charCodeAt(i);
    if (rereadRow(delimiter) != Row.Good || fieldCount < max(highestPosition, 2)) continue;
    if (!bindNames()) continue;
    if (chosen) refuse("the header has more than one kind of delimiter: pass --delimiter");
    chosen = delimiter;
  }
  if (chosen) return chosen;
  // Under a header of one column, a decimal comma must not split the values.
  rereadRow(Char.Comma);
  return decimalMark == Char.Comma && fieldCount == 1 ? Char.Semicolon : Char.Comma;
}

/** Gives each named placeholder its column. Returns whether the row has all the names. */
function bindNames(): bool {
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (!placeholder.name) continue;
    placeholder.column = columnOf(placeholder, false);
    if (placeholder.column == NOWHERE) placeholder.column = columnOf(placeholder, true);
    if (placeholder.column == NOWHERE) {
      furthest = max(furthest, i);
      return false;
    }
  }
  return true;
}

function checked(delimiter: i32): i32 {
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (placeholder.column != AMBIGUOUS) continue;
    message("the header has two columns named ")
      .quoted(placeholder.name, placeholder.nameEnd)
      .text(": use a position such as $2, with --header")
      .exit(Exit.BadData);
  }
  return delimiter;
}

function columnOf(placeholder: Placeholder, ignoresCase: bool): i32 {
  let found = NOWHERE;
  for (let column = 0; column < fieldCount; column++) {
    const from = trimStart(fieldAt(column).from, fieldAt(column).end);
    const size = trimEnd(from, fieldAt(column).end) - from;
    if (size != placeholder.nameEnd - placeholder.name) continue;
    if (isSame(from, placeholder.name, size, ignoresCase))
      found = found == NOWHERE ? column : AMBIGUOUS;
  }
  return found;
}

/** `name` is well-formed UTF-8. */
function isSame(text: usize, name: usize, size: usize, ignoresCase: bool): bool {
  for (let at: usize = 0; at < size;) {
    const byte: i32 = load<u8>(name + at);
    const a = pointAt(text + at);
    const b = pointAt(name + at);
    if (ignoresCase ? lowerCase(a) != lowerCase(b) : a != b) return false;
    at += byte < 0x80 ? 1 : sequenceBytes(byte);
  }
  return true;
}

function pointAt(address: usize): i32 {
  return load<u8>(address) < 0x80 ? load<u8>(address) : decode(address);
}

/** For the Latin, Greek and Cyrillic letters whose cases lie at a regular distance. */
function lowerCase(point: i32): i32 {
  if (within(point, 0x41, 0x5a) || (within(point, 0xc0, 0xde) && point != 0xd7))
    return point + CASE_BIT;
  if (within(point, 0x391, 0x3ab) || within(point, 0x410, 0x42f)) return point + 0x20;
  if (within(point, 0x400, 0x40f)) return point + 0x50;
  if (within(point, 0x139, 0x148) || within(point, 0x179, 0x17e)) return point + (point & 1);
  return within(point, 0x100, 0x177) ? point | 1 : point;
}

function within(point: i32, least: i32, most: i32): bool {
  return point >= least && point <= most;
}

function refuse(reason: string): void {
  message("line ").number(rowLine).text(": ").text(reason).exit(Exit.BadData);
}
