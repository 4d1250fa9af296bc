// Prose can have a header's names, but seldom the width of the rows below it. So a line that may be
// a new header is only proposed, and takes effect once a row is as wide as it. No row is delayed by
// that.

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

/**
 * The number of layouts proposed since the last row. They are stored from index 1 on, after the
 * header's.
 */
export let proposalCount = 0;
let chosen = header;
/** Whether rows of units were expected before the first proposal. */
let hadUnitsDue = false;

/**
 * Adds a proposal, which must be the layout after the last one. If there is no more room, it
 * replaces the last.
 */
export function propose(line: Layout): void {
  if (!proposalCount) hadUnitsDue = unitsLeft > 0;
  if (line.kind == LineKind.Lacking && !line.isComment) reject(explainLack(line));
  if (proposalCount < MAX_LAYOUTS - 2) proposalCount++;
  else line.copyTo(layoutAt(proposalCount));
}

/**
 * Selects the latest layout whose width matches the current line best. Likely prose never wins a
 * tie.
 */
export function chooseLayout(): void {
  chosen = header;
  for (let i = 1; i <= proposalCount; i++) {
    const line = layoutAt(i);
    const winsTie =
      line.kind == LineKind.Header
        ? !line.isLikelyProse()
        : line.kind == LineKind.Lacking && line.widthMatch() > 0;
    if (line.widthMatch() + <i32>winsTie > chosen.widthMatch()) chosen = line;
  }
  if (chosen == header && header.widthMatch() && !hadUnitsDue) expectUnits(0);
  (chosen.kind == LineKind.Header ? chosen : header).use();
}

/**
 * Call when a line fits the chosen layout. If that is a new header of the same width, it is
 * adopted.
 */
export function confirmChoice(): void {
  if (chosen != header && chosen.kind == LineKind.Header && chosen.widthMatch()) adopt(chosen);
}

/**
 * Decides the proposals by a line that is neither a header nor units, and so may be the next row.
 */
export function settle(fits: bool): void {
  if (!chosen.widthMatch() || (!fits && isUnlikeData())) return;
  if (chosen.kind == LineKind.Lacking) {
    if (chosen.isComment) explainLack(chosen).send(); // `propose` has reported any other line
    flush();
    exit(Exit.BadData);
  }
  if (fits) dismissProposals(header.line);
}

export function adopt(line: Layout): void {
  dismissProposals(line.line);
  // If the names are the same, or the row's width fits only one header, there is no doubt which
  // holds.
  const isTie = header.widthMatch() > 0 && !line.hasSameNames();
  const isGuess = isTie && (line.isComment || !isProvisional());
  if (line.movesColumns && (hasRows || isTie) && (isGuess || !isStrict))
    doubtHeader(line.line, "it is taken as a new header, which moves the columns");
  line.copyTo(header);
  header.use();
}

/**
 * Drops the proposals, and reports those that turned out not to be headers. `winner` is the line
 * number of the header that holds.
 */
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
