// Writes a tree as compact JSON, and can stop and go on anywhere in it.

import { Kind, Status } from "../abi";
import { writeFixed } from "../number/fixed";
import { writeDouble, writeFloat32 } from "../number/float";
import { writeInteger } from "../number/integer";
import { NONE, Node } from "../pool/node";
import { writeBytes } from "../text/blocks";
import { CASE_BIT, Char, pair, writeBool, writeByte, writeNull } from "../text/chars";
import { isContinuation } from "../text/utf8";
import { Cursor } from "./cursor";

/** Places to go on at besides a node's start. No tag has these values. */
export const enum Step {
  /** Inside text, `cursor.done` bytes in. */
  Text = 0,
  /** Behind a node. */
  Leave = Kind.List + 1,
}

/** Aims the cursor at the start of a tree. */
@inline
export function enter(cursor: Cursor, root: Node): void {
  cursor.node = root;
  // A key emitted alone is just a string.
  cursor.step = root.tag == Kind.Key ? Kind.String : root.tag;
}

/** Writes until the tree ends, a lazy node is met, or the output reaches `limit`. */
export function writeTree(cursor: Cursor, root: Node, pos: usize, limit: usize): usize {
  let node = cursor.node;
  let step = cursor.step;
  do {
    if (step == Kind.Key && pos + node.size < limit) {
      pos = writeBytes(writeByte(pos, Char.Quote), node.text, node.size);
      store<u16>(pos, pair(Char.Quote, Char.Colon));
      pos += 2;
      node = node.next;
      step = node.tag;
    }

    if (step == Kind.Float) {
      pos = writeDouble(pos, node.number);
    } else if (<u32>(step - Kind.Array) <= <u32>(Kind.List - Kind.Array)) {
      if (step == Kind.Object && node.size & 1) {
        cursor.status = Status.WrongType; // its last key has no value
        break;
      }
      pos = writeBracket(pos, step, Char.OpenArray);
      if (node.first) {
        node = node.first;
        step = node.tag;
        continue;
      }
      pos = writeBracket(pos, step, Char.CloseArray);
    } else if (step == Kind.String && pos + node.size < limit) {
      pos = writeBytes(writeByte(pos, Char.Quote), node.text, node.size);
      pos = writeByte(pos, Char.Quote);
    } else if (step == Kind.Bool) {
      pos = writeBool(pos, node.bits != 0);
    } else if (step == Kind.Null) {
      pos = writeNull(pos);
    } else if (step <= Kind.Raw) {
      pos = writeLongText(cursor, node, step != Step.Text, pos, limit);
      step = Step.Text;
      if (cursor.done) break;
    } else if (step == Kind.Lazy) {
      cursor.lazy = node;
      node = NONE;
      break;
    } else if (step != Step.Leave) {
      pos = writeScalar(pos, node);
    }

    while (!node.next && node != root && pos < limit) {
      node = node.parent;
      pos = writeBracket(pos, node.tag, Char.CloseArray);
    }
    if (node == root) {
      node = NONE;
      break;
    }
    if (node.next) {
      pos = writeByte(pos, node.tag == Kind.Key ? Char.Colon : Char.Comma);
      node = node.next;
      step = node.tag;
    } else {
      step = Step.Leave;
    }
  } while (pos < limit);
  cursor.node = node;
  cursor.step = step;
  return pos;
}

/** Writes an array's `bracket`, the matching brace for an object, and nothing for a list. */
@inline
function writeBracket(pos: usize, kind: Kind, bracket: Char): usize {
  store<u8>(pos, bracket + (kind - Kind.Array) * CASE_BIT);
  return pos + <usize>(kind != Kind.List);
}

function writeScalar(pos: usize, node: Node): usize {
  if (node.tag == Kind.Integer) return writeInteger(pos, node.bits, node.format != 0);
  if (node.tag == Kind.Fixed) return writeFixed(pos, node.number, node.format);
  if (node.tag == Kind.Float32) return writeFloat32(pos, node.number);
  return writeNull(pos);
}

/** Writes as much text as fits, in whole characters. `cursor.done` is 0 once all is out. */
function writeLongText(cursor: Cursor, node: Node, isStart: bool, pos: usize, limit: usize): usize {
  const isQuoted = node.tag != Kind.Raw;
  if (isStart && isQuoted) pos = writeByte(pos, Char.Quote);

  const from = node.text + cursor.done;
  const left = node.size - cursor.done;
  let size = min<u32>(left, max(<i32>(limit - pos), 1));
  while (size < left && isContinuation(load<u8>(from + size))) size++;
  memory.copy(pos, from, size);
  pos += size;

  cursor.done = size < left ? cursor.done + size : 0;
  return isQuoted && size == left ? writeByte(pos, Char.Quote) : pos;
}
