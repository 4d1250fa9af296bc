// Finds the template's names among the fields of a row.

import { CASE_BIT } from "../text/chars";
import { decode, sequenceBytes } from "../text/utf8";
import { fieldAt, fieldCount } from "./fields";
import { trimEnd, trimStart } from "./span";
import { Placeholder, placeholderAt, placeholderCount } from "./template";

export const NOWHERE = -1;
export const AMBIGUOUS = -2;

/** The index of the first placeholder whose name the row lacks, or -1. */
export function firstLacking(): i32 {
  for (let i = 0; i < placeholderCount; i++) {
    if (placeholderAt(i).name && findColumn(placeholderAt(i)) == NOWHERE) return i;
  }
  return -1;
}

/** An exact match wins over one in another case. */
export function findColumn(placeholder: Placeholder): i32 {
  const exact = columnOf(placeholder, false);
  return exact == NOWHERE ? columnOf(placeholder, true) : exact;
}

function columnOf(placeholder: Placeholder, ignoresCase: bool): i32 {
  let found = NOWHERE;
  for (let column = 0; column < fieldCount; column++) {
    const from = trimStart(fieldAt(column).from, fieldAt(column).end);
    const size = trimEnd(from, fieldAt(column).end) - from;
    if (size != placeholder.nameEnd - placeholder.name) continue;
    if (isSameName(from, placeholder.name, size, ignoresCase))
      found = found == NOWHERE ? column : AMBIGUOUS;
  }
  return found;
}

/** `name` is well-formed UTF-8. */
function isSameName(text: usize, name: usize, size: usize, ignoresCase: bool): bool {
  for (let at: usize = 0; at < size;) {
    const byte: i32 = load<u8>(name + at);
    const a = pointAt(text + at);
    const b = pointAt(name + at);
    if (ignoresCase ? lowerCase(a) != lowerCase(b) : a != b) return false;
    at += byte < 0x80 ? 1 : sequenceBytes(byte);
  }
  return true;
}

export function pointAt(address: usize): i32 {
  return load<u8>(address) < 0x80 ? load<u8>(address) : decode(address);
}

/** For the Latin, Greek and Cyrillic letters whose cases lie at a regular distance. */
export function lowerCase(point: i32): i32 {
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
