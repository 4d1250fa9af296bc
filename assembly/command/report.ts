// What is said about a row, and whether the run goes on after it.

import { rowLine } from "./csv";
import { Message, message } from "./message";
import { isStrict, skipsBad } from "./options";
import { flush } from "./output";
import { Exit, exit } from "./process";

/** Starts a message about the row, once all earlier rows are out. */
export function aboutRow(): Message {
  flush();
  return message("line ").number(rowLine).text(": ");
}

export function at(column: i32): Message {
  flush();
  return message("line ").number(rowLine).text(", column ").number(column).text(": ");
}

/** Starts a message about what may be a misread. */
export function doubt(): Message {
  if (isStrict) return aboutRow();
  flush();
  return message("warning: line ").number(rowLine).text(": ");
}

/** Sends a `doubt` as a warning or, with `--strict`, rejects the row. Returns whether the row may be used. */
export function passes(reason: Message): bool {
  if (isStrict) reject(reason);
  else reason.send();
  return !isStrict;
}

export function reject(reason: Message): void {
  reason.send();
  if (!skipsBad) exit(Exit.BadData);
}
