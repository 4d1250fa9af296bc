// Splits the input into rows of fields, by RFC 4180 with any line ending. Blanks around a quoted
// field are dropped, and a quote inside an unquoted field is text.

import { CASE_BIT, Char } from "../../text/chars";
import { addField, clearFields, fieldAt, fieldCount, wholeLine } from "../fields";
import { ROW_BYTES, TEXT } from "../memory";
import { findFieldEnd, findLineEnd, isBlank, isEmpty, isLineEnd } from "../span";
import { readText } from "./input";

export const enum Row {
  Good,
  /** Nothing but blanks and delimiters, as a spreadsheet saves an empty row. */
  Blank,
  /** The input is over. */
  None,
  TooLong,
  UnclosedQuote,
  TextAfterQuote,
  /** Zero bytes, as from a serial line that is starting up. */
  Noise,
}

/** A value for `delimiter` that makes the whole line one field, in which quotes mean nothing. */
export const WHOLE_LINE = -1;

const enum State {
  /** At a field's start, or after nothing but blanks. */
  Start,
  Bare,
  Quoted,
  /** Just after a quote in a quoted field: its end, or the first of two. */
  Quote,
  /** After a quoted field and blanks. */
  Closed,
}

/** The line that the row starts on. */
export let rowLine = 1;
/** The column, from 1, at which the row is malformed. */
export let faultColumn = 0;

// The row is in TEXT from `rowStart` on, and has been scanned up to `scanned`.
let rowStart = TEXT;
let scanned = TEXT;
let textEnd = TEXT;
let line = 1;
/**
 * The bytes before `rowStart` and before `scanned`, which are needed to count CR LF as one line
 * ending.
 */
let beforeRow = 0;
let previous = 0;

let verdict = Row.Good;
let state = State.Start;
let fieldStart: usize = 0;
/** Where a quoted field's text ends, or 0 for a bare field. */
let quotedEnd: usize = 0;
/** The offset in the row of a quote that seems never to close, or -1. */
let strayQuote = -1;
/** Whether the row ends at the end of its line, even inside quotes. */
let isOneLine = false;

/**
 * The bytes at the row's start that `readRow` skips, such as a byte-order mark. They stay in the
 * buffer.
 */
export let skippedBytes: usize = 0;

/** Moves on to the next row, without reading it yet. */
export function beginRow(): void {
  if (strayQuote >= 0) rewindTo(findLineEnd(rowStart + strayQuote, scanned) + 1);
  else if (verdict == Row.TooLong) skipLine();
  rowStart = scanned;
  rowLine = line;
  beforeRow = previous;
  isOneLine = false;
  skippedBytes = 0;
}

export function setSkippedBytes(size: usize): void {
  skippedBytes = size;
}

/**
 * Whether the row has this byte at this offset. The bytes before the offset must have been peeked
 * at already.
 */
@inline
export function hasAt(offset: usize, byte: i32): bool {
  return peek(offset) == byte;
}

/** Whether the row has this lower-case word at this offset, in any case. */
export function hasWordAt(offset: usize, word: string): bool {
  for (let i = 0; i < word.length; i++) {
    const byte = peek(offset + i);
    const letter = word.charCodeAt(i);
    if ((letter >= Char.A ? byte | CASE_BIT : byte) != letter) return false;
  }
  return true;
}

/** Returns the row's byte at an offset, or -1 past the end of the input or the longest row. */
@inline
function peek(offset: usize): i32 {
  if (skippedBytes + offset > <usize>ROW_BYTES) return -1;
  if (rowStart + skippedBytes + offset == textEnd && !readAhead()) return -1;
  return load<u8>(rowStart + skippedBytes + offset);
}

function readAhead(): bool {
  scanned = textEnd;
  return readMore();
}

/** Removes the row's first bytes, which must have been peeked at. */
export function dropStart(size: usize): void {
  rowStart += skippedBytes + size;
  skippedBytes = 0;
  beforeRow = 0;
}

/** Sets whether this row ends at the end of its line, even inside quotes. */
export function keepToLine(isKept: bool): void {
  isOneLine = isKept;
}

/**
 * Skips all that has been read but keeps it in the buffer, to look ahead. Returns whether there is
 * more input.
 */
export function skipPastRow(): bool {
  skippedBytes =
    strayQuote < 0 ? scanned - rowStart : findLineEnd(rowStart + strayQuote, scanned) - rowStart;
  return peek(0) >= 0;
}

/**
 * Reads the row's fields, or reads them again. A space as `delimiter` stands for runs of blanks.
 */
export function readRow(delimiter: i32): Row {
  fieldStart = scanned = rowStart + skippedBytes;
  line = rowLine;
  previous = beforeRow;
  verdict = Row.Blank;
  state = delimiter == WHOLE_LINE ? State.Bare : State.Start;
  quotedEnd = 0;
  strayQuote = -1;
  clearFields();

  while (!scan(delimiter, min(textEnd, rowStart + ROW_BYTES + 1))) {
    const isTooLong = scanned - rowStart > <usize>ROW_BYTES;
    if (!isTooLong && readMore()) continue;
    if (scanned == rowStart) return Row.None;
    if (state == State.Quoted) suspectQuote(scanned);
    if (isTooLong) return fault(Row.TooLong);
    if (state == State.Quoted) return fault(Row.UnclosedQuote);
    endField(scanned, state == State.Start && delimiter == Char.Space);
    wholeLine.end = scanned;
    break;
  }
  wholeLine.from = rowStart + skippedBytes;
  if (delimiter == WHOLE_LINE && !isEmpty(wholeLine.from, wholeLine.end)) verdict = Row.Good;
  return verdict;
}

