// The exports of jemi.wasm, as docs/abi.md describes them. They turn handles into nodes, and check
// every argument.

import {
  Cell,
  Field,
  Gauge,
  INPUT,
  INPUT_BYTES,
  Kind,
  OUTPUT,
  REGION,
  SLACK_BYTES,
  Status,
} from "./abi";
import { formatCell } from "./emit/cell-values";
import { awaitedLazy, beginEmit, cursor, emitEnd, nextChunk, stopEmit } from "./emit/emitter";
import { beginFedEmit, feed } from "./emit/feed";
import { firstNewline } from "./emit/item-ends";
import { useEverything } from "./features";
import { writeDateOfDouble } from "./number/date";
import { checkJson, draft as draftPiece, errorOffset } from "./pool/draft";
import { IntegerFormat, Mark } from "./pool/node";
import { handleOf, nodesPeak, nodesUsed, resolve } from "./pool/slots";
import { bytesPeak, bytesUsed, storeEnd } from "./pool/strings";
import { initPool } from "./region";
import * as builder from "./tokens/build";
import { setKeys } from "./tokens/token";
import * as edit from "./tree/edit";
import { countNodes, countTextBytes, findItem, findMember, following } from "./tree/read";
import * as values from "./tree/values";

export { resetPool as reset } from "./region";
export { create } from "./tree/values";
export { takeChange as take_change } from "./tree/watch";

let memoryBytes: usize = 0;

export function init(nodes: u32, stringBytes: u32, bufferBytes: u32): Status {
  if (__data_end > <usize>INPUT) return Status.Unavailable;
  memoryBytes = (<usize>min(memory.size(), 0xffff)) << 16;
  setKeys(0, 0);
  useEverything();
  return initPool(REGION, memoryBytes - REGION, nodes, stringBytes, bufferBytes);
}

export function gauge(which: Gauge): i32 {
  switch (which) {
    case Gauge.NodesUsed:
      return nodesUsed;
    case Gauge.NodesPeak:
      return nodesPeak;
    case Gauge.BytesUsed:
      return bytesUsed;
    case Gauge.BytesPeak:
      return bytesPeak;
    case Gauge.ErrorOffset:
      return errorOffset;
    case Gauge.Lazy:
      return awaitedLazy();
    case Gauge.EmitEnd:
      return <i32>emitEnd();
    case Gauge.Open:
      return builder.openHandle;
    case Gauge.Counted:
      return builder.nodesCounted;
  }
  return Status.OutOfRange;
}

export function draft(kind: Kind, size: u32, continues: i32): i32 {
  if (size > <u32>INPUT_BYTES) return Status.OutOfRange;
  return draftPiece(kind, INPUT, size, continues != 0);
}

export function draft_date(time: f64): i32 {
  const size = writeDateOfDouble(INPUT, time) - INPUT;
  // An invalid date gives `null`.
  return size > 4 ? draftPiece(Kind.String, INPUT + 1, size - 2, false) : Status.OutOfRange;
}

export function format_cell(type: Cell, size: u32, scale: i32): i32 {
  return memoryBytes ? formatCell(INPUT, type, size, scale) : Status.Unavailable;
}

export function check_json(size: u32, continues: i32, isLast: i32): i32 {
  if (size > <u32>INPUT_BYTES) return Status.OutOfRange;
  return checkJson(INPUT, size, continues != 0, isLast != 0);
}

export function set_number(handle: i32, value: f64): i32 {
  const node = resolve(handle);
  return node ? values.setNumber(node, value) : Status.StaleNode;
}

export function set_integer(handle: i32, bits: i64, isUnsigned: i32): Status {
  const node = resolve(handle);
  const format = isUnsigned ? IntegerFormat.Unsigned : IntegerFormat.Signed;
  return node ? values.setInteger(node, bits, format) : Status.StaleNode;
}

export function set_string(handle: i32): Status {
  const node = resolve(handle);
  return node ? values.setString(node) : Status.StaleNode;
}

export function set_text(handle: i32, size: u32): Status {
  const node = resolve(handle);
  if (node && values.setPlainString(node, INPUT, size)) return Status.Ok;
  const stored = draft(Kind.String, size, 0);
  return stored < 0 ? stored : set_string(handle);
}

export function set_null(handle: i32): Status {
  const node = resolve(handle);
  return node ? values.setNull(node) : Status.StaleNode;
}

export function may_adopt(parentHandle: i32, childHandle: i32): Status {
  const parent = resolve(parentHandle);
  const child = resolve(childHandle);
  if (!child || (parentHandle && !parent)) return Status.StaleNode;
  return edit.checkAdoption(parent, child);
}

export function append(parentHandle: i32, childHandle: i32): Status {
  const parent = resolve(parentHandle);
  const child = resolve(childHandle);
  return parent && child ? edit.append(parent, child) : Status.StaleNode;
}

export function append_value(parentHandle: i32, kind: Kind, value: f64): Status {
  const parent = resolve(parentHandle);
  return parent ? builder.appendValue(parent, kind, value) : Status.StaleNode;
}

export function replace(oldHandle: i32, handle: i32): Status {
  const old = resolve(oldHandle);
  const node = resolve(handle);
  return old && node ? edit.replace(old, node) : Status.StaleNode;
}

