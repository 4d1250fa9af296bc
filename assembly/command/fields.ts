// The fields of the current row, or the values on the command line. The values of flags use the
// same type.

import { Char } from "../text/chars";
import { MAX_COLUMNS, MAX_REPEATS } from "./memory";
import { isEmpty, startsLikeNumber } from "./span";


@unmanaged
export class Field {
  from: usize;
  end: usize;
  /** Whether the field was in quotes. Each quote in its text is then doubled. */
  isQuoted: bool;
}

const FIELD_BYTES = <i32>offsetof<Field>();
const FIELDS = memory.data(MAX_COLUMNS * FIELD_BYTES, 4);

/**
 * The number of fields. Those beyond MAX_COLUMNS are dropped, since no placeholder can name them.
 */
export let fieldCount = 0;


@inline
export function fieldAt(column: i32): Field {
  return changetype<Field>(FIELDS + column * FIELD_BYTES);
}

export function clearFields(): void {
  fieldCount = 0;
}


@inline
export function addField(from: usize, end: usize, isQuoted: bool): void {
  if (fieldCount == MAX_COLUMNS) return;
  const field = fieldAt(fieldCount++);
  field.from = from;
  field.end = end;
  field.isQuoted = isQuoted;
}

/** The number of fields up to the last that is not blank. */
export function filledCount(): i32 {
  let count = fieldCount;
  while (count && isEmpty(fieldAt(count - 1).from, fieldAt(count - 1).end)) count--;
  return count;
}

/** Whether any field of the row starts like a number, which a header's names seldom do. */
export function hasNumber(): bool {
  for (let column = 0; column < fieldCount; column++) if (isNumberAt(column)) return true;
  return false;
}

export function isNumberAt(column: i32): bool {
  return startsLikeNumber(fieldAt(column).from, fieldAt(column).end);
}

/** Whether a space follows each delimiter of the row, as in `id, city`. */
export function hasSpaceAfterDelimiters(): bool {
  const count = filledCount();
  for (let column = 1; column < count; column++) {
    const field = fieldAt(column);
    if (load<u8>(field.isQuoted ? field.from - 2 : field.from) != Char.Space) return false;
  }
  return count > 1;
}

/** Drops the space after the delimiter from a field that has one before it, unless that is done. */
export function dropSpaceAfterDelimiter(field: Field): void {
  if (field.isQuoted || field.from == field.end || load<u8>(field.from) != Char.Space) return;
  if (load<u8>(field.from - 1) != Char.Space) field.from++;
}

/** The current row as it was written, for `$0`. */
export const wholeLine = changetype<Field>(memory.data(FIELD_BYTES, 4));

/** The values of a flag that may be repeated. They are stored directly after the count. */
@unmanaged
export class FieldList {
  count: i32;


  @inline at(index: i32): Field {
    return changetype<Field>(changetype<usize>(this) + offsetof<FieldList>() + index * FIELD_BYTES);
  }
}

export const FIELD_LIST_BYTES = <i32>offsetof<FieldList>() + MAX_REPEATS * FIELD_BYTES;
