// Knows the header's names again, in any order, without keeping their text.

import { CASE_BIT, Char } from "../text/chars";
import { sequenceBytes } from "../text/utf8";
import { fieldAt, fieldCount, isNumberAt } from "./fields";
import { MAX_COLUMNS, MAX_PLACEHOLDERS } from "./memory";
import { NOWHERE, lowerCase, pointAt } from "./names";
import { trimEnd, trimStart } from "./span";
import { placeholderAt, placeholderCount } from "./template";

/** 2^64 divided by the golden ratio: odd, and with well mixed bits. */
const MIXER: u64 = 0x9e3779b97f4a7c15;

/** A flag for each byte that starts one of the header's words, in either case. */
const INITIALS = memory.data(256);
/** Half the hash of each name, in any case. */
const NAME_HASHES = memory.data(MAX_COLUMNS * 4, 4);
/** For each placeholder, the hash of its column's name, as it is written. */
const COLUMN_HASHES = memory.data(MAX_PLACEHOLDERS * 8, 8);

let nameCount = 0;
let fingerprint: u64 = 0;
/** How many of the names start otherwise than a number does. */
export let wordCount = 0;

export function rememberHeader(): void {
  fingerprint = sumHashes();
  nameCount = fieldCount;
  wordCount = 0;
  for (let column = 0; column < fieldCount; column++) {
    store<u32>(NAME_HASHES + 4 * column, <u32>hashOf(column, true));
    if (initialOf(column) && !isNumberAt(column)) wordCount++;
  }
  for (let column = 0; column < fieldCount; column++) {
    if (initialOf(column) && !(wordCount && isNumberAt(column)))
      store<bool>(INITIALS + initialOf(column), true);
  }
  for (let i = 0; i < placeholderCount; i++) {
    store<u64>(COLUMN_HASHES + 8 * i, hashOf(placeholderAt(i).column, false));
  }
}

/** A quick test that nearly every row of data fails. */
export function isLikeHeader(): bool {
  let hits = 0;
  for (let column = 0; column < fieldCount; column++)
    hits += load<u8>(INITIALS + initialOf(column));
  return hits > 0 && hits >= min(wordCount, 2);
}

/** Whether the row has the header's names and no others. */
export function isSameHeader(): bool {
  return sumHashes() == fingerprint;
}

/** Whether the last `countSharedNames` met a field that is no name, and is a number; or that starts as no word does. */
export let hasOtherNumber = false;
export let hasNonWord = false;

/** How many of the header's names the row has, up to 64. */
export function countSharedNames(): i32 {
  let found: u64 = 0;
  hasOtherNumber = hasNonWord = false;
  for (let column = 0; column < fieldCount; column++) {
    const hash = <u32>hashOf(column, true);
    let name = 0;
    while (name < nameCount && load<u32>(NAME_HASHES + 4 * name) != hash) name++;
    if (name < nameCount) {
      found |= (<u64>(hash != 0)) << name;
      continue;
    }
    const initial = initialOf(column);
    if (isNumberAt(column)) hasOtherNumber = true;
    if (<u32>(initial - Char.A) >= 26 && !load<bool>(INITIALS + initial)) hasNonWord = true;
  }
  return <i32>popcnt(found);
}

/** Where the column that a placeholder has by position is in the current row. One with no name stays. */
export function findFormerColumn(index: i32): i32 {
  const exact = load<u64>(COLUMN_HASHES + 8 * index);
  const former = placeholderAt(index).column;
  if (!exact || hashOf(former, false) == exact) return former;
  let found = NOWHERE;
  for (let column = 0; column < fieldCount; column++) {
    if (hashOf(column, false) == exact) return column;
    if (<u32>hashOf(column, true) == load<u32>(NAME_HASHES + 4 * former)) found = column;
  }
  return found;
}

/** The same for a row's fields in any order and, unless there is only one, in any case. */
export function sumHashes(): u64 {
  let sum: u64 = 0;
  for (let column = 0; column < fieldCount; column++) sum += hashOf(column, fieldCount > 1);
  return sum;
}

/** Every letter beyond ASCII counts as one initial, since its cases may start with different bytes. */
@inline
function initialOf(column: i32): i32 {
  const field = fieldAt(column);
  const first =
    load<i8>(field.from) > <i8>Char.Space ? field.from : trimStart(field.from, field.end);
  return first < field.end ? min<i32>(load<u8>(first), 0x80) | CASE_BIT : 0;
}

/** 0 for a field that is blank or missing. */
function hashOf(column: i32, ignoresCase: bool): u64 {
  if (<u32>column >= <u32>fieldCount) return 0;
  const field = fieldAt(column);
  let hash: u64 = 0;
  for (let at = trimStart(field.from, field.end), end = trimEnd(at, field.end); at < end;) {
    const byte: i32 = load<u8>(at);
    const point = pointAt(at);
    hash = (hash + (point < 0 ? byte : ignoresCase ? lowerCase(point) : point) + 1) * MIXER;
    hash ^= hash >> 29;
    at += point < 0x80 ? 1 : sequenceBytes(byte);
  }
  return hash;
}
