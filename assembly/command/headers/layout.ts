// A `Layout` is what a line would say about the columns if it were a header. It is kept after the
// line's text is gone.

import { fieldCount, filledCount, hasSpaceAfterDelimiters, isNumberAt } from "../fields";
import { KNOWN_NAMES, MAX_LAYOUTS, MAX_PLACEHOLDERS } from "../memory";
import { rowLine } from "../reading/csv";
import { isComment } from "../reading/lines";
import { placeholderAt, placeholderCount } from "../template";
import { findColumn, hashAt, startsAsName, startsWithLetter, sumHashes } from "./names";

export const enum LineKind {
  /** Data, a bad row or a comment. */
  Ordinary,
  /** Data, a bad row, a comment or units, which is certainly not a header. */
  NoHeader,
  /** The header's names again. */
  Repeat,
  Header,
  /** A header that lacks a column which the template uses. */
  Lacking,
}

/**
 * In memory, the fields are followed by the hashes of the first KNOWN_NAMES names, and then by each
 * placeholder's column.
 */
@unmanaged
export class Layout {
  fingerprint: u64;
  kind: LineKind;
  line: i32;
  /** The number of the line's fields, and the number up to its last name. */
  width: i32;
  namedWidth: i32;
  /**
   * The index of the first placeholder that has no column, or more than one. It is -1 if there is
   * none.
   */
  lackingIndex: i32;
  isComment: bool;
  /** Whether a space follows each delimiter. */
  isSpaced: bool;
  /** Whether the line has a field that is a number, and whether it has one that is not. */
  hasNumber: bool;
  hasWords: bool;
  /** Whether the placeholders have two columns or more. */
  usesSeveralColumns: bool;
  /** Whether a placeholder's column differs from the one that it has under the header. */
  movesColumns: bool;
  /**
   * Whether the line has a field that is none of the header's names, and does not start with a
   * letter.
   */
  hasNonWord: bool;
  /** How many of the header's names the line has. */
  sharedNames: i32;
  /** The header's column whose name is the line's first field, or -1. */
  startingName: i32;


  @inline get startsWithFirstName(): bool {
    return this.startingName == 0;
  }

  /** Fills the layout from the current row. Returns how many names it shares with the header. */
  readNames(): i32 {
    memory.fill(changetype<usize>(this), 0, offsetof<Layout>());
    this.line = rowLine;
    this.width = fieldCount;
    this.namedWidth = filledCount();
    this.isComment = isComment;
    this.isSpaced = hasSpaceAfterDelimiters();
    let found: u64 = 0;
    for (let column = 0; column < fieldCount; column++) {
      const hash = <u32>hashAt(column, true);
      let name = min(header.width, KNOWN_NAMES) - 1;
      while (name >= 0 && load<u32>(header.nameAt(name)) != hash) name--;
      if (column < KNOWN_NAMES) store<u32>(this.nameAt(column), hash);
      if (!column) this.startingName = hash ? name : -1;
      if (name >= 0) found |= (<u64>(hash != 0)) << name;
      if (isNumberAt(column)) this.hasNumber = true;
      else if (hash) this.hasWords = true;
      if (name < 0 && !startsWithLetter(column)) this.hasNonWord = true;
    }
    return (this.sharedNames = <i32>popcnt(found));
  }

  /**
   * Finds each placeholder's column, after `readNames`. A position such as $2 follows its name,
   * unless `stay` is set.
   */
  readColumns(stay: bool): void {
    this.fingerprint = sumHashes();
    this.lackingIndex = -1;
    for (let i = placeholderCount - 1, last = -1; i >= 0; i--) {
      const placeholder = placeholderAt(i);
      if (placeholder.field) continue;
      const former = stay ? placeholder.column : header.columnOf(i);
      const stays =
        !placeholder.name &&
        (stay || !placeholder.exact || hashAt(former, false) == placeholder.exact);
      const column = stays ? former : findColumn(placeholder);
      if (column < 0) this.lackingIndex = i;
      if (column != header.columnOf(i)) this.movesColumns = true;
      if (last >= 0 && column != last) this.usesSeveralColumns = true;
      store<i16>(this.nameAt(KNOWN_NAMES) + 2 * i, (last = column));
    }
  }

  /**
   * Rates the current row's width: 2 if it has as many fields, 1 if only blank ones at the end
   * differ, and otherwise 0.
   */
  widthMatch(): i32 {
    if (fieldCount == this.width) return 2;
    return <i32>(fieldCount >= this.namedWidth && filledCount() <= this.width);
  }

  /** Whether the current row starts with this layout's first name. */
  startsCurrentRow(): bool {
    return startsAsName(0) && <u32>hashAt(0, true) == load<u32>(this.nameAt(0));
  }

  /** Whether the line has the header's names and no others, in any order. */
  hasSameNames(): bool {
    return this.fingerprint == header.fingerprint;
  }

  /** Whether the line is a comment while the header is not, which makes it likely to be prose. */
  isLikelyProse(): bool {
    return this.isComment && !header.isComment;
  }

  /** Makes this the layout by which rows are read. */
  use(): void {
    for (let i = 0; i < placeholderCount; i++) placeholderAt(i).column = this.columnOf(i);
    headerWidth = this.width;
    namedWidth = this.namedWidth;
    isSpaced = this.isSpaced;
  }

  columnOf(index: i32): i32 {
    return load<i16>(this.nameAt(KNOWN_NAMES) + 2 * index);
  }

  copyTo(target: Layout): void {
    memory.copy(changetype<usize>(target), changetype<usize>(this), LAYOUT_BYTES);
  }

  private nameAt(column: i32): usize {
    return changetype<usize>(this) + offsetof<Layout>() + 4 * column;
  }
}

const LAYOUT_BYTES = <i32>offsetof<Layout>() + 4 * KNOWN_NAMES + 2 * MAX_PLACEHOLDERS;
const LAYOUTS = memory.data(MAX_LAYOUTS * LAYOUT_BYTES, 8);

export const header = changetype<Layout>(LAYOUTS);
/** The `width`, `namedWidth` and `isSpaced` of the layout in use. */
export let headerWidth = 0;
export let namedWidth = 0;
export let isSpaced = false;

export function layoutAt(index: i32): Layout {
  return changetype<Layout>(LAYOUTS + index * LAYOUT_BYTES);
}
