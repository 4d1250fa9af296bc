// The fields of the current row, or the values on the command line.

import { MAX_COLUMNS } from "./memory";


@unmanaged
export class Field {
  from: usize;
  end: usize;
  isQuoted: bool;
}

const FIELD_BYTES = <i32>offsetof<Field>();
const FIELDS = memory.data(MAX_COLUMNS * FIELD_BYTES, 4);

/** Fields beyond MAX_COLUMNS are dropped: no placeholder can name them. */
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
