// Finds the header, the delimiter that it shows, and the column of each placeholder.

import { Char } from "../text/chars";
import { Row, readRow } from "./csv";
import { fieldCount, filledCount, hasNumber } from "./fields";
import { findFormerColumn, isLikeHeader, isSameHeader, rememberHeader } from "./fingerprint";
import { watchReads } from "./input";
import { delimiter, isComment, isDelimiterGiven, nextRow, useDelimiter } from "./lines";
import { MAX_TITLE_ROWS } from "./memory";
import { Message, message } from "./message";
import { AMBIGUOUS, findColumn, firstLacking } from "./names";
import { decimalMark } from "./options";
import { flush } from "./output";
import { aboutRow } from "./report";
import { hasNames, highestPosition, placeholderAt, placeholderCount } from "./template";
import { Exit } from "./process";

const DELIMITERS = ",;\t";

/** A live pipe gets a warning when it has given so many rows, or what looks like a table, and no header. */
const EARLY_ROWS = 10;

/** The header's fields, and those up to its last name. */
export let headerWidth = 0;
export let namedWidth = 0;

let titleRows = 0;
/** The last title's number of fields, and whether a title with numbers has followed one as wide. */
let titleWidth = 0;
let hasSeenTable = false;
/** The placeholder that the row most like a header lacked. */
let furthest = 0;
/** A header from a comment may be mere prose, so it gives way to any other before the first data. */
let isProvisional = false;
/** Whether the template names two columns, which no row of data is likely to spell out. */
let hasTwoNames = false;

/** Reads up to and including the header, whose fields are then current. Returns false for empty input. */
export function readHeader(): bool {
  watchReads(warnIfLive);
  while (titleRows < MAX_TITLE_ROWS) {
    const row = nextRow();
    if (row == Row.None) break;
    if (row == Row.Blank || (isComment && (!hasNames || row == Row.TooLong))) continue;
    if (row == Row.TooLong) refuse("the row exceeds 128 KiB");
    if (takeHeader()) {
      watchReads(null);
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

/** Whether the current row, a good one, is the header again. If so its order of columns holds from now on. */
export function retakeHeader(): bool {
  if (isProvisional) {
    const former = delimiter;
    if (takeHeader()) return true;
    useDelimiter(former);
    readRow(former);
    isProvisional = isComment;
  }
  if (!isLikeHeader() || !(isSameHeader() || (hasTwoNames && firstLacking() < 0))) return false;
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (!placeholder.name && !placeholder.field) placeholder.column = findFormerColumn(i);
  }
  bind();
  return true;
}

function takeHeader(): bool {
  if (!isDelimiterGiven) useDelimiter(chooseDelimiter());
  if (!isHeader(delimiter)) {
    if (!isDelimiterGiven) useDelimiter(Char.Comma);
    return false;
  }
  isProvisional = isComment;
  bind();
  return true;
}

function isHeader(candidate: i32): bool {
  if (readRow(candidate) != Row.Good) return false;
  const lacking = firstLacking();
  furthest = max(furthest, lacking);
  return lacking < 0;
}

/** The one delimiter that splits the row into a header for the template. */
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

/** Gives each named placeholder its column in the current row. */
function bind(): void {
  let other = -1;
  for (let i = 0; i < placeholderCount; i++) {
    const placeholder = placeholderAt(i);
    if (!placeholder.name) continue;
    placeholder.column = findColumn(placeholder);
    if (other >= 0 && other != placeholder.column) hasTwoNames = true;
    other = placeholder.column;
    if (placeholder.column != AMBIGUOUS) continue;
    flush();
    message("the header has two columns named ")
      .quoted(placeholder.name, placeholder.nameEnd)
      .text(": use a position such as $2, with --header")
      .exit(Exit.BadData);
  }
  headerWidth = fieldCount;
  namedWidth = filledCount();
  rememberHeader();
}

function countTitle(): void {
  titleRows++;
  if (fieldCount == titleWidth && hasNumber()) hasSeenTable = true;
  titleWidth = fieldCount;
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
  aboutRow().text(reason).exit(Exit.BadData);
}
