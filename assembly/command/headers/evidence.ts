// Collects what the rows of data reveal about the header, and about the lines above and below it.

import { isDigit } from "../../text/chars";
import { fieldAt, fieldCount, hasNumber, isNumberAt } from "../fields";
import { header, namedWidth } from "./layout";
import { isStrict, padsRows } from "../options";
import { doubt, reportDoubt } from "../report";

/**
 * For each number of fields, the union of the `shape`s of the lines above the header that had that
 * many.
 */
const SHAPES_ABOVE = memory.data(64 * 8, 8);
const STARTS_WITH_NUMBER = 3;
/**
 * After this many padded rows and no whole one, the warning comes early, since a live pipe has no
 * end.
 */
const PADDED_ROWS = 100;

export let hasRows = false;
let allHaveNumbers = false;
/**
 * The number of padded rows so far. It is -1 once a row has been as wide as the header, or the
 * warning has been given.
 */
let paddedRows = 0;

export function noteLineAbove(): void {
  store<u64>(shapeAbove(fieldCount), load<u64>(shapeAbove(fieldCount)) | shape());
}

export function hadLineAsWide(): bool {
  return load<u64>(shapeAbove(fieldCount)) != 0;
}

/** Records a row that is printed under a header. `isLikeRow` is false if the row `isUnlikeData`. */
@inline
export function noteRow(isLikeRow: bool): void {
  if (!hasRows && (hasNumber() || fieldCount > 1)) reportRowsAbove(shape());
  allHaveNumbers = hasRows ? allHaveNumbers && isLikeRow : hasNumber();
  hasRows = true;
  if (paddedRows < 0 || !padsRows || fieldCount >= namedWidth) paddedRows = -1;
  else if (++paddedRows == PADDED_ROWS && !isStrict) reportPadding();
}

export function noteEnd(): void {
  if (!hasRows) reportRowsAbove(STARTS_WITH_NUMBER);
  if (paddedRows > 0) reportPadding();
}

/**
 * Whether the header may still be replaced. One from a comment may be mere prose, so it is
 * provisional until the first row.
 */
@inline
export function isProvisional(): bool {
  return !hasRows && header.isComment;
}

/** Whether the line has no number, though every row so far has had one. */
@inline
export function isUnlikeData(): bool {
  return allHaveNumbers && !isDigit(load<u8>(fieldAt(0).from)) && !hasNumber();
}

function reportRowsAbove(row: u64): void {
  if (row & ~load<u64>(shapeAbove(header.width))) return;
  reportDoubt(
    doubt(header.line).text("rows above the header are dropped; if they are titles, pass --skip"),
  );
}

function reportPadding(): void {
  paddedRows = -1;
  reportDoubt(
    doubt(header.line).text("no row is as wide as the header, so its names may be shifted"),
  );
}

/** The row's shape: bit 0 is always set, and each higher bit says whether a field is a number. */
function shape(): u64 {
  let bits: u64 = 1;
  for (let i = 0; i < fieldCount; i++) bits |= (<u64>isNumberAt(i)) << (i + 1);
  return bits;
}

function shapeAbove(width: i32): usize {
  return SHAPES_ABOVE + 8 * (width & 63);
}
