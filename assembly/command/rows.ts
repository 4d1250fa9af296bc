// `--rows`: a line of JSON for each row of stdin.

import { Char } from "../text/chars";
import { Row, faultColumn, readRow, rowLine, unescapeFields } from "./csv";
import { fieldAt, fieldCount } from "./fields";
import { readHeader } from "./header";
import { MAX_COLUMNS } from "./memory";
import { Message, message } from "./message";
import { decimalMark, givenDelimiter, skipsBad, skipsHeader } from "./options";
import { flush } from "./output";
import { explain, findUnfilled, render } from "./render";
import { trimStart } from "./span";
import { hasNames, highestPosition } from "./template";
import { Exit, exit } from "./wasi";

export function convertRows(): void {
  let delimiter = givenDelimiter ? givenDelimiter : Char.Comma;
  let width = MAX_COLUMNS;
  if (hasNames || skipsHeader) {
    delimiter = readHeader();
    width = fieldCount;
  } else if (decimalMark == Char.Comma && !givenDelimiter) {
    width = highestPosition; // else 21,5 would pass for 21
  }
  while (convertRow(delimiter, width));
}

/** Returns whether there was a row. */
function convertRow(delimiter: i32, width: i32): bool {
  const row = readRow(delimiter);
  if (row == Row.Good) convertFields(width);
  else if (row == Row.TooLong)
    reject(at(faultColumn).text("the row exceeds 128 KiB; is a quote unclosed?"));
  else if (row == Row.UnclosedQuote)
    reject(
      at(faultColumn).text("the quote is never closed, so the rest of the input is inside it"),
    );
  else if (row == Row.TextAfterQuote)
    reject(at(faultColumn).text('text follows the closing quote; write "" for a quote'));
  return row != Row.None;
}

function convertFields(width: i32): void {
  // A field too many means that a delimiter inside a value has shifted the others.
  for (let column = width; column < fieldCount; column++) {
    const field = fieldAt(column);
    if (trimStart(field.from, field.end) == field.end) continue;
    const reason = at(column + 1)
      .text("the row should end after column ")
      .number(width);
    return reject(reason.text("; quote the value, or pass --delimiter and --decimal-comma"));
  }
  unescapeFields();
  const unfilled = findUnfilled();
  if (unfilled) reject(explain(at(unfilled.column + 1), unfilled));
  else render();
}

/** Starts a message about the row, once all earlier rows are out. */
function at(column: i32): Message {
  flush();
  return message("line ").number(rowLine).text(", column ").number(column).text(": ");
}

function reject(reason: Message): void {
  reason.send();
  if (!skipsBad) exit(Exit.BadData);
}
