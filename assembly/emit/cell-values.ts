// Writes one cell that is no container, for the walk in cells.ts. A string or a long decimal may
// stop once the output reaches `limit`, and is continued by the next call.

import { Cell, MAX_DECIMALS, MAX_FORMATTED_BYTES, Status } from "../abi";
import { writeDateOfDouble } from "../number/date";
import { digitsDone, writeDecimalOfBytes } from "../number/fixed-point";
import { writeBigint, writeInt32 } from "../number/integer";
import { writeTime } from "../number/time";
import { checkJson } from "../pool/draft";
import { writeBase64 } from "../text/base64";
import { isShortAndPlain } from "../text/blocks";
import { Char, writeBool, writeNull } from "../text/chars";
import { takeSurrogate, textReadTo, writeEscaped } from "../text/escape";
import { writeUuid } from "../text/uuid";
import { Column, Role, bitAt, hasOneWidth, isFormat } from "../tokens/column";
import { Cursor, writeFloat } from "./cursor";
import { writeShortString } from "./values";

/** Takes the place of the first byte of a JSON cell that is minified, once that byte is written. */
const IS_MINIFIED = 0;

/** The second result of the writers here: how much of a key or cell they have written, or 0 for all. */
export let partWritten: u32 = 0;


@inline
export function continueAt(given: u32): void {
  partWritten = given;
}

/** Returns 0 for a cell that is damaged. */
@inline
export function writeCell(
  cursor: Cursor,
  column: Column,
  index: u32,
  pos: usize,
  limit: usize,
): usize {
  const type: Cell = column.type;
  const width = <usize>column.width;
  const from = column.values + <usize>index * width;
  switch (type) {
    case Cell.Bool: {
      const isQuoted = column.role == Role.MapKey;
      pos = writeBool(writeQuote(pos, isQuoted), bitAt(column.values, index));
      return writeQuote(pos, isQuoted);
    }
    case Cell.Signed:
    case Cell.Unsigned: {
      const isUnsigned = type == Cell.Unsigned;
      const value = loadInteger(from, width, isUnsigned);
      const isQuoted = column.role == Role.MapKey || (width == 8 && cursor.quotesInteger(false));
      if (!isQuoted && !isUnsigned && value == <i64>(<i32>value))
        return writeInt32(pos, <i32>value);
      return writeBigint(pos, value, isUnsigned, isQuoted);
    }
    case Cell.Float: {
      const value = loadFloat(from, width);
      if (column.role != Role.MapKey) return cursor.writeFloat(pos, value, width == 4);
      // A key is never rounded, since two might become one.
      if (!isFinite(value)) return 0;
      return writeQuote(writeFloat(writeQuote(pos, true), value, width == 4, 0), true);
    }
    case Cell.Decimal: {
      const isQuoted = column.role == Role.MapKey || cursor.quotesInteger(false);
      pos = writeQuote(pos, isQuoted && !partWritten);
      pos = writeDecimalOfBytes(pos, limit, from, width, column.scale, partWritten);
      partWritten = digitsDone;
      return writeQuote(pos, isQuoted && !partWritten);
    }
    case Cell.Date:
    case Cell.Time:
    case Cell.Timestamp:
    case Cell.UtcTimestamp:
    case Cell.Duration: {
      const end = writeTime(pos, type, width, column.scale, loadInteger(from, width, false));
      return column.role == Role.MapKey && load<u8>(pos) != Char.Quote ? 0 : end;
    }
    case Cell.Milliseconds:
      return writeDateOfDouble(pos, load<f64>(from));
    case Cell.Uuid:
      return writeUuid(pos, from);
    case Cell.Json:
    case Cell.Text:
    case Cell.Bytes: {
      const start = column.offsetAt(index);
      const end = column.offsetAt(index + 1);
      if (start > end || end > <u32>column.valuesSize) return 0;
      const text = column.values + start;
      if (type == Cell.Json) return writeJson(pos, limit, text, end - start);
      if (type == Cell.Text && !partWritten && isShortAndPlain(text, end - start))
        return writeShortString(pos, text, end - start);
      return writeString(pos, limit, text, end - start, type);
    }
  }
  return writeNull(pos);
}

