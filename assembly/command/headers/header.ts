// Finds the first header, its delimiter, and the column of each placeholder.

import { Char } from "../../text/chars";
import { fieldCount, hasNumber } from "../fields";
import { MAX_TITLE_ROWS } from "../memory";
import { Message, message } from "../message";
import { decimalMark } from "../options";
import { Exit } from "../process";
import { Row, readRow } from "../reading/csv";
import { watchReads } from "../reading/input";
import {
  delimiter,
  hasNoise,
  isComment,
  isDelimiterGiven,
  nextRow,
  takesHeaderPastNoise,
  useDelimiter,
} from "../reading/lines";
import { findUnfilled } from "../render";
import { aboutLine, doubt, noteHeader, reportDoubt } from "../report";
import { hasNames, highestPosition, placeholderAt } from "../template";
import { hadLineAsWide, noteLineAbove } from "./evidence";
import { header } from "./layout";
import { firstLacking, namePositions, rememberInitials } from "./names";

const DELIMITERS = ",;\t";

/**
 * A live pipe gets a warning once it has given this many rows, or what looks like a table, and no
 * header.
 */
const EARLY_ROWS = 10;

let titleRows = 0;
/** Whether a line with numbers has followed another of the same width, above the header. */
let hasSeenTable = false;
/**
 * The highest index of a first missing placeholder so far. The error names that column, as the most
 * likely typo.
 */
let furthest = 0;

/**
 * Reads up to and including the header, whose fields are then current. Returns false for empty
 * input.
 */
export function readHeader(): bool {
  watchReads(warnIfLive);
  while (titleRows < MAX_TITLE_ROWS) {
    const row = nextRow();
    if (row == Row.None) break;
    if (row == Row.Good && isComment && !hasNames) noteAbove();
    if (row == Row.Blank || (isComment && (!hasNames || row == Row.TooLong))) continue;
    if (row == Row.TooLong) refuse("the row exceeds 128 KiB");
    if ((row == Row.Good && takesHeaderPastNoise(() => takeHeader())) || takeHeader()) {
      watchReads(null);
      noteHeader(hasNoise && hasNames, true);
      if (!hasNames && hadLineAsWide()) checkFirstRow();
      return true;
    }
    if (!hasNames) refuse("the header's quotes do not match");
    if (!isComment) countTitle();
  }
  if (!titleRows) return false;
  const reason = noHeader("found ");
  if (titleRows == MAX_TITLE_ROWS)
    reason.text(" in the first 1000 rows: check the name, or pass --skip").exit(Exit.BadData);
  reason.text(": check the name, --delimiter and --encoding").exit(Exit.BadData);
  return false;
}

/**
 * If the row has all the template's names under another delimiter, makes it the header and returns
 * true.
 */
export function takeOtherDelimiter(): bool {
  if (isDelimiterGiven) return false;
  const chosen = chooseDelimiter();
  const isOther = chosen != delimiter && isHeader(chosen) && fieldCount > 1;
  if (isOther) {
    useDelimiter(chosen);
    bind();
  } else {
    readRow(delimiter);
  }
  return isOther;
}

/**
 * Records a line above the header. The delimiter is not known yet, so the line is split by each
 * candidate.
 */
function noteAbove(): void {
  for (let i = 0; i < DELIMITERS.length && !isDelimiterGiven; i++) {
    if (readRow(DELIMITERS.charCodeAt(i)) == Row.Good && fieldCount > 1) noteLineAbove();
  }
  if (readRow(delimiter) == Row.Good && fieldCount >= min(highestPosition, 2)) noteLineAbove();
}

/**
 * Checks the row that `--header` skips. If a comment above it was the real header, that would drop
 * a row of data.
 */
function checkFirstRow(): void {
  const isData = !findUnfilled();
  if (!hasNumber() && (!isData || fieldCount == 1)) return;
  const isSure = isData && hasNumber();
  const reason = (isSure ? aboutLine() : doubt()).text(
    "it may be data: if a comment is the header, drop --header; else --skip the comments",
  );
  if (isSure) reason.exit(Exit.BadData);
  reportDoubt(reason);
}

function takeHeader(): bool {
  if (!isDelimiterGiven) useDelimiter(chooseDelimiter());
  if (!isHeader(delimiter)) {
    if (!isDelimiterGiven) useDelimiter(Char.Comma);
    return false;
  }
  bind();
  return true;
}

function isHeader(candidate: i32): bool {
  if (readRow(candidate) != Row.Good) return false;
  const lacking = firstLacking();
  furthest = max(furthest, lacking);
  return lacking < 0;
}

/** Finds the one delimiter that splits the row into a header for the template. */
function chooseDelimiter(): i32 {
  let chosen = 0;
  for (let i = 0; i < DELIMITERS.length; i++) {
    const candidate = DELIMITERS.charCodeAt(i);
    if (!isHeader(candidate) || fieldCount < max(highestPosition, 2)) continue;
    if (chosen) refuse("the header has more than one kind of delimiter: pass --delimiter");
    chosen = candidate;
  }
  if (chosen) return chosen;
  // Under a header of one column, a decimal comma must not split the values.
  readRow(Char.Comma);
  return decimalMark == Char.Comma && fieldCount == 1 ? Char.Semicolon : Char.Comma;
}

/** Makes the current row the header. */
function bind(): void {
  header.readNames();
  header.readColumns(true);
  if (header.lackingIndex >= 0) {
    aboutLine()
      .text("the header has two columns named ")
      .quoted(placeholderAt(header.lackingIndex).name, placeholderAt(header.lackingIndex).nameEnd)
      .text(": use a position such as $2, with --header")
      .exit(Exit.BadData);
  }
  header.use();
  rememberInitials();
  namePositions();
}

function countTitle(): void {
  titleRows++;
  if (hadLineAsWide() && hasNumber()) hasSeenTable = true;
  noteAbove();
}

function warnIfLive(wasShort: bool): void {
  if (!wasShort || (titleRows < EARLY_ROWS && !hasSeenTable)) return;
  noHeader("warning: so far there is ").send();
  watchReads(null);
}

function noHeader(start: string): Message {
  let index = furthest;
  while (!placeholderAt(index).name) index++;
  const lacking = placeholderAt(index);
  return message(start).text("no header with the column ").quoted(lacking.name, lacking.nameEnd);
}

function refuse(reason: string): void {
  aboutLine().text(reason).exit(Exit.BadData);
}
