// `--rows`: a line of JSON, or an item of one array, for each row of stdin.

import { Char } from "../text/chars";
import { adviseDelimiter, explain, otherDelimiter } from "./advice";
import { Row, faultColumn, lead } from "./csv";
import { fieldAt, fieldCount, filledCount, wholeLine } from "./fields";
import { isLikeHeader } from "./fingerprint";
import { headerWidth, namedWidth, readHeader } from "./header";
import { Line, beginData, isProvisional, isUnlikeData, judgeLine, noteData } from "./later-header";
import { asData, beginLines, expectsHeader, isComment, isDelimiterGiven, nextRow } from "./lines";
import { Message, message } from "./message";
import { decimalMark, printsArray, unitRows } from "./options";
import { putByte } from "./output";
import { findUnfilled, render } from "./render";
import { at, doubt, passes, reject } from "./report";
import { isEmpty } from "./span";
import { highestPosition } from "./template";
import { expectUnits, noteComment, skipsAsUnits, unitsLeft } from "./units";
import { Exit } from "./process";

/** What may be a misread. Each is a warning once or, with `--strict`, a bad row. */
const enum Doubt {
  Width = 1,
  Delimiter = 2,
}

let warned = 0;
let hasPrinted = false;
/** With no header, the number of fields in the first row that was printed. */
let firstWidth = 0;

export function convertRows(): void {
  beginLines();
  if (unitRows && !expectsHeader()) {
    message("--units needs a header: use names, or pass --header or --skip").exit(Exit.BadUsage);
  }
  if (!expectsHeader() || readHeader()) convertData();
  if (!printsArray) return;
  if (!hasPrinted) putByte(Char.OpenArray);
  putByte(Char.CloseArray);
  putByte(Char.Newline);
}

function convertData(): void {
  const hasHeader = expectsHeader();
  if (hasHeader && fieldCount == 1) passesDelimiter();
  expectUnits(true);
  beginData();
  for (let row = nextRow(); row != Row.None; row = nextRow()) {
    let isData = row == Row.Good && !isComment && fitsTemplate();
    if (
      row == Row.Good &&
      hasHeader &&
      (!isData || isProvisional || isLikeHeader() || isUnlikeData())
    ) {
      if (judgeLine(isData) != Line.Other) continue;
      isData = isData && fitsTemplate(); // the row may have been read again, in another place
    }
    if (isComment) noteComment();
    if (isComment || (row == Row.Blank && wholeLine.from == wholeLine.end)) continue;
    if (unitsLeft && skipsAsUnits(row, isData && !isUnlikeData())) continue;
    if (lead) {
      row = asData();
      isData = row == Row.Good && fitsTemplate();
    }
    if (isData) convertRow(hasHeader);
    else if (row == Row.Good) rejectUnfit();
    else if (row != Row.Blank) rejectMalformed(row);
  }
}

function fitsTemplate(): bool {
  return findExtraField() < 0 && !findUnfilled();
}

/** The number of fields that a row may fill. */
function mostFields(): i32 {
  // A row that is longer than a header which ends in delimiters has been shifted into them.
  if (expectsHeader()) return fieldCount > headerWidth && namedWidth ? usedWidth() : headerWidth;
  // Else 21,5 would pass for 21.
  return decimalMark == Char.Comma && !isDelimiterGiven ? highestPosition : i32.MAX_VALUE;
}

function usedWidth(): i32 {
  return max(namedWidth, min(highestPosition, headerWidth));
}

/** A field too many means that a delimiter inside a value has shifted the others. Blank ones do not count. */
function findExtraField(): i32 {
  for (let column = mostFields(); column < fieldCount; column++) {
    if (!isEmpty(fieldAt(column).from, fieldAt(column).end)) return column;
  }
  return -1;
}

function rejectUnfit(): void {
  const extra = findExtraField();
  if (extra < 0) {
    const unfilled = findUnfilled()!;
    return reject(explain(at(max(unfilled.column + 1, 1)), unfilled, !hasPrinted));
  }
  reject(
    at(extra + 1)
      .text("the row should end after column ")
      .number(mostFields())
      .text(
        "; quote a value that holds the delimiter, or pass the right --delimiter, and --decimal-comma if that applies",
      ),
  );
}

/** For a row that fits the template. */
function convertRow(hasHeader: bool): void {
  if (hasHeader) {
    const fillsUnnamed = fieldCount > namedWidth && namedWidth > 0 && filledCount() > usedWidth();
    if ((fieldCount < namedWidth || fillsUnnamed) && !passesWidth("header", namedWidth)) return;
    noteData();
  } else if (!hasPrinted) {
    if (!passesDelimiter()) return;
    firstWidth = fieldCount;
  } else if (fieldCount != firstWidth && (fieldCount < firstWidth || filledCount() > firstWidth)) {
    if (!passesWidth("first row", firstWidth)) return;
  }

  if (printsArray) putByte(hasPrinted ? Char.Comma : Char.OpenArray);
  render();
  if (!printsArray) putByte(Char.Newline);
  hasPrinted = true;
}

function passesWidth(model: string, width: i32): bool {
  if (warned & Doubt.Width) return true;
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
  if (!passes(reason)) return false;
  warned |= kind;
  return true;
}

function rejectMalformed(row: Row): void {
  if (row == Row.Noise) return reject(at(1).text("the line starts with zero bytes"));
  const start = at(faultColumn);
  if (row == Row.TooLong) reject(start.text("the row exceeds 128 KiB; is a quote unclosed?"));
  else if (row == Row.UnclosedQuote) reject(start.text("the quote is never closed"));
  else
    reject(
      start.text(
        'text follows the closing quote, or the quote is never closed; write "" for a quote',
      ),
    );
}
