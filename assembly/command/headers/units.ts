// `--units`: the rows that follow a header. Those right after the first one are skipped whatever
// they hold. But they may be behind a comment mark, and a later header may come without them.

import { Row } from "../csv";
import { fieldCount, hasNumber } from "../fields";
import { header } from "./layout";
import { sumHashes } from "./names";
import { unitRows } from "../options";
import { doubt, reportDoubt } from "../report";

const KNOWN_ROWS = 8;
/** The fingerprints of the first rows of units. */
const KNOWN = memory.data(KNOWN_ROWS * 8, 8);

export let unitsLeft = 0;
/** Whether the rows that are due may be missing. */
let mayBeMissing = false;
/** That of the header, if they are due right after it. */
let width = 0;

export function expectUnits(count: i32 = unitRows, isFirstHeader: bool = false): void {
  unitsLeft = count;
  width = fieldCount;
  mayBeMissing = !isFirstHeader;
}

/** Call for each comment. One as wide as the header may be the units. */
export function noteComment(): void {
  mayBeMissing = true;
  if (unitsLeft && fieldCount == header.width && !load<u64>(known()))
    store<u64>(known(), sumHashes());
  width = 0;
}

/** Whether units are due, and the line is like those that were here before, or only spelt like one name. */
export function mayBeUnits(sharedNames: i32): bool {
  const isPlain = fieldCount == width && sharedNames < 2;
  return unitsLeft > 0 && (!load<u64>(known()) || isKnown() || isPlain);
}

/** While `unitsLeft`: whether the row is to be passed over. `isData` says that it fits the template. */
export function skipsAsUnits(row: Row, isData: bool): bool {
  if (mayBeMissing && row != Row.Blank && !isKnown() && (isData || hasNumber())) {
    unitsLeft = 0;
    if (hasNumber()) return false;
    return !reportDoubt(
      doubt().text("it is read as data, but may be units: if a comment has them, drop --units"),
    );
  }
  store<u64>(known(), sumHashes());
  unitsLeft--;
  return true;
}

function isKnown(): bool {
  return load<u64>(known()) == sumHashes();
}


@inline
function known(): usize {
  return KNOWN + 8 * (unitsLeft % KNOWN_ROWS);
}