export function copy(handle: i32): i32 {
  const node = resolve(handle);
  return node ? edit.copy(node) : Status.StaleNode;
}

export function clear(handle: i32): Status {
  const node = resolve(handle);
  return node ? edit.clear(node) : Status.StaleNode;
}

export function free(handle: i32): Status {
  const node = resolve(handle);
  if (!node) return Status.StaleNode;
  edit.free(node);
  return Status.Ok;
}

/** Marks a node that the next `discard` of a tree around it is to detach, and not free. */
export function keep(handle: i32): Status {
  const node = resolve(handle);
  if (!node) return Status.StaleNode;
  node.mark(Mark.Borrowed);
  return Status.Ok;
}

/** Frees a detached tree, but for the nodes in it that `keep` has marked. */
export function discard(handle: i32): Status {
  const node = resolve(handle);
  if (!node) return Status.StaleNode;
  if (node.parent) return Status.AlreadyAttached;
  node.unmark(Mark.Borrowed);
  edit.discard(node);
  return Status.Ok;
}

export function get(handle: i32): i32 {
  const node = resolve(handle);
  return node ? findMember(node) : Status.StaleNode;
}

export function at(handle: i32, index: i32): i32 {
  const node = resolve(handle);
  return node ? findItem(node, index) : Status.StaleNode;
}

export function inspect(handle: i32, field: Field): i32 {
  const node = resolve(handle);
  if (!node) return Status.StaleNode;
  switch (field) {
    case Field.Kind:
      return node.kind;
    case Field.IsNull:
      return <i32>node.isNull;
    case Field.Children:
      return node.isContainer ? node.size : Status.WrongType;
    case Field.First:
      return node.isContainer ? handleOf(node.first) : Status.WrongType;
    case Field.Next:
      return handleOf(node.next);
    case Field.TextAddress:
      return node.hasText ? <i32>node.text : Status.WrongType;
    case Field.TextBytes:
      return node.hasText ? node.size : Status.WrongType;
    case Field.TreeNodes:
      return countNodes(node);
    case Field.TreeBytes:
      return countTextBytes(node);
    case Field.Unchanged:
      return <i32>node.has(Mark.Unchanged);
  }
  return Status.OutOfRange;
}

export function number_of(handle: i32): f64 {
  const node = resolve(handle);
  return node ? values.numberOf(node) : NaN;
}

export function integer_of(handle: i32): i64 {
  const node = resolve(handle);
  return node ? values.integerOf(node) : 0;
}

export function next_lazy(rootHandle: i32, afterHandle: i32): i32 {
  const root = resolve(rootHandle);
  const after = resolve(afterHandle);
  if (!root || (afterHandle && !after)) return Status.StaleNode;
  let node = after ? following(after, root) : root;
  while (node && node.kind != Kind.Lazy) node = following(node, root);
  return handleOf(node);
}

export function emit(handle: i32, flags: i32, indentBytes: u32): i32 {
  return beginEmit(handle, flags, INPUT, indentBytes);
}

export function emit_next(): i32 {
  return nextChunk(false);
}

export function emit_feed(size: u32, handle: i32, after: i32): i32 {
  return size > <u32>INPUT_BYTES ? Status.OutOfRange : feed(INPUT, size, 0, handle, after, false);
}

export function emit_flush(): i32 {
  return nextChunk(true);
}

export function emit_stop(): i32 {
  return stopEmit();
}

export function line_end(from: usize): usize {
  return firstNewline(OUTPUT, from, cursor.delivered);
}

export function unfinished_bytes(): usize {
  return cursor ? cursor.unfinished : 0;
}

export function emit_open(flags: i32, indentBytes: u32): i32 {
  return beginFedEmit(flags, INPUT, indentBytes);
}

export function emit_batch(
  address: usize,
  size: u32,
  textBytes: u32,
  handle: i32,
  after: i32,
  flush: i32,
): i32 {
  if (!areTokensInBounds(address, size, textBytes)) return Status.OutOfRange;
  return feed(address, size, textBytes, handle, after, flush != 0);
}

export function use_keys(address: usize, size: u32): Status {
  if (!isHostMemory(address, size)) return Status.OutOfRange;
  setKeys(address, size);
  return Status.Ok;
}

export function count(address: usize, size: u32, textBytes: u32): i32 {
  if (!areTokensInBounds(address, size, textBytes)) return Status.OutOfRange;
  return builder.count(address, size, textBytes);
}

export function build(address: usize, size: u32, textBytes: u32, parentHandle: i32): i32 {
  if (!areTokensInBounds(address, size, textBytes)) return Status.OutOfRange;
  const parent = resolve(parentHandle);
  if (parentHandle && !parent) return Status.StaleNode;
  return builder.build(parent, address, size, textBytes);
}

/** Whether tokens and their text are inside the input buffer, or inside the host's memory. */
function areTokensInBounds(address: usize, size: u32, textBytes: u32): bool {
  const total = <u64>size + textBytes;
  if (size & 7) return false;
  return address == INPUT ? total <= <u64>INPUT_BYTES : isHostMemory(address, total);
}

/** Whether these bytes lie beyond the pool, with slack after them. */
function isHostMemory(address: usize, size: u64): bool {
  const end = <u64>address + size + SLACK_BYTES;
  return storeEnd != 0 && address >= storeEnd + SLACK_BYTES && end <= <u64>memoryBytes;
}
