// Writes a `Rows` token, a block of columns, as one object for each row. Its payload is:
//
//   │ rows │ columns │ a head for each column, padded to 8 bytes │ each column's 8-byte values │
//
// A column's head is that of a token: the type of its values, and its key in the key table.

import { DECIMALS_SHIFT, ROWS_HEADER_BYTES, Token } from "../abi";
import { writeDate } from "../number/date";
import { writeDouble } from "../number/float";
import { Char, writeByte } from "../text/chars";
import { TokenHeader, isNumbers } from "../tokens/token";
import { Cursor } from "./cursor";
import { writeKey, writeNumber } from "./values";

/**
 * Writes at least one cell, and continues until the rows end or the output reaches `limit`.
 * `cursor.progress` counts the cells that are written, and is 0 again at the end. Returns 0 for a
 * bad token.
 */
export function writeRows(
  cursor: Cursor,
  token: TokenHeader,
  between: i32,
  pos: usize,
  limit: usize,
): usize {
  if (!isWellFormed(token, cursor.progress)) return 0;
  const rows = load<u32>(token.payload);
  const columns = load<u32>(token.payload, 4);
  const heads = token.payload + ROWS_HEADER_BYTES;
  const values = heads + headBytes(columns);
  const isRounded = cursor.flags >> DECIMALS_SHIFT != 0;
  let row = cursor.progress / columns;
  let column = cursor.progress % columns;
  do {
    const head = headAt(heads, column);
    pos = writeByte(pos, column ? Char.Comma : Char.OpenObject);
    pos = writeKey(pos, head.key, head.keySize);
    const value = values + 8 * (column * rows + row);
    if (head.type == Token.Float && !isRounded)
      pos = inline.always(writeDouble(pos, load<f64>(value)));
    else if (head.type == Token.IntegerDate) pos = writeDate(pos, load<i64>(value));
    else pos = writeNumber(cursor, pos, head.type, value);
    if (++column < columns) continue;

    column = 0;
    pos = writeByte(pos, Char.CloseObject);
    if (++row == rows) break;
    pos = writeByte(pos, between);
  } while (pos < limit);
  cursor.isInToken = row < rows;
  cursor.progress = row < rows ? row * columns + column : 0;
  return pos;
}

/** Checks the token anew for each chunk, since its host could change it in between. */
function isWellFormed(token: TokenHeader, cellsDone: u32): bool {
  if (token.size < <u32>ROWS_HEADER_BYTES) return false;
  const columns = load<u32>(token.payload, 4);
  const cells = <u64>load<u32>(token.payload) * columns;
  if (cells <= cellsDone || cells > token.size / 8) return false;
  if (ROWS_HEADER_BYTES + <u64>headBytes(columns) + 8 * cells != token.size) return false;
  for (let column: u32 = 0; column < columns; column++) {
    const head = headAt(token.payload + ROWS_HEADER_BYTES, column);
    const isKnown = isNumbers(head.type) || head.type == Token.IntegerDate;
    if (!isKnown || !head.keySize || !head.isKeyInTable) return false;
  }
  return true;
}


@inline
function headBytes(columns: u32): u32 {
  return (4 * columns + 7) & ~7;
}

/** A column's head, as a header whose `size` must not be read. */
@inline
function headAt(heads: usize, column: u32): TokenHeader {
  return changetype<TokenHeader>(heads + 4 * column);
}
