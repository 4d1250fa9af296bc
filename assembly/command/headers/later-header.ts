// Decides whether a line after the first header is data, a comment or another header.

import { Char } from "../../text/chars";
import { hasOneHeader } from "../options";
import { delimiter, hasNoise, isComment } from "../reading/lines";
import { doubtHeader, noteHeader, adviseOneHeader, warning } from "../report";
import { isProvisional, isUnlikeData } from "./evidence";
import { LineKind, Layout, header, layoutAt } from "./layout";
import { namePositions, rememberInitials } from "./names";
import { MAY_BE_HEADER, SKIPPED_MAY_BE_HEADER, adopt, proposalCount, propose } from "./proposals";
import { expectUnits, mayBeUnits } from "./units";

let hasWarnedOfWords = false;

/**
 * Applies the numbered rules under "Later lines" in docs/command.md, in their order. `fits` says
 * whether the line fits the template.
 */
function classify(line: Layout, fits: bool): LineKind {
  const hasColumns = line.lackingIndex < 0;
  const isRepeat = hasColumns && line.hasSameNames() && (line.hasWords || !fits);

  if (isProvisional() && hasColumns && !(fits && line.hasNumber)) return LineKind.Header;
  if (hasOneHeader || (mayBeUnits(line.sharedNames) && (!isRepeat || line.movesColumns)))
    return LineKind.NoHeader;
  if (isRepeat) return LineKind.Repeat;
  if (fits && mayBeRow(line)) return LineKind.Ordinary;
  if (hasColumns && (line.sharedNames > 1 || !(header.widthMatch() || line.hasNumber)))
    return LineKind.Header;
  if (!hasColumns && startsAsHeader(line, fits) && !line.hasNumber) return LineKind.Lacking;
  return LineKind.Ordinary;
}

function mayBeRow(line: Layout): bool {
  const hasTemplateNames =
    line.usesSeveralColumns && line.lackingIndex < 0 && !(line.movesColumns && header.widthMatch());
  return line.sharedNames < 2 || line.hasNumber || !(isUnlikeData() || hasTemplateNames);
}

function startsAsHeader(line: Layout, fits: bool): bool {
  if (line.sharedNames > 1) return fits ? line.startsWithFirstName : line.startingName >= 0;
  return line.startsWithFirstName && !(line.isLikelyProse() && delimiter == Char.Space);
}

/**
 * Handles a well-formed line that may be a header. Returns false if the caller should treat it as a
 * row or a comment.
 */
export function takesLine(fits: bool): bool {
  const line = layoutAt(proposalCount + 1);
  if (!line.readNames()) return false;
  line.readColumns(isProvisional() && !isComment);
  line.kind = classify(line, fits);
  if (line.kind == LineKind.NoHeader) return false;
  if (line.kind == LineKind.Ordinary) return !passesAsOrdinary(line, fits);

  const isSure = line.width > 1 && line.hasSameNames();
  if (fits && !isSure && header.widthMatch() && !isUnlikeData())
    doubtHeader(line.line, "it is skipped as a header");
  if (line.kind != LineKind.Lacking) noteHeader(hasNoise, false);
  if (line.kind == LineKind.Header) rememberInitials();
  if (line.kind == LineKind.Header && isProvisional() && !isComment) namePositions();
  // A header of the same width holds at once, since the next row's width could not confirm or
  // dismiss it.
  const isFinal = line.kind == LineKind.Header && !isComment && line.width == header.width;
  if (line.kind == LineKind.Repeat || isFinal) adopt(line);
  else propose(line);
  expectUnits();
  return true;
}

/**
 * Warns about an ordinary line that is much like the header, and returns whether it may be used. A
 * row with two of the header's names gets a warning at once. Any other gets one if the next row is
 * as wide as it.
 */
function passesAsOrdinary(line: Layout, fits: bool): bool {
  if (mayBeRenamedHeader(line)) doubtHeader(line.line, SKIPPED_MAY_BE_HEADER);
  if (line.lackingIndex >= 0 && (fits ? line.hasNonWord : line.hasNumber)) return true;
  if (fits && line.sharedNames > 1) return doubtHeader(line.line, MAY_BE_HEADER);
  if (fits ? line.startsWithFirstName && isUnlikeData() : line.sharedNames > 1) propose(line);
  else if (fits && line.startsWithFirstName) warnOfWords(line);
  return true;
}

/** Whether a comment is like a commented header of which all names but one have changed. */
function mayBeRenamedHeader(line: Layout): bool {
  const isSameForm = line.isComment && header.isComment && line.width == header.width;
  return isSameForm && line.sharedNames == 1 && !line.hasNumber && !isProvisional();
}

/**
 * Warns about a row of words that starts with the header's first name, after other rows of words.
 * It may well be data, so the warning comes once, and is never a failure.
 */
function warnOfWords(line: Layout): void {
  if (hasWarnedOfWords || line.width == 1 || line.hasNonWord) return;
  hasWarnedOfWords = true;
  adviseOneHeader(warning(line.line).text(MAY_BE_HEADER)).send();
}
