// `--units`: the rows of units that follow a header. Those right after the first header are skipped
// whatever they hold. But they may be in a comment, and a later header may come without them.

import { fieldCount, hasNumber } from "../fields";
import { unitRows } from "../options";
import { Row } from "../reading/csv";
import { doubt, reportDoubt } from "../report";
import { header } from "./layout";
import { sumHashes } from "./names";

const KNOWN_ROWS = 8;
/** The fingerprints of the rows of units that have been seen. */
const KNOWN = memory.data(KNOWN_ROWS * 8, 8);

export let unitsLeft = 0;
/** Whether the expected rows of units may be missing. */
let mayBeMissing = false;
/** The header's width while the units are expected directly after it, and otherwise 0. */
let width = 0;

export function expectUnits(count: i32 = unitRows, isFirstHeader: bool = false): void {
  unitsLeft = count;
  width = fieldCount;
  mayBeMissing = !isFirstHeader;
}

/** Records a comment. One that is as wide as the header may be the units. */
export function noteComment(): void {
  mayBeMissing = true;
  if (unitsLeft && fieldCount == header.width && !load<u64>(known()))
    store<u64>(known(), sumHashes());
  width = 0;
}

/**
 * Whether a line may be the expected units: none have been seen yet, it equals those seen, or it
 * has the header's width and at most one of its names.
 */
export function mayBeUnits(sharedNames: i32): bool {
  const isPlain = fieldCount == width && sharedNames < 2;
  return unitsLeft > 0 && (!load<u64>(known()) || isKnown() || isPlain);
}

/**
 * Returns whether to skip a row while units are expected. `isData` says whether the row fits the
 * template.
 */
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
