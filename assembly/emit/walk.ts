// Writes a tree as compact JSON, and can pause and resume anywhere in it.

import { Kind, Status } from "../abi";
import { usesAbi, usesFloats, usesRaw, usesTokens } from "../features";
import { writeDate, writeDateOfDouble } from "../number/date";
import { writeFixed } from "../number/fixed";
import { writeDouble } from "../number/float";
import { writeBigint } from "../number/integer";
import { hasBrackets, isDateKind, isTextless } from "../pool/kinds";
import { IntegerFormat, NONE, Node, RawFormat } from "../pool/node";
import { copy32, writeBytes } from "../text/blocks";
import { CASE_BIT, Char, pair, writeBool, writeByte, writeNull } from "../text/chars";
import { textReadTo } from "../text/escape";
import { isContinuation } from "../text/utf8";
import { Cursor } from "./cursor";
import { isGap, writeGap } from "./gap";
import { writeWellFormed } from "./lone-surrogates";

/** The step that leaves a node once it is written. Any other step is the tag of a node to write. */
export const LEAVE = 0;

/** Text this short fits the slack, so it is copied without checking for room. */
const SHORT_BYTES: u32 = 32;

/** Points the cursor at the start of a subtree, which must not be a list. NONE ends the walk. */
export function startWalkAt(cursor: Cursor, top: Node): void {
  cursor.top = cursor.node = top;
  // A key emitted alone is just a string.
  if (top) cursor.step = top.tag == Kind.Key ? Kind.String : top.tag;
}

/** Writes until the tree ends, a lazy node is met, or the output reaches `limit`. */
export function writeTree(cursor: Cursor, pos: usize, limit: usize): usize {
  const top = cursor.top;
  let node = cursor.node;
  let step = cursor.step;
  const shortBytes: u32 = cursor.checksLoneSurrogates ? 0 : SHORT_BYTES;
  do {
    if (step == Kind.Key && node.size <= shortBytes) {
      pos = writeShortText(pos, node, Char.Colon) + 1;
      node = node.next;
      step = node.tag;
    }

    if (step == Kind.Float && usesFloats) {
      pos = cursor.writeFloat(pos, node.number, false);
    } else if (isGap(node) && step != LEAVE) {
      pos = writeGap(pos, node);
    } else if (hasBrackets(step)) {
      // The subtraction gives 1 for an object, where an odd number of children is a key with no
      // value.
      const lacksValue = node.size & (step - Kind.Array);
      if (lacksValue) return stop(cursor, pos, Status.WrongType);
      store<u16>(pos, pair(Char.OpenArray, Char.CloseArray) + braces(step) * 0x0101);
      pos++;
      if (node.first) {
        node = node.first;
        step = node.tag;
        continue;
      }
      pos++;
    } else if (step == Kind.Null) {
      pos = writeNull(pos);
    } else if (step == Kind.Bool) {
      pos = writeBool(pos, node.number != 0);
    } else if (step == Kind.String && node.size <= shortBytes) {
      pos = writeShortText(pos, node, 0);
    } else if (isTextless(step)) {
      if (usesTokens && step == Kind.Lazy) {
        cursor.lazy = node;
        return stop(cursor, pos, Status.Ok);
      }
      pos = writeScalar(cursor, pos, node);
    } else if (step != LEAVE) {
      pos = writeLongText(cursor, node, pos, limit);
      if (usesAbi && cursor.status) return stop(cursor, pos, cursor.status);
      if (cursor.progress) break;
      if (step == Kind.Key) {
        pos = writeByte(pos, Char.Colon);
        node = node.next;
        step = node.tag;
        continue;
      }
    }

    while (node == top || !node.next) {
      if (node == top) return stop(cursor, pos, Status.Ok);
      if (pos >= limit) return pause(cursor, pos, node, LEAVE);
      node = node.parent;
      pos = writeByte(pos, Char.CloseArray + braces(node.tag));
    }
    pos = writeByte(pos, Char.Comma);
    node = node.next;
    step = node.tag;
  } while (pos < limit);
  return pause(cursor, pos, node, step);
}

/** The number to add to a bracket: it makes a brace for an object, and is 0 for an array. */
@inline
function braces(kind: Kind): i32 {
  return (kind - Kind.Array) * CASE_BIT;
}


@inline
function pause(cursor: Cursor, pos: usize, node: Node, step: i32): usize {
  cursor.node = node;
  cursor.step = step;
  return pos;
}


@inline
function stop(cursor: Cursor, pos: usize, status: Status): usize {
  cursor.node = NONE;
  cursor.status = status;
  return pos;
}

/**
 * Writes a short string. It also stores `following` after the closing quote, but does not count it.
 */
@inline
function writeShortText(pos: usize, node: Node, following: i32): usize {
  const end = pos + node.size;
  const text = node.text;
  store<u8>(pos, Char.Quote);
  copy32(pos + 1, text);
  store<u16>(end, pair(Char.Quote, following), 1);
  return end + 2;
}

/**
 * Writes as much text as fits, in whole characters. `cursor.progress` is 0 once the text is
 * finished.
 */
@inline
function writeLongText(cursor: Cursor, node: Node, pos: usize, limit: usize): usize {
  const isQuoted =
    !usesRaw ||
    node.tag != Kind.Raw ||
    (node.format == RawFormat.Digits && cursor.quotesInteger(false));
  const done = cursor.progress;
  if (!done && isQuoted) pos = writeByte(pos, Char.Quote);

  const from = node.text + done;
  const left = node.size - done;
  let size = min<u32>(left, max(<i32>(limit - pos), 1));
  if (cursor.checksLoneSurrogates && node.tag != Kind.Raw) {
    pos = writeWellFormed(cursor, pos, limit, from, from + left);
    size = <u32>(textReadTo - from);
  } else {
    while (size < left && isContinuation(load<u8>(from + size))) size++;
    pos = writeBytes(pos, from, size);
  }

  cursor.progress = size < left ? done + size : 0;
  return isQuoted && size == left ? writeByte(pos, Char.Quote) : pos;
}


@inline
function writeScalar(cursor: Cursor, pos: usize, node: Node): usize {
  if (usesFloats) {
    if (node.tag == Kind.Fixed) return writeFixed(pos, node.number, node.format);
    if (node.tag == Kind.Float32) return cursor.writeFloat(pos, node.number, true);
    // Only the ABI stores an integer as a double.
    if (node.tag == Kind.Integer && node.format == IntegerFormat.Double)
      return writeDouble(pos, node.number);
  }
  if (isDateKind(node.tag)) return writeDateNode(pos, node);
  if (node.tag != Kind.Integer) return writeNull(pos);
  const isQuoted = cursor.quotesInteger(node.format != IntegerFormat.Narrow);
  return writeBigint(pos, node.bits, node.format == IntegerFormat.Unsigned, isQuoted);
}


@inline
function writeDateNode(pos: usize, node: Node): usize {
  if (usesFloats && node.format == IntegerFormat.Double) return writeDateOfDouble(pos, node.number);
  return node.format == IntegerFormat.Unsigned && node.bits < 0
    ? writeNull(pos)
    : writeDate(pos, node.bits);
}
