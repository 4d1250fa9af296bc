// Prose can have a header's names, but seldom the width of the rows below it. So a line that may be
// a new header is only proposed, and counts once a row is as wide as it. No row waits for that.

import { hasRows, isProvisional, isUnlikeData } from "./evidence";
import { hasNumber } from "../fields";
import { Kind, Layout, header, layoutAt } from "./layout";
import { MAX_LAYOUTS } from "../memory";
import { Message } from "../message";
import { AMBIGUOUS } from "./names";
import { isStrict } from "../options";
import { flush } from "../output";
import { Exit, exit } from "../process";
import { aboutLine, doubtHeader, orData, reject } from "../report";
import { placeholderAt } from "../template";
import { expectUnits, unitsLeft } from "./units";

export const MAY_BE_HEADER = "it is read as data, but may be a header";
export const SKIPPED_MAY_BE_HEADER = "it is skipped, but may be a header";

/** How many layouts have been proposed since the last row. They follow the header's. */
export let proposals = 0;
let chosen = header;
/** Whether units were due before the first of them. */
let hadUnitsDue = false;

/** For the layout after the last proposal. If there is no more room, it replaces that one. */
export function propose(line: Layout): void {
  if (!proposals) hadUnitsDue = unitsLeft > 0;
  if (line.kind == Kind.Lacking && !line.isComment) reject(explainLack(line));
  if (proposals < MAX_LAYOUTS - 2) proposals++;
  else line.copyTo(layoutAt(proposals));
}

/** Has the current line read by the last layout that matches it best. A remark wins no tie. */
export function chooseLayout(): void {
  chosen = header;
  for (let i = 1; i <= proposals; i++) {
    const line = layoutAt(i);
    const winsTie =
      line.kind == Kind.Header ? !line.isRemark() : line.kind == Kind.Lacking && line.match() > 0;
    if (line.match() + <i32>winsTie > chosen.match()) chosen = line;
  }
  if (chosen == header && header.match() && !hadUnitsDue) expectUnits(0);
  (chosen.kind == Kind.Header ? chosen : header).use();
}

/** For a line that fits the chosen layout. If that is a new header and as wide, it holds from now on. */
export function confirmChoice(): void {
  if (chosen != header && chosen.kind == Kind.Header && chosen.match()) adopt(chosen);
}

/** For a line that is neither a header nor units, and so may be the next row. */
export function settle(fits: bool): void {
  if (!chosen.match() || (!fits && isUnlikeData())) return;
  if (chosen.kind == Kind.Lacking) {
    if (chosen.isComment) explainLack(chosen).send(); // any other was reported as it came
    flush();
    exit(Exit.BadData);
  }
  if (fits) dismissProposals(header.line);
}

export function adopt(line: Layout): void {
  dismissProposals(line.line);
  // The same names, or a row of another width, leave no doubt which header holds.
  const isTie = header.match() > 0 && !line.hasSameNames();
  const isGuess = isTie && (line.isComment || !isProvisional());
  if (line.moves && (hasRows || isTie) && (isGuess || !isStrict))
    doubtHeader(line.line, "it is taken as a new header, which moves the columns");
  line.copyTo(header);
  header.use();
}

/** Reports those that were no headers, given the line of the one that the rows belong to. */
export function dismissProposals(winner: i32 = i32.MAX_VALUE): void {
  for (let i = 1; i <= proposals; i++) {
    const line = layoutAt(i);
    const isBelow = line.line > winner;
    const isAlike = line.kind == Kind.Ordinary || (line.isComment && line.moves);
    if (isAlike && isBelow && line.match()) {
      if (line.shared > 1) doubtHeader(line.line, SKIPPED_MAY_BE_HEADER);
      else if (!line.isComment && hasNumber()) doubtHeader(line.line, MAY_BE_HEADER);
    }
    const isStray =
      isBelow || (line.line < winner && (line.shared < 2 || line.hasNumber) && !isProvisional());
    if (line.kind == Kind.Header && !line.isComment && isStray)
      reject(aboutLine(line.line).text("it is neither a row nor the header of the next one"));
  }
  proposals = 0;
}

function explainLack(line: Layout): Message {
  const placeholder = placeholderAt(line.lacking);
  const start = aboutLine(line.line)
    .text("it may be a new header, which ")
    .text(line.columnOf(line.lacking) == AMBIGUOUS ? "repeats the column " : "lacks the column ");
  if (placeholder.name) return orData(start.quoted(placeholder.name, placeholder.nameEnd));
  return orData(start.number(placeholder.column + 1));
}
