// Reports problems with rows, and decides whether the run continues.

import { Message, message } from "./message";
import { isStrict, skipsBad } from "./options";
import { flush } from "./output";
import { Exit, exit } from "./process";
import { rowLine } from "./reading/csv";

let awaitsCleanHeader = false;
let hasPendingFailure = false;

/** Starts a message about a line. All earlier rows are flushed first. */
export function aboutLine(line: i32 = rowLine): Message {
  flush();
  return message("line ").number(line).text(": ");
}

export function aboutColumn(column: i32): Message {
  flush();
  return message("line ").number(rowLine).text(", column ").number(column).text(": ");
}

/** Starts a message about a possible misreading: a warning or, under `--strict`, an error. */
export function doubt(line: i32 = rowLine): Message {
  return isStrict ? aboutLine(line) : warning(line);
}

/** Starts a message that is a warning even under `--strict`. */
export function warning(line: i32): Message {
  flush();
  return message("warning: line ").number(line).text(": ");
}

/**
 * Sends a `doubt` as a warning or, with `--strict`, rejects the row. Returns whether the row may be
 * used.
 */
export function reportDoubt(reason: Message): bool {
  if (isStrict) reject(reason);
  else reason.send();
  return !isStrict;
}

/** Reports a doubt about whether a line is a header. Returns whether the line may be used. */
export function doubtHeader(line: i32, reason: string): bool {
  return reportDoubt(adviseOneHeader(doubt(line).text(reason)));
}

export function adviseOneHeader(reason: Message): Message {
  return reason.text("; if it is data or prose, pass --one-header");
}

export function reject(reason: Message): void {
  reason.send();
  if (skipsBad) return;
  if (!awaitsCleanHeader || isStrict) exit(Exit.BadData);
  hasPendingFailure = true;
}

/**
 * Call for each header. A port that garbled the first header may garble the rows after it, and
 * then restart. So until a header without noise comes, a bad row only fails the run at its end.
 */
export function noteHeader(hasNoise: bool, isFirst: bool): void {
  awaitsCleanHeader = hasNoise && (isFirst || awaitsCleanHeader);
  if (!awaitsCleanHeader) hasPendingFailure = false;
}

export function exitIfFailed(): void {
  if (!hasPendingFailure) return;
  flush();
  exit(Exit.BadData);
}
