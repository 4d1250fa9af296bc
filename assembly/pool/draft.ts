// The draft is text on its way into the pool. It is checked and escaped piece by piece at the top
// of the string store, and counts against the capacity only once a node takes it.

import { Kind, Status } from "../abi";
import { usesAbi, usesBase64, usesRaw } from "../features";
import { writeBase64 } from "../text/base64";
import { plainLength } from "../text/blocks";
import { Char, writeByte } from "../text/chars";
import { textReadTo, writeEscaped } from "../text/escape";
import { acceptJson, beginJson, isInText, isJsonComplete } from "../text/grammar";
import { unitsLeft, unitsReadTo, writeUnits } from "../text/joined";
import { Node } from "./node";
import { byteCapacity, compact, draftAddress, storeEnd } from "./strings";

export let draftBytes: u32 = 0;
/** The offset, within its last piece, at which a draft of JSON became invalid. */
export let errorOffset = 0;

/** The kind of the draft, or 0 if there is none. */
let draftKind = 0;

export function discardDraft(): void {
  draftKind = 0;
}

/** How the pieces of a String draft are to be encoded. */
export const enum DraftForm {
  Text,
  Base64,
  /** JSON that has been checked, and is only drafted to learn its size. */
  Json,
}

/**
 * Starts or continues a String or Raw draft with a piece, which needs slack after it. A piece of
 * raw text is minified in place. Returns the draft's size so far, or a status.
 */
export function draft(
  kind: Kind,
  from: usize,
  size: usize,
  continues: bool,
  form: DraftForm = DraftForm.Text,
): i32 {
  const isJson = usesRaw && kind == Kind.Raw;
  const mayGoOn = !continues || draftKind == kind;
  discardDraft(); // so that a failure below leaves no draft
  if (!storeEnd) return Status.Unavailable;
  if (!mayGoOn || (!isJson && kind != Kind.String)) return Status.WrongType;
  if (!continues) {
    draftBytes = 0;
    if (isJson) beginJson();
  }

  const kept = isJson ? checkAndMinify(from, size) : <i32>size;
  if (kept < 0) return kept;
  for (const end = from + kept; ; compact(draftBytes)) {
    let pos = draftAddress() + draftBytes;
    if (usesBase64 && form == DraftForm.Base64) pos = writeBase64(pos, storeEnd, from, end);
    else
      pos = writeEscaped(pos, storeEnd, from, end, isJson || (usesAbi && form == DraftForm.Json));
    if (!pos) return Status.OutOfRange;
    draftBytes = <u32>(pos - draftAddress());
    if (draftBytes > byteCapacity) return Status.StringsFull;
    from = textReadTo;
    if (from == end) break;
  }
  draftKind = kind;
  return draftBytes;
}

/**
 * Drafts UTF-16 text in one pass if it is ASCII that needs no escape, and the store needs no
 * compaction. Returns whether it did. Otherwise the caller must draft the text anew.
 */
export function draftPlain(units: usize, length: u32): bool {
  let pos = draftAddress();
  const end = pos + length;
  if (length > byteCapacity || end > storeEnd) return false;
  for (; pos < end; units += 2) {
    const unit: i32 = load<u16>(units);
    const isPrintable = <u32>(unit - Char.Space) < <u32>(0x80 - Char.Space);
    if (!isPrintable || unit == Char.Quote || unit == Char.Backslash) return false;
    pos = writeByte(pos, unit);
  }
  draftKind = Kind.String;
  draftBytes = length;
  return true;
}

/** Drafts a string of `units` UTF-16 units from joined text, as `writeUnits` reads it. */
export function draftUnits(from: usize, end: usize, units: u32): i32 {
  discardDraft();
  if (!storeEnd) return Status.Unavailable;
  for (draftBytes = 0; ; compact(draftBytes)) {
    const pos = writeUnits(draftAddress() + draftBytes, storeEnd, from, end, units);
    if (!pos) return Status.OutOfRange;
    draftBytes = <u32>(pos - draftAddress());
    if (draftBytes > byteCapacity) return Status.StringsFull;
    from = unitsReadTo;
    units = unitsLeft;
    if (!units) break;
  }
  draftKind = Kind.String;
  return draftBytes;
}

/**
 * Checks a piece of JSON as a Raw draft would, but stores none of it, so the text may have any
 * size. It minifies the piece in place, and returns the new size.
 */
export function checkJson(json: usize, size: usize, continues: bool, isLast: bool): i32 {
  discardDraft();
  if (!continues) beginJson();
  const kept = checkAndMinify(json, size);
  return kept >= 0 && isLast && !isJsonComplete() ? Status.InvalidJson : kept;
}

/** Drops the white space between tokens, in place. Returns the size that is left. */
function checkAndMinify(json: usize, size: usize): i32 {
  const end = json + size;
  let pos = json;
  for (let from = json; from < end;) {
    const byte = load<u8>(from);
    const verdict = inline.always(acceptJson(byte));
    if (verdict < 0) {
      errorOffset = <i32>(from - json);
      return verdict;
    }
    from++;
    if (verdict == Status.Ok) pos = writeByte(pos, byte);
    if (usesAbi && isInText()) {
      // Plain text cannot change the parser's state, so it is passed over in blocks.
      const plain = inline.always(plainLength(from, end - from));
      if (pos != from)
        for (let at: usize = 0; at < plain; at++) store<u8>(pos + at, load<u8>(from + at));
      pos += plain;
      from += plain;
    }
  }
  errorOffset = <i32>size;
  return <i32>(pos - json);
}

/** Ends the draft, and checks that it is complete text of this kind. */
export function closeDraft(kind: Kind): Status {
  const matches = draftKind == kind;
  discardDraft();
  if (!matches) return Status.WrongType;
  return !usesRaw || kind == Kind.String || isJsonComplete() ? Status.Ok : Status.InvalidJson;
}

export function equalsDraft(node: Node): bool {
  if (node.size != draftBytes) return false;
  for (let i: u32 = 0; i < draftBytes; i++) {
    if (load<u8>(node.text + i) != load<u8>(draftAddress() + i)) return false;
  }
  return true;
}
