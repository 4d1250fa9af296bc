// `--rows`: a line of JSON, or an item of one array, for each row of stdin.

import { Char } from "../text/chars";
import { adviseDelimiter, explain, otherDelimiter } from "./advice";
import { fieldAt, fieldCount, filledCount, wholeLine } from "./fields";
import { isProvisional, isUnlikeData, noteEnd, noteRow } from "./headers/evidence";
import { readHeader, takeOtherDelimiter } from "./headers/header";
import { takesLine } from "./headers/later-header";
import { header, headerWidth, namedWidth } from "./headers/layout";
import { countInitials, namesEveryColumn } from "./headers/names";
import {
  chooseLayout,
  confirmChoice,
  dismissProposals,
  proposalCount,
  settle,
} from "./headers/proposals";
import { expectUnits, noteComment, skipsAsUnits, unitsLeft } from "./headers/units";
import { Message, message } from "./message";
import { decimalMark, isStrict, padsRows, printsArray, skipsBad, unitRows } from "./options";
import { putByte } from "./output";
import { Exit } from "./process";
import { Row, faultColumn, skippedBytes } from "./reading/csv";
import {
  rereadAsData,
  beginLines,
  expectsHeader,
  isComment,
  isDelimiterGiven,
  mayHaveNoise,
  nextRow,
  takesHeaderPastNoise,
  widthAhead,
} from "./reading/lines";
import { findUnfilled, render } from "./render";
import { aboutLine, aboutColumn, doubt, exitIfFailed, reportDoubt, reject } from "./report";
import { isEmpty } from "./span";
import { hasNames, highestPosition } from "./template";

/** The possible misreadings that get one warning or, under `--strict`, make a bad row. */
const enum Doubt {
  Width = 1,
  Delimiter = 2,
}

let warned = 0;
/** The number of rows printed. It stops at 2, which is all that its users need to know. */
let printedRows = 0;
/** With no header, the number of fields in the first row that was printed. */
let firstWidth = 0;

export function convertRows(): void {
  beginLines();
  if (unitRows && !expectsHeader()) {
    message("--units needs a header: use names or --header, or else count the rows in --skip").exit(
      Exit.BadUsage,
    );
  }
  if (!expectsHeader() || readHeader()) convertData();
  if (!printsArray) return;
  if (!printedRows) putByte(Char.OpenArray);
  putByte(Char.CloseArray);
  putByte(Char.Newline);
}

function convertData(): void {
  if (expectsHeader() && fieldCount == 1) passesDelimiter();
  expectUnits(unitRows, true);
  for (let row = nextRow(); row != Row.None; row = nextRow()) {
    if (row == Row.Good && mayHaveNoise() && expectsHeader()) takesHeaderPastNoise(isLaterHeader);
    if (row == Row.Good && isProvisional() && takeOtherDelimiter()) {
      dismissProposals();
      expectUnits();
    } else {
      convertLine(row);
    }
  }
  dismissProposals();
  noteEnd();
  exitIfFailed();
}

function isLaterHeader(row: Row): bool {
  return row == Row.Good && namesEveryColumn();
}


@inline
function convertLine(row: Row): void {
  const maySettle = proposalCount > 0 && row == Row.Good && !isComment;
  if (maySettle) chooseLayout();
  let fits = row == Row.Good && !isComment && fitsTemplate();
  if (maySettle && fits) confirmChoice();
  let isLikeRow = fits && !isUnlikeData();
  if (row == Row.Good && mayBeHeader(isLikeRow) && takesLine(fits)) return;
  if (isComment) return noteComment();
  if (row == Row.Blank && wholeLine.from == wholeLine.end) return;
  if (unitsLeft && skipsAsUnits(row, isLikeRow)) return;
  if (skippedBytes) {
    row = rereadAsData();
    fits = row == Row.Good && fitsTemplate();
    isLikeRow = fits && !isUnlikeData();
  }
  if (maySettle) settle(fits);
  if (fits) convertRow(isLikeRow);
  else if (row == Row.Good) rejectUnfit();
  else if (row != Row.Blank) rejectMalformed(row);
}

/** A quick test of whether a line needs `takesLine`. Nearly every row of data fails it. */
@inline
function mayBeHeader(isLikeRow: bool): bool {
  // `--header` may have skipped a first row of numbers, which has no names to compare with.
  if (!hasNames && !header.hasWords) return false;
  if (!isLikeRow || isProvisional()) return true;
  const initials = countInitials();
  return initials >= min(namedWidth, 2) || (initials > 0 && header.startsCurrentRow());
}


