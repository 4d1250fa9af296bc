// Prose can have a header's names, but seldom the width of the rows below it. So a line that may be
// a new header is only proposed, and counts once a row is as wide as it. No row waits for that.

import { hasRows, isProvisional, isUnlikeData } from "./evidence";
import { hasNumber } from "../fields";
import { LineKind, Layout, header, layoutAt } from "./layout";
import { MAX_LAYOUTS } from "../memory";
import { Message } from "../message";
import { AMBIGUOUS } from "./names";
import { isStrict } from "../options";
import { flush } from "../output";
import { Exit, exit } from "../process";
import { aboutLine, doubtHeader, adviseOneHeader, reject } from "../report";
import { placeholderAt } from "../template";
import { expectUnits, unitsLeft } from "./units";

export const MAY_BE_HEADER = "it is read as data, but may be a header";
export const SKIPPED_MAY_BE_HEADER = "it is skipped, but may be a header";

/** How many layouts have been proposed since the last row. They follow the header's. */
export let proposalCount = 0;
let chosen = header;
/** Whether units were due before the first of them. */
let hadUnitsDue = false;

/** For the layout after the last proposal. If there is no more room, it replaces that one. */
export function propose(line: Layout): void {
  if (!proposalCount) hadUnitsDue = unitsLeft > 0;
  if (line.kind == LineKind.Lacking && !line.isComment) reject(explainLack(line));
  if (proposalCount < MAX_LAYOUTS - 2) proposalCount++;
  else line.copyTo(layoutAt(proposalCount));
}

/** Has the current line read by the last layout that matches it best. A remark wins no tie. */
export function chooseLayout(): void {
  chosen = header;
  for (let i = 1; i <= proposalCount; i++) {
    const line = layoutAt(i);
    const winsTie =
      line.kind == LineKind.Header
        ? !line.isMereComment()
        : line.kind == LineKind.Lacking && line.widthMatch() > 0;
    if (line.widthMatch() + <i32>winsTie > chosen.widthMatch()) chosen = line;
  }
  if (chosen == header && header.widthMatch() && !hadUnitsDue) expectUnits(0);
  (chosen.kind == LineKind.Header ? chosen : header).use();
}

/** For a line that fits the chosen layout. If that is a new header and as wide, it holds from now on. */
export function confirmChoice(): void {
  if (chosen != header && chosen.kind == LineKind.Header && chosen.widthMatch()) adopt(chosen);
}

/** For a line that is neither a header nor units, and so may be the next row. */
export function settle(fits: bool): void {
  if (!chosen.widthMatch() || (!fits && isUnlikeData())) return;
  if (chosen.kind == LineKind.Lacking) {
    if (chosen.isComment) explainLack(chosen).send(); // any other was reported as it came
    flush();
    exit(Exit.BadData);
  }
  if (fits) dismissProposals(header.line);
}

export function adopt(line: Layout): void {
  dismissProposals(line.line);
  // The same names, or a row of another width, leave no doubt which header holds.
  const isTie = header.widthMatch() > 0 && !line.hasSameNames();
  const isGuess = isTie && (line.isComment || !isProvisional());
  if (line.movesColumns && (hasRows || isTie) && (isGuess || !isStrict))
    doubtHeader(line.line, "it is taken as a new header, which moves the columns");
  line.copyTo(header);
  header.use();
}

/** Reports those that were no headers, given the line of the one that the rows belong to. */
export function dismissProposals(winner: i32 = i32.MAX_VALUE): void {
  for (let i = 1; i <= proposalCount; i++) {
    const line = layoutAt(i);
    const isBelow = line.line > winner;
    const isAlike = line.kind == LineKind.Ordinary || (line.isComment && line.movesColumns);
    if (isAlike && isBelow && line.widthMatch()) {
      if (line.sharedNames > 1) doubtHeader(line.line, SKIPPED_MAY_BE_HEADER);
      else if (!line.isComment && hasNumber()) doubtHeader(line.line, MAY_BE_HEADER);
    }
    const isStray =
      isBelow ||
      (line.line < winner && (line.sharedNames < 2 || line.hasNumber) && !isProvisional());
    if (line.kind == LineKind.Header && !line.isComment && isStray)
      reject(aboutLine(line.line).text("it is neither a row nor the header of the next one"));
  }
  proposalCount = 0;
}

function explainLack(line: Layout): Message {
  const placeholder = placeholderAt(line.lackingIndex);
  const start = aboutLine(line.line)
    .text("it may be a new header, which ")
    .text(
      line.columnOf(line.lackingIndex) == AMBIGUOUS ? "repeats the column " : "lacks the column ",
    );
  if (placeholder.name) return adviseOneHeader(start.quoted(placeholder.name, placeholder.nameEnd));
  return adviseOneHeader(start.number(placeholder.column + 1));
}
