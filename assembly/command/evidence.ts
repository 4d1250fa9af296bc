// What the rows of data show about the header, and about the lines above and below it.

import { isDigit } from "../text/chars";
import { fieldAt, fieldCount, hasNumber, isNumberAt } from "./fields";
import { header } from "./layout";

/** For each number of fields, the `shape` of all the lines above the header that had so many. */
const SHAPES_ABOVE = memory.data(64 * 8, 8);

export let hasRows = false;
let allHaveNumbers = false;

export function noteLineAbove(): void {
  store<u64>(shapeAbove(fieldCount), load<u64>(shapeAbove(fieldCount)) | shape());
}

export function hadLineAsWide(): bool {
  return load<u64>(shapeAbove(fieldCount)) != 0;
}

/** Call for each row that is printed under a header. */
@inline
export function noteRow(): void {
  allHaveNumbers = hasRows ? allHaveNumbers && !isUnlikeData() : hasNumber();
  hasRows = true;
}

/** A header from a comment may be mere prose, so until the first row it gives way to another. */
@inline
export function isProvisional(): bool {
  return !hasRows && header.isComment;
}

/** Whether the line has no number, though every row so far has had one. */
@inline
export function isUnlikeData(): bool {
  return allHaveNumbers && !isDigit(load<u8>(fieldAt(0).from)) && !hasNumber();
}

/** A bit for each field that is a number, above one that is always set. */
function shape(): u64 {
  let bits: u64 = 1;
  for (let i = 0; i < fieldCount; i++) bits |= (<u64>isNumberAt(i)) << (i + 1);
  return bits;
}

function shapeAbove(width: i32): usize {
  return SHAPES_ABOVE + 8 * (width & 63);
}
