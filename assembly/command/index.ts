// The WASI command: JSON from a template. See docs/command.md.

import { Char } from "../text/chars";
import { explain } from "./advice";
import { addField } from "./fields";
import { message } from "./message";
import {
  argumentAt,
  argumentCount,
  argumentEnd,
  readOptions,
  readsRows,
  templateIndex,
} from "./options";
import { flush, putByte } from "./output";
import { findUnfilled, findUnfitConstant, render } from "./render";
import { convertRows } from "./rows";
import { isWord } from "./span";
import { hasNames, highestPosition, readTemplate } from "./template";
import { Exit } from "./process";

export function _start(): void {
  readOptions();
  readTemplate(argumentAt(templateIndex), argumentEnd(templateIndex));
  const unfit = findUnfitConstant();
  if (unfit) explain(message("--set: "), unfit, false).exit(Exit.BadUsage);
  if (readsRows) convertRows();
  else convertArguments(templateIndex + 1);
  flush();
}

function convertArguments(first: i32): void {
  if (hasNames)
    message("a ${name} needs a header or a constant: pass --rows or --set first").exit(
      Exit.BadUsage,
    );
  // Allow a `--` before the values, unless the count shows that it is one of them.
  const hasOneMore = argumentCount - first == highestPosition + 1;
  if (hasOneMore && isWord(argumentAt(first), argumentEnd(first), "--")) first++;
  if (argumentCount - first != highestPosition) {
    message("the template takes ")
      .number(highestPosition)
      .text(" value(s), but got ")
      .number(argumentCount - first)
      .text(": quote each one, and put flags before the template")
      .exit(Exit.BadUsage);
  }
  for (let i = first; i < argumentCount; i++) addField(argumentAt(i), argumentEnd(i), false);

  const unfilled = findUnfilled();
  if (unfilled) {
    const start = message("value ").number(unfilled.column + 1);
    explain(start.text(": "), unfilled, false).exit(Exit.BadData);
  }
  render();
  putByte(Char.Newline);
}
