// Decides whether a line after the header is a header too. It is one only if it cannot be data or
// prose. If it could be either, it is taken as data with a warning where that harms no other row,
// and is a failure where a value could go out under the wrong name. docs/command.md has the rules.

import { Char, isDigit } from "../text/chars";
import { Row } from "./csv";
import { fieldAt, fieldCount, filledCount, hasNumber } from "./fields";
import {
  countSharedNames,
  hasNonWord,
  hasOtherNumber,
  isSameHeader,
  wordCount,
} from "./fingerprint";
import { bind, columnFor, headerWidth, namedWidth, takeOtherDelimiter } from "./header";
import { beginLookAhead, delimiter, endLookAhead, isComment, rowAhead } from "./lines";
import { Message } from "./message";
import { NOWHERE, firstLacking } from "./names";
import { hasOneHeader } from "./options";
import { Exit } from "./process";
import { aboutRow, doubt, passes } from "./report";
import { hasNames, placeholderAt, placeholderCount } from "./template";
import { expectUnits, mayBeUnits } from "./units";

export const enum Line {
  /** A row of data, good or bad, or a comment. */
  Other,
  Header,
  /** It has been reported as a bad row. */
  Rejected,
}

/** Which header the rows below a line fit. */
const enum Below {
  Old = 1,
  New = 2,
  Both = 3,
  /** There are none. */
  Nothing = 4,
}

/** Whether the first row of data has a number. */
let dataHasNumbers = false;
let hasData = false;
/** A first header from a comment may be mere prose, so until the first data it gives way to another. */
export let isProvisional = false;
/** Whether the header came from a comment. */
let marksHeaders = false;

// What the current line would do as a header.
/** The first placeholder whose column it lacks, or -1. */
let lacking = -1;
let movesColumns = false;
/** Whether the last row that `lookBelow` met has a number. */
let belowHasNumber = false;

/** Call when the first header is the current row. */
export function beginData(): void {
  isProvisional = marksHeaders = isComment;
}

/** Call for each row of data. */
@inline
export function noteData(): void {
  if (!hasData) dataHasNumbers = hasNumber();
  hasData = true;
  isProvisional = false;
}

/** Whether the row has no number, though the data has. */
@inline
export function isUnlikeData(): bool {
  return dataHasNumbers && !isDigit(load<u8>(fieldAt(0).from)) && !hasNumber();
}

/** For a row that is well formed. `isData` says that it fits the template. If it is a header, it is taken. */
export function judgeLine(isData: bool): Line {
  const line = isProvisional && takeOtherDelimiter() ? Line.Header : judge(isData);
  if (line == Line.Header) {
    bind();
    expectUnits(false);
    marksHeaders = isComment;
    if (!isComment) isProvisional = false;
  }
  return line;
}

function judge(isData: bool): Line {
  // `--header` may have skipped any first row, and one of numbers has no names.
  if ((hasOneHeader && !isProvisional) || (!hasNames && !wordCount)) return Line.Other;
  compareColumns();
  if (isSameHeader()) return judgeRepeat(isData);

  const shared = countSharedNames();
  const isCandidate = isProvisional && lacking < 0 && !(isData && hasOtherNumber);
  if (!isCandidate) {
    if (!shared || (shared == 1 && hasOtherNumber)) return Line.Other;
    if (lacking >= 0 && ((shared == 1 && mayBeUnits()) || (isData && hasNonWord)))
      return Line.Other;
    if (isData && shared == 1 && (lacking < 0 || !isUnlikeData())) return Line.Other;
  }

  const cannotBeOther = !isData && !isComment && !hasOtherNumber && (shared > 1 || isCandidate);
  const below = lookBelow();
  if (isData && shared == 1 && !isCandidate) return belowHasNumber ? takeAsData() : Line.Other;
  // Any sentence has as many fields as words, and this logger prints no headers in comments.
  const isSentence =
    isComment && !marksHeaders && delimiter == Char.Space && shared == 1 && fieldCount > 2;
  if (isSentence && below == Below.Both) return Line.Other;
  if (below != Below.Old && (!isData || isCandidate || isUnlikeData())) {
    if (lacking < 0 && (below == Below.New || cannotBeOther)) return Line.Header;
    if (movesColumns && below != Below.Nothing) refuse();
    if (isComment) expectUnits(false); // as a header it changes nothing else
  }
  return isData ? takeAsData() : Line.Other;
}

/** The line has the header's names and no others. Only numbers, or one word alone, could be data as well. */
function judgeRepeat(isData: bool): Line {
  if (!wordCount && isData) {
    if (movesColumns) refuse();
    return takeAsData();
  }
  const isSure = fieldCount > 1 || !isData || isUnlikeData();
  return isSure || passes(orData(doubt().text("it is skipped as the header again")))
    ? Line.Header
    : Line.Rejected;
}

function takeAsData(): Line {
  return passes(orData(doubt().text("it is read as data, but may be a header")))
    ? Line.Other
    : Line.Rejected;
}

function compareColumns(): void {
  lacking = -1;
  movesColumns = false;
  for (let i = placeholderCount - 1; i >= 0; i--) {
    const column = columnFor(i);
    if (column == placeholderAt(i).column) continue;
    movesColumns = true;
    if (column == NOWHERE) lacking = i;
  }
}

/** Reads on to the first row of data that fits either header by its number of fields, and comes back. */
function lookBelow(): Below {
  const width = fieldCount;
  const named = filledCount();
  let below = 0;
  let atEnd = Below.Nothing;
  belowHasNumber = false;
  beginLookAhead();
  while (!below) {
    const row = rowAhead();
    if (row == Row.None) below = atEnd;
    if (row == Row.TooLong) below = Below.Both;
    if (row != Row.Good) continue;
    if (isSureHeader()) below = Below.Old; // so the line rules no row
    if (below || isComment) continue;
    atEnd = Below.Both;
    belowHasNumber = hasNumber();
    if (!hasData) dataHasNumbers = belowHasNumber;
    if (isUnlikeData()) continue;
    below = fits(namedWidth, headerWidth, Below.Old) | fits(named, width, Below.New);
  }
  endLookAhead();
  return below;
}

function isSureHeader(): bool {
  return isSameHeader() || (isProvisional && !isComment && firstLacking() < 0 && !hasNumber());
}

function fits(least: i32, most: i32, answer: Below): i32 {
  return fieldCount >= least && filledCount() <= most ? answer : 0;
}

function refuse(): void {
  let reason = aboutRow().text("it may be a new header, which ");
  if (lacking < 0) {
    reason = reason.text("would move the columns");
  } else {
    const placeholder = placeholderAt(lacking);
    reason = reason.text("lacks the column ");
    reason = placeholder.name
      ? reason.quoted(placeholder.name, placeholder.nameEnd)
      : reason.number(placeholder.column + 1);
  }
  orData(reason).exit(Exit.BadData);
}

function orData(reason: Message): Message {
  return reason.text("; if it is data or prose, pass --one-header");
}
