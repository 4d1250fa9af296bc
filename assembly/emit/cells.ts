// Writes a `Cells` token: each cell of its root column, as the next items of the open array. The
// rows of a table are the cells of a struct. tokens/column.ts has the layout.
//
// The walk follows the columns' links, and needs no stack: a container's column remembers which of
// its cells is open.

import { Cell, Flag, Status, StructFlag } from "../abi";
import { takeNonFinite } from "../number/float";
import { Char, writeByte, writeNull } from "../text/chars";
import { Column, Role, hasOmissions, linkColumns } from "../tokens/column";
import { TokenHeader } from "../tokens/token";
import { continueAt, partWritten, writeCell, writeString } from "./cell-values";
import { Cursor } from "./cursor";
import { maxNumberRowBytes, writeNumberRows } from "./number-rows";
import { writeKey } from "./values";

/** What comes next for a cell. A paused walk keeps it in the low three bits of its column's offset. */
const enum Step {
  Key,
  Value,
  Leave,
}
const STEP_BITS = 7;

/**
 * Writes until the cells end or the output reaches `limit`, and then sets `cursor.isInToken` if it
 * has more. It sets `cursor.status` for a bad token or cell, whose rows before that are kept.
 */
export function writeCells(
  cursor: Cursor,
  token: TokenHeader,
  between: i32,
  pos: usize,
  limit: usize,
): usize {
  const place = cursor.isInToken ? <u32>cursor.place : 0;
  const root = changetype<Column>(token.payload);
  let column = changetype<Column>(token.payload + (place & ~STEP_BITS));
  let step: Step = place & STEP_BITS;
  let index = cursor.isInToken ? cursor.progress >> 16 : 0;
  continueAt(cursor.isInToken ? cursor.progress & 0xffff : 0);
  // The token is checked anew for each chunk, since its host could change it in between.
  if (!linkColumns(token, column)) return fail(cursor, pos);
  reopenParents(column, index);
  const mustBeFinite = (cursor.flags & Flag.Finite) != 0;
  const omits = hasOmissions;
  // The rows to which the walk has a short way.
  const rows: u32 =
    root.type == Cell.Struct && root.opening && root.toFirstChild && !root.toValidity && !omits
      ? root.count
      : 0;
  const maxRowBytes = rows ? maxNumberRowBytes(cursor, root) : 0;

  while (pos < limit) {
    if (step == Step.Key) {
      if (column.role == Role.PlainMember) {
        pos = writeKey(pos, column.key, column.keySize);
      } else if (column.role == Role.Member) {
        const end = writeString(pos, limit, column.key, column.keySize, Cell.Text);
        if (!end) return fail(cursor, pos);
        pos = end;
        if (partWritten) break;
        pos = writeByte(pos, Char.Colon);
      }
      step = Step.Value;
    }

    if (step == Step.Value) {
      if (index >= <u32>column.count) return fail(cursor, pos);
      if (column.isNullAt(index)) {
        if (column.role == Role.MapKey) return fail(cursor, pos);
        pos = writeNull(pos);
      } else if (!column.isContainer) {
        const end = writeCell(cursor, column, index, pos, limit);
        if (!end || (mustBeFinite && takeNonFinite())) return fail(cursor, pos);
        pos = end;
        if (partWritten) break;
      } else {
        pos = writeOpening(pos, column);
        const start = openCell(column, index);
        if (start > <u32>column.childrenEnd) return fail(cursor, pos);
        if (start < <u32>column.childrenEnd && column.toFirstChild) {
          column = column.firstChild;
          index = start;
          step = Step.Key;
          if (omits && isOmitted(column, index)) {
            column = lastOmitted(column, index);
            if (column.toSibling) column = column.sibling;
            else step = Step.Leave;
          }
          continue;
        }
        pos = writeClosing(pos, column);
      }
    }

    step = Step.Key;
    if (omits) column = lastOmitted(column, index);
    if (column.toSibling) {
      pos = writeByte(pos, column.role == Role.MapKey ? Char.Colon : Char.Comma);
      column = column.sibling;
    } else if (index + 1 < rows && column.level == 1) {
      pos = writeByte(writeClosing(pos, root), between);
      index++;
      if (maxRowBytes && pos < limit) {
        const end = min<u32>(index + <u32>((limit - pos) / maxRowBytes), rows - 1);
        pos = writeNumberRows(cursor, root, index, end, between, pos);
        index = end;
      }
      pos = writeOpening(pos, root);
      openCell(root, index);
      column = root.firstChild;
    } else if (column == root) {
      if (++index >= <u32>root.count) return finish(cursor, pos);
      pos = writeByte(pos, between);
    } else if (column.role == Role.MapKey) {
      return fail(cursor, pos); // the map has no values
    } else if (++index < <u32>column.parent.childrenEnd) {
      pos = writeByte(pos, Char.Comma);
      column = column.parent.firstChild;
    } else {
      column = column.parent;
      index = column.openCell;
      pos = writeClosing(pos, column);
      step = Step.Leave;
    }
  }
  cursor.isInToken = true;
  cursor.place = <u16>((column.address - token.payload) | step);
  cursor.progress = (index << 16) | partWritten;
  return pos;
}


@inline
function isOmitted(column: Column, index: u32): bool {
  if (index >= <u32>column.count || !column.isNullAt(index)) return false;
  const isMember = column.role == Role.PlainMember || column.role == Role.Member;
  return isMember && (column.parent.scale & StructFlag.OmitNulls) != 0;
}

/** Passes over the members after `column` that are left out, and returns the last, or else `column`. */
@inline
function lastOmitted(column: Column, index: u32): Column {
  while (column.toSibling && isOmitted(column.sibling, index)) column = column.sibling;
  return column;
}

/** Notes that a container's cell is open, and returns where it starts among its children's cells. */
@inline
function openCell(column: Column, index: u32): u32 {
  const isStruct = column.type == Cell.Struct;
  column.openCell = <u16>index;
  column.childrenEnd = <u16>(isStruct ? index + 1 : column.offsetAt(index + 1));
  return isStruct ? index : column.offsetAt(index);
}

/**
 * Finds the open cells above a cell again, since the host may have loaded the token anew. The search
 * is from the end, so that offsets which are out of order cannot send the walk back.
 */
function reopenParents(column: Column, index: u32): void {
  while (column.toParent) {
    column = column.parent;
    if (column.type != Cell.Struct) {
      let cell = max<u32>(column.count, 1) - 1;
      while (cell && column.offsetAt(cell) > index) cell--;
      index = cell;
    }
    openCell(column, index);
  }
}


@inline
function writeOpening(pos: usize, column: Column): usize {
  store<u8>(pos, column.opening);
  return pos + <usize>(column.opening != 0);
}


@inline
function writeClosing(pos: usize, column: Column): usize {
  store<u8>(pos, column.opening + (Char.CloseArray - Char.OpenArray));
  return pos + <usize>(column.opening != 0);
}

function finish(cursor: Cursor, pos: usize): usize {
  cursor.isInToken = false;
  cursor.progress = 0;
  return pos;
}

function fail(cursor: Cursor, pos: usize): usize {
  cursor.status = Status.OutOfRange;
  return finish(cursor, pos);
}