/** Writes `Text` or `Bytes`. Returns 0 for text that is not UTF-8. */
export function writeString(pos: usize, limit: usize, text: usize, size: usize, type: Cell): usize {
  // `partWritten` counts the opening quote too.
  const from = partWritten ? text + partWritten - 1 : text;
  const end = text + size;
  pos = writeQuote(pos, !partWritten);
  takeSurrogate();
  if (type == Cell.Bytes) pos = writeBase64(pos, limit, from, end);
  else pos = writeEscaped(pos, limit, from, end, false);
  if (!pos || takeSurrogate()) return 0;
  partWritten = textReadTo < end ? <u32>(textReadTo - text) + 1 : 0;
  return writeQuote(pos, !partWritten);
}

/**
 * Returns 0 unless the text is one JSON value. It drops the white space in place, and does so again
 * if it continues with a token that the host has loaded anew.
 */
function writeJson(pos: usize, limit: usize, text: usize, size: usize): usize {
  let end = text + size;
  if (!partWritten || load<u8>(text) != IS_MINIFIED) {
    const kept = checkJson(text, size, false, true);
    if (kept < 0) return 0;
    for (let at = text + kept; at < end; at++) store<u8>(at, Char.Space);
    end = text + kept;
  }
  while (end > text && load<u8>(end - 1) == Char.Space) end--;
  takeSurrogate();
  pos = writeEscaped(pos, max(limit, pos + 1), text + partWritten, end, true);
  if (!pos || takeSurrogate()) return 0;
  partWritten = textReadTo < end ? <u32>(textReadTo - text) : 0;
  if (partWritten) store<u8>(text, IS_MINIFIED);
  return pos;
}

/**
 * Puts the JSON of one value at MAX_FORMATTED_BYTES after `from`, where its `size` bytes are. Returns
 * its size. The `scale` of a float is its most decimals plus one, or 0.
 */
export function formatCell(from: usize, type: Cell, size: u32, scale: i32): i32 {
  const start = from + MAX_FORMATTED_BYTES;
  const noLimit = usize.MAX_VALUE;
  let end: usize = 0;
  partWritten = 0;
  if (type == Cell.Bytes) {
    if (size <= <u32>MAX_FORMATTED_BYTES) end = writeString(start, noLimit, from, size, type);
  } else if (type == Cell.Float) {
    if (isFormat(type, size, 0) && <u32>scale <= <u32>MAX_DECIMALS + 1)
      end = writeFloat(start, loadFloat(from, size), size == 4, scale);
  } else if (type >= Cell.Decimal && hasOneWidth(type) && isFormat(type, size, scale)) {
    if (type == Cell.Uuid) end = writeUuid(start, from);
    else if (type == Cell.Decimal) end = writeDecimalOfBytes(start, noLimit, from, size, scale, 0);
    else end = writeTime(start, type, size, scale, loadInteger(from, size, false));
  }
  return end ? <i32>(end - start) : Status.OutOfRange;
}


@inline
function writeQuote(pos: usize, isDue: bool): usize {
  store<u8>(pos, Char.Quote);
  return pos + <usize>isDue;
}


@inline
export function loadInteger(from: usize, width: usize, isUnsigned: bool): i64 {
  const spareBits = <i64>(64 - 8 * width);
  const high = load<i64>(from) << spareBits;
  return isUnsigned ? high >>> spareBits : high >> spareBits;
}


@inline
function loadFloat(from: usize, width: usize): f64 {
  if (width == 8) return load<f64>(from);
  if (width == 4) return load<f32>(from);
  // In a float32's places, a half's exponent is 112 too small. Its highest means NaN or infinity.
  const bits = <u32>load<u16>(from);
  const small = reinterpret<f32>(((bits & 0x8000) << 16) | ((bits & 0x7fff) << 13));
  return (bits & 0x7c00) == 0x7c00 ? NaN : small * reinterpret<f32>((127 + 112) << 23);
}
