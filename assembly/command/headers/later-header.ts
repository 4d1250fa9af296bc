// What a line after the header is.

import { Char } from "../../text/chars";
import { isProvisional, isUnlikeData } from "./evidence";
import { Kind, Layout, header, layoutAt } from "./layout";
import { delimiter, hasNoise, isComment } from "../lines";
import { namePositions, rememberInitials } from "./names";
import { hasOneHeader } from "../options";
import { MAY_BE_HEADER, SKIPPED_MAY_BE_HEADER, adopt, proposals, propose } from "./proposals";
import { doubtHeader, noteHeader, orData, warning } from "../report";
import { expectUnits, mayBeUnits } from "./units";

let hasWarnedOfWords = false;

/** The table under "Headers" in docs/command.md, row by row. `fits` says that the line fits the template. */
function classify(line: Layout, fits: bool): Kind {
  const hasColumns = line.lacking < 0;
  const isRepeat = hasColumns && line.hasSameNames() && (line.hasWords || !fits);

  if (isProvisional() && hasColumns && !(fits && line.hasNumber)) return Kind.Header;
  if (hasOneHeader || (mayBeUnits(line.shared) && (!isRepeat || line.moves))) return Kind.NoHeader;
  if (isRepeat) return Kind.Repeat;
  if (fits && mayBeRow(line)) return Kind.Ordinary;
  if (hasColumns && (line.shared > 1 || !(header.match() || line.hasNumber))) return Kind.Header;
  if (!hasColumns && startsAsHeader(line, fits) && !line.hasNumber) return Kind.Lacking;
  return Kind.Ordinary;
}

function mayBeRow(line: Layout): bool {
  const spellsTemplate = line.isSpread && line.lacking < 0 && !(line.moves && header.match());
  return line.shared < 2 || line.hasNumber || !(isUnlikeData() || spellsTemplate);
}

function startsAsHeader(line: Layout, fits: bool): bool {
  if (line.shared > 1) return fits ? !line.startsWith : line.startsWith >= 0;
  return !line.startsWith && !(line.isRemark() && delimiter == Char.Space);
}

/** For a well-formed line. Returns whether it has been dealt with. */
export function takesLine(fits: bool): bool {
  const line = layoutAt(proposals + 1);
  if (!line.readNames()) return false;
  line.readColumns(isProvisional() && !isComment);
  line.kind = classify(line, fits);
  if (line.kind == Kind.NoHeader) return false;
  if (line.kind == Kind.Ordinary) return !passesAsOrdinary(line, fits);

  const isSure = line.width > 1 && line.hasSameNames();
  if (fits && !isSure && header.match() && !isUnlikeData())
    doubtHeader(line.line, "it is skipped as a header");
  if (line.kind != Kind.Lacking) noteHeader(hasNoise, false);
  if (line.kind == Kind.Header) rememberInitials();
  if (line.kind == Kind.Header && isProvisional() && !isComment) namePositions();
  // No row could tell a plain line that is as wide as the header from it.
  const isFinal = line.kind == Kind.Header && !isComment && line.width == header.width;
  if (line.kind == Kind.Repeat || isFinal) adopt(line);
  else propose(line);
  expectUnits();
  return true;
}

/**
 * A line that is much like the header is in doubt. A row with two of its names gets a warning at
 * once. Any other gets one if the next row is as wide as it.
 */
function passesAsOrdinary(line: Layout, fits: bool): bool {
  if (mayBeRenamedHeader(line)) doubtHeader(line.line, SKIPPED_MAY_BE_HEADER);
  if (line.lacking >= 0 && (fits ? line.hasNonWord : line.hasNumber)) return true;
  if (fits && line.shared > 1) return doubtHeader(line.line, MAY_BE_HEADER);
  if (fits ? !line.startsWith && isUnlikeData() : line.shared > 1) propose(line);
  else if (fits && !line.startsWith) warnOfWords(line);
  return true;
}

/** Whether a comment is like a commented header of which all names but one have changed. */
function mayBeRenamedHeader(line: Layout): bool {
  const isSameForm = line.isComment && header.isComment && line.width == header.width;
  return isSameForm && line.shared == 1 && !line.hasNumber && !isProvisional();
}

/**
 * For a row of words that starts with the header's first name, after other rows of words. It may
 * well be data, so the warning comes once, and is never a failure.
 */
function warnOfWords(line: Layout): void {
  if (hasWarnedOfWords || line.width == 1 || line.hasNonWord) return;
  hasWarnedOfWords = true;
  orData(warning(line.line).text(MAY_BE_HEADER)).send();
}
