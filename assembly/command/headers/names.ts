// Compares names with a row's fields by their hashes, so that the names' text need not be kept.

import { CASE_BIT, Char } from "../../text/chars";
import { decode, sequenceBytes } from "../../text/utf8";
import { fieldAt, fieldCount } from "../fields";
import { trimEnd, trimStart } from "../span";
import { Placeholder, placeholderAt, placeholderCount } from "../template";

const NOWHERE = -1;
export const AMBIGUOUS = -2;

/** 2^64 divided by the golden ratio: odd, and with well mixed bits. */
const MIXER: u64 = 0x9e3779b97f4a7c15;
/** A flag for each byte that has started a name in any header so far. */
const INITIALS = memory.data(256);

/** The index of the first placeholder whose name the row lacks, or -1. */
export function firstLacking(): i32 {
  for (let i = 0; i < placeholderCount; i++) {
    if (placeholderAt(i).name && findColumn(placeholderAt(i)) == NOWHERE) return i;
  }
  return -1;
}

/** Whether the row has the name of each column that the template uses, by name or by position. */
export function namesEveryColumn(): bool {
  for (let i = 0; i < placeholderCount; i++) {
    if (!placeholderAt(i).field && findColumn(placeholderAt(i)) < 0) return false;
  }
  return true;
}

/** Gives each placeholder with a position the name that the row has there. */
export function namePositions(): void {
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (placeholder.name) continue;
    placeholder.exact = hashAt(placeholder.column, false);
    placeholder.anyCase = hashAt(placeholder.column, true);
  }
}

/**
 * Returns a placeholder's column in the row, NOWHERE or AMBIGUOUS. An exact match wins over one in
 * another case.
 */
export function findColumn(placeholder: Placeholder): i32 {
  const exact = columnOf(placeholder.exact, false);
  return exact == NOWHERE ? columnOf(placeholder.anyCase, true) : exact;
}

function columnOf(hash: u64, ignoresCase: bool): i32 {
  let found = NOWHERE;
  for (let column = 0; column < fieldCount; column++) {
    if (hashAt(column, ignoresCase) == hash) found = found == NOWHERE ? column : AMBIGUOUS;
  }
  return found;
}

/**
 * A fingerprint of the row's fields. It ignores their order and, unless there is only one field,
 * their case.
 */
export function sumHashes(): u64 {
  let sum: u64 = 0;
  for (let column = 0; column < fieldCount; column++) sum += hashAt(column, fieldCount > 1);
  return sum;
}

/** The hash of a field, or 0 if the field is blank or missing. */
export function hashAt(column: i32, ignoresCase: bool): u64 {
  if (<u32>column >= <u32>fieldCount) return 0;
  return hashOf(fieldAt(column).from, fieldAt(column).end, ignoresCase);
}

export function hashOf(from: usize, end: usize, ignoresCase: bool): u64 {
  let hash: u64 = 0;
  for (from = trimStart(from, end), end = trimEnd(from, end); from < end;) {
    const byte: i32 = load<u8>(from);
    const point = byte < 0x80 ? byte : decode(from);
    hash = (hash + (point < 0 ? byte : ignoresCase ? lowerCase(point) : point) + 1) * MIXER;
    hash ^= hash >> 29;
    from += point < 0x80 ? 1 : sequenceBytes(byte);
  }
  return hash;
}

export function rememberInitials(): void {
  for (let column = 0; column < fieldCount; column++)
    store<bool>(INITIALS + initialOf(column), initialOf(column) != 0);
}

/** Counts the fields whose first letter has started a header's name. */
export function countInitials(): i32 {
  let count = 0;
  for (let column = 0; column < fieldCount; column++) count += <i32>startsAsName(column);
  return count;
}


@inline
export function startsAsName(column: i32): bool {
  return load<bool>(INITIALS + initialOf(column));
}

export function startsWithLetter(column: i32): bool {
  return <u32>(initialOf(column) - Char.A) < 26 || initialOf(column) > 0x80;
}

/**
 * A field's first letter, in lower case. All letters beyond ASCII count as one, since their cases
 * may start with different bytes.
 */
@inline
function initialOf(column: i32): i32 {
  const field = fieldAt(column);
  const first =
    load<i8>(field.from) > <i8>Char.Space ? field.from : trimStart(field.from, field.end);
  return first < field.end ? min<i32>(load<u8>(first), 0x80) | CASE_BIT : 0;
}

/**
 * Lowers the case of those Latin, Greek and Cyrillic letters whose two cases are a regular distance
 * apart.
 */
function lowerCase(point: i32): i32 {
  if (point > Char.CapitalZ && point < 0xc0) return point; // the usual case
  if (within(point, 0x41, 0x5a) || (within(point, 0xc0, 0xde) && point != 0xd7))
    return point + CASE_BIT;
  if (within(point, 0x391, 0x3ab) || within(point, 0x410, 0x42f)) return point + 0x20;
  if (within(point, 0x400, 0x40f)) return point + 0x50;
  if (within(point, 0x139, 0x148) || within(point, 0x179, 0x17e)) return point + (point & 1);
  return within(point, 0x100, 0x177) ? point | 1 : point;
}

function within(point: i32, first: i32, last: i32): bool {
  return point >= first && point <= last;
}
