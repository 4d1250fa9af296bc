// The fast path of cells.ts for a table of numbers and dates. Such a row has a largest size, so whole
// rows are written with no check for room.

import { Cell, DECIMALS_SHIFT, Flag } from "../abi";
import { writeDate, writeDateOfDouble } from "../number/date";
import { writeDouble, writeFloat32 } from "../number/float";
import { writeBigint, writeInt32 } from "../number/integer";
import { isBetween } from "../range";
import { Char, writeByte, writeNull } from "../text/chars";
import { Column, Role } from "../tokens/column";
import { loadInteger } from "./cell-values";
import { Cursor } from "./cursor";
import { writeKey } from "./values";

/** The most bytes of a member beside its key's text: the punctuation, and a date with six digits of year. */
const MAX_MEMBER_BYTES: usize = 4 + 29;

/** Returns the most bytes of a row, or 0 unless `writeNumberRows` can write the rows of this struct. */
export function maxNumberRowBytes(cursor: Cursor, root: Column): usize {
  if (cursor.flags & Flag.Finite || cursor.flags >> DECIMALS_SHIFT) return 0;
  let size: usize = 2;
  for (let column = root.firstChild; ; column = column.sibling) {
    const isNumber =
      isBetween(column.type, Cell.Signed, Cell.Unsigned) ||
      (column.type == Cell.Float && column.width > 2);
    const isDate =
      column.type == Cell.Milliseconds ||
      (column.type == Cell.UtcTimestamp && column.width == 8 && column.scale == 3);
    if (!(isNumber || isDate) || column.role != Role.PlainMember || column.count < root.count)
      return 0;
    size += MAX_MEMBER_BYTES + column.keySize;
    if (!column.toSibling) break;
  }
  return size;
}

/** Writes the rows from `row` up to `end`, each with `between` after it. */
export function writeNumberRows(
  cursor: Cursor,
  root: Column,
  row: u32,
  end: u32,
  between: i32,
  pos: usize,
): usize {
  for (; row < end; row++) {
    let before = Char.OpenObject;
    for (let column = root.firstChild; ; column = column.sibling) {
      pos = writeKey(writeByte(pos, before), column.key, column.keySize);
      pos = column.isNullAt(row) ? writeNull(pos) : writeNumberAt(cursor, column, row, pos);
      before = Char.Comma;
      if (!column.toSibling) break;
    }
    pos = writeByte(writeByte(pos, Char.CloseObject), between);
  }
  return pos;
}


@inline
function writeNumberAt(cursor: Cursor, column: Column, row: u32, pos: usize): usize {
  const type: Cell = column.type;
  const width = <usize>column.width;
  const from = column.values + <usize>row * width;
  if (type == Cell.Float)
    return width == 8
      ? inline.always(writeDouble(pos, load<f64>(from)))
      : writeFloat32(pos, load<f32>(from));
  if (type == Cell.Milliseconds) return writeDateOfDouble(pos, load<f64>(from));
  if (type == Cell.UtcTimestamp) return writeDate(pos, load<i64>(from));
  if (type == Cell.Signed && width == 4) return writeInt32(pos, load<i32>(from));
  const isUnsigned = type == Cell.Unsigned;
  const isQuoted = width == 8 && cursor.quotesInteger(false);
  return writeBigint(pos, loadInteger(from, width, isUnsigned), isUnsigned, isQuoted);
}