/** Scans up to `end`. Returns whether the row ended. */
function scan(delimiter: i32, end: usize): bool {
  while (scanned < end) {
    if (state == State.Start) scanPlainFields(delimiter, end);
    else if (state == State.Bare) skipText(delimiter, end);
    if (scanned == end) break;
    const at = scanned++;
    const byte: i32 = load<u8>(at);
    const endsLine = isLineEnd(byte);
    countLine(byte);

    if (state == State.Quoted) {
      if (endsLine && isOneLine) {
        fault(Row.UnclosedQuote);
        return true;
      }
      if (byte != Char.Quote) continue;
      state = State.Quote;
      quotedEnd = at;
    } else if (endsLine || byte == delimiter || (delimiter == Char.Space && byte == Char.Tab)) {
      endField(at, state == State.Start && delimiter == Char.Space);
      if (!endsLine) continue;
      wholeLine.end = at;
      return true;
    } else if (state != State.Bare) {
      step(at, byte);
      if (strayQuote >= 0) return true;
    }
  }
  return false;
}

/** Advances the state by a byte at the start of a field, or after a quote. */
@inline
function step(at: usize, byte: i32): void {
  if (isBlank(byte)) {
    if (state == State.Quote) state = State.Closed;
  } else if (state == State.Start) {
    if (verdict == Row.Blank) verdict = Row.Good;
    if (byte == Char.Quote) fieldStart = at + 1;
    state = byte == Char.Quote ? State.Quoted : State.Bare;
  } else if (state == State.Quote && byte == Char.Quote) {
    state = State.Quoted;
  } else {
    if (verdict == Row.Good) fault(Row.TextAfterQuote);
    suspectQuote(at);
    state = State.Bare;
  }
}

/** The fast path of `scan`, for a run of unquoted fields that do not start with a blank. */
@inline
function scanPlainFields(delimiter: i32, end: usize): void {
  let at = scanned;
  while (at < end && load<u8>(at) > <u8>Char.Quote && load<u8>(at) != delimiter) {
    at = findFieldEnd(at + 1, end, delimiter);
    previous = 0;
    if (verdict == Row.Blank) verdict = Row.Good;
    state = State.Bare;
    if (at == end || load<u8>(at) != delimiter) break;
    endField(at++, false);
  }
  scanned = at;
}


@inline
function skipText(delimiter: i32, end: usize): void {
  const at = findFieldEnd(scanned, end, delimiter == WHOLE_LINE ? Char.Newline : delimiter);
  if (at > scanned) previous = 0;
  scanned = at;
}

/** Ends a field. `isGap` says that it is only part of a run of blanks, and is not to be added. */
@inline
function endField(at: usize, isGap: bool): void {
  if (!isGap) addField(fieldStart, quotedEnd ? quotedEnd : at, quotedEnd != 0);
  fieldStart = at + 1;
  quotedEnd = 0;
  state = State.Start;
}

function fault(reason: Row): Row {
  faultColumn = fieldCount + 1;
  return (verdict = reason);
}

/** Moves the row to the start of TEXT and reads after it. Returns whether there was more. */
function readMore(): bool {
  const shift = rowStart - TEXT;
  if (shift) {
    memory.copy(TEXT, rowStart, textEnd - rowStart);
    for (let column = 0; column < fieldCount; column++) {
      fieldAt(column).from -= shift;
      fieldAt(column).end -= shift;
    }
    rowStart -= shift;
    scanned -= shift;
    fieldStart -= shift;
    if (quotedEnd) quotedEnd -= shift;
  }
  textEnd = readText(scanned);
  return textEnd > scanned;
}

/**
 * Call when a quoted field turns out malformed at `at`. If it spans lines, its opening quote was
 * most likely a stray one.
 */
function suspectQuote(at: usize): void {
  if (findLineEnd(fieldStart, at) < at) strayQuote = <i32>(fieldStart - rowStart);
}

/** Moves the scan back to `start`, the beginning of a line, and counts the lines again. */
function rewindTo(start: usize): void {
  line = rowLine;
  previous = beforeRow;
  for (scanned = rowStart; scanned < start;) countLine(load<u8>(scanned++));
}


@inline
function countLine(byte: i32): void {
  if (byte == Char.Return || (byte == Char.Newline && previous != Char.Return)) line++;
  previous = byte;
}

/** Drops the rest of a line that is too long. */
function skipLine(): void {
  if (isLineEnd(previous)) return;
  state = State.Bare;
  while (!scan(WHOLE_LINE, textEnd)) {
    rowStart = scanned;
    if (!readMore()) return;
  }
}