@inline
function fitsTemplate(): bool {
  return (fieldCount <= headerWidth || findExtraField() < 0) && !findUnfilled();
}

/** The number of fields that a row may fill. */
function maxFields(): i32 {
  // If a row is longer than a header that ends in empty fields, its values have been shifted into
  // those.
  if (expectsHeader()) return fieldCount > headerWidth && namedWidth ? usedWidth() : headerWidth;
  // With a decimal comma and a guessed delimiter, extra fields are refused, or 21,5 would be read
  // as 21.
  return decimalMark == Char.Comma && !isDelimiterGiven ? highestPosition : i32.MAX_VALUE;
}

function usedWidth(): i32 {
  return max(namedWidth, min(highestPosition, headerWidth));
}

/**
 * Finds a field too many, which means that a delimiter inside a value has shifted the others. Blank
 * fields do not count.
 */
function findExtraField(): i32 {
  for (let column = maxFields(); column < fieldCount; column++) {
    if (!isEmpty(fieldAt(column).from, fieldAt(column).end)) return column;
  }
  return -1;
}

function rejectUnfit(): void {
  const extra = findExtraField();
  if (extra < 0) {
    const unfilled = findUnfilled()!;
    return reject(explain(aboutColumn(max(unfilled.column + 1, 1)), unfilled, !printedRows));
  }
  reject(
    aboutColumn(extra + 1)
      .text("the row should end after column ")
      .number(maxFields())
      .text(
        "; quote a value that holds the delimiter, or pass the right --delimiter, and --decimal-comma if that applies",
      ),
  );
}

/** Prints a row that fits the template, unless its width makes it a bad one. */
function convertRow(isLikeRow: bool): void {
  if (expectsHeader()) {
    const fillsUnnamed = fieldCount > namedWidth && namedWidth > 0 && filledCount() > usedWidth();
    if ((fieldCount < namedWidth || fillsUnnamed) && !passesWidth("header", namedWidth)) return;
    noteRow(isLikeRow);
  } else if (!printedRows) {
    if (!passesDelimiter()) return;
    firstWidth = fieldCount;
  } else if (fieldCount != firstWidth && (fieldCount < firstWidth || filledCount() > firstWidth)) {
    if (!(skipsBad && isStrict && replacesFirstRow()) && !passesWidth("first row", firstWidth))
      return;
  }

  if (printsArray) putByte(printedRows ? Char.Comma : Char.OpenArray);
  render();
  if (!printsArray) putByte(Char.Newline);
  if (printedRows < 2) printedRows++;
}

/**
 * On a serial line the first row may be a fragment, and every good row would then have the wrong
 * width. So two rows that agree replace a single first row as the model.
 */
function replacesFirstRow(): bool {
  if (printedRows > 1) return false;
  const width = widthAhead();
  // `fitsTemplate` also parses the values again.
  if (!fitsTemplate() || width != fieldCount) return false;
  firstWidth = width;
  aboutLine()
    .text("the number of fields has changed, so the first row may have been a fragment")
    .send();
  return true;
}

function passesWidth(model: string, width: i32): bool {
  if (warned & Doubt.Width || (padsRows && fieldCount < width)) return true;
  const reason = doubt().text("the row has ").number(fieldCount).text(" field(s), but the ");
  return passesOnce(Doubt.Width, reason.text(model).text(" has ").number(width));
}

function passesDelimiter(): bool {
  const other = otherDelimiter();
  if (!other || isDelimiterGiven) return true;
  const reason = adviseDelimiter(doubt(), other);
  return passesOnce(Doubt.Delimiter, reason.text("; if by commas, pass --delimiter ,"));
}

function passesOnce(kind: Doubt, reason: Message): bool {
  if (!reportDoubt(reason)) return false;
  warned |= kind;
  return true;
}

function rejectMalformed(row: Row): void {
  if (row == Row.Noise) return reject(aboutColumn(1).text("the line starts with zero bytes"));
  const start = aboutColumn(faultColumn);
  if (row == Row.TooLong) reject(start.text("the row exceeds 128 KiB; is a quote unclosed?"));
  else if (row == Row.UnclosedQuote) reject(start.text("the quote is never closed"));
  else
    reject(
      start.text(
        'text follows the closing quote, or the quote is never closed; write "" for a quote',
      ),
    );
}
