// Tells rows from the other lines that loggers and spreadsheets write: comments, `sep=` lines and
// noise.

import { Char } from "../../text/chars";
import { fieldCount, wholeLine } from "../fields";
import {
  commentPrefixes,
  delimiterNamed,
  givenDelimiter,
  skippedLines,
  skipsHeader,
} from "../options";
import { findMalformed, trimEnd } from "../span";
import { hasNames, highestPosition, usesLine } from "../template";
import {
  Row,
  WHOLE_LINE,
  beginRow,
  dropStart,
  hasAt,
  hasWordAt,
  keepToLine,
  skippedBytes,
  skipPastRow,
  setSkippedBytes,
  readRow,
  rowLine,
} from "./csv";

const SEP_BYTES = 4; // sep=
const MARK_BYTES = 3;
const DELETE = 0x7f;

export let delimiter: i32 = Char.Comma;
/** Whether the user, the template or a `sep=` line has fixed the delimiter. */
export let isDelimiterGiven = false;
/**
 * Whether the row is the text after a comment's prefix. It is then no data, but may be a header.
 */
export let isComment = false;
/** Whether the row has been read without the noise at its start. */
export let hasNoise = false;

let hasSepLine = false;

export function beginLines(): void {
  const needsFields = !usesLine || hasNames || highestPosition > 0;
  isDelimiterGiven = givenDelimiter != 0 || !needsFields;
  if (isDelimiterGiven) delimiter = needsFields ? givenDelimiter : WHOLE_LINE;
}

export function useDelimiter(chosen: i32): void {
  delimiter = chosen;
}

export function expectsHeader(): bool {
  return hasNames || skipsHeader;
}

/** Reads the next row or comment. */
export function nextRow(): Row {
  while (true) {
    beginRow();
    // Files that are joined keep their byte-order marks, which must not hide a header or a comment.
    if (hasByteOrderMark() && rowLine > 1) setSkippedBytes(MARK_BYTES);
    if ((rowLine == 1 || rowLine == skippedLines + 1 || hasSepLine) && takeSepLine()) continue;
    if (rowLine > skippedLines) break;
    if (readRow(WHOLE_LINE) == Row.None) return Row.None;
  }
  isComment = hasNoise = false;
  if (rowLine == 1 && hasAt(0, 0)) {
    // Zero bytes before a header are harmless, since its names confirm it. A row of data may have
    // lost digits to them.
    if (!expectsHeader()) {
      readRow(WHOLE_LINE);
      return Row.Noise;
    }
    while (hasAt(0, 0)) dropStart(1);
  }
  const prefixBytes = findCommentPrefix();
  if (isComment) dropStart(prefixBytes);
  return readRow(delimiter);
}

/**
 * Looks ahead, at most the size of one row, and returns the number of fields in the next row of
 * data, or 0.
 */
export function widthAhead(): i32 {
  const savedSkip = skippedBytes;
  let row = Row.Blank;
  while ((row == Row.Blank || (row == Row.Good && isComment)) && skipPastRow()) {
    if (hasByteOrderMark()) setSkippedBytes(skippedBytes + MARK_BYTES);
    setSkippedBytes(skippedBytes + findCommentPrefix());
    row = readRow(delimiter);
  }
  const width = row == Row.Good && !isComment ? fieldCount : 0;
  setSkippedBytes(savedSkip);
  keepToLine((isComment = false));
  readRow(delimiter);
  return width;
}

/**
 * A serial port may send noise before a header, on the same line. This reads a good row again
 * without it, and keeps that reading if `isHeader` accepts it. Returns whether it did.
 */
export function takesHeaderPastNoise(isHeader: (row: Row) => bool): bool {
  const noise = countNoise();
  if (!noise) return false;
  const savedSkip = skippedBytes;
  const wasComment = isComment;
  setSkippedBytes(skippedBytes + noise);
  if (hasNames && !wasComment) setSkippedBytes(skippedBytes + findCommentPrefix());
  keepToLine(true);
  hasNoise = isHeader(readRow(delimiter));
  if (hasNoise) return true;
  setSkippedBytes(savedSkip);
  keepToLine((isComment = wasComment));
  readRow(delimiter);
  return false;
}

/** Whether a good row may start with noise. Nearly every row of data fails this test. */
@inline
export function mayHaveNoise(): bool {
  return <u32>(load<u8>(wholeLine.from) - Char.Space) >= <u32>(DELETE - Char.Space);
}

/** How many of the row's first bytes are control bytes, or are not UTF-8. */
function countNoise(): usize {
  let at = wholeLine.from;
  for (; at < wholeLine.end; at++) {
    const byte: i32 = load<u8>(at);
    const isControl =
      (byte < Char.Space || byte == DELETE) && byte != Char.Tab && byte != delimiter;
    if (!isControl && findMalformed(at, min(at + 4, wholeLine.end)) > at) break;
  }
  return at - wholeLine.from;
}

/**
 * Reads a row again with the bytes that were skipped, since in a row of data U+FEFF and noise are
 * text.
 */
export function rereadAsData(): Row {
  setSkippedBytes(0);
  return readRow(delimiter);
}

function hasByteOrderMark(): bool {
  return hasAt(0, 0xef) && hasAt(1, 0xbb) && hasAt(2, 0xbf);
}

/** Finds out whether the row is a comment, and returns the size of its prefix. */
function findCommentPrefix(): usize {
  let size: usize = 0;
  for (let i = 0; i < commentPrefixes.count && !size; i++) {
    const prefix = commentPrefixes.at(i);
    while (prefix.from + size < prefix.end && hasAt(size, load<u8>(prefix.from + size))) size++;
    if (prefix.from + size < prefix.end) size = 0;
  }
  keepToLine((isComment = size > 0));
  return size;
}

/** Takes Excel's `sep=;` line, which may be in quotes and padded with its delimiter. */
function takeSepLine(): bool {
  const isQuoted = hasAt(0, Char.Quote);
  if (delimiter == WHOLE_LINE || !hasWordAt(<usize>isQuoted, "sep=")) return false;
  if (readRow(WHOLE_LINE) != Row.Good) return false;
  const from = wholeLine.from + <usize>isQuoted + SEP_BYTES;
  let end = wholeLine.end;
  while (end > from + 1 && isFiller(load<u8>(end - 1), load<u8>(from))) end--;
  const named = delimiterNamed(from, end);
  if (!named && trimEnd(from, end) > from) return false;
  if (named && !givenDelimiter) {
    delimiter = named;
    isDelimiterGiven = true;
  }
  hasSepLine = true;
  return true;
}

function isFiller(byte: i32, named: i32): bool {
  return byte == named || byte == Char.Comma || byte == Char.Quote || byte == Char.Space;
}
