// Splits a message's list into batches that each fit a capacity. In this folder the list is the array,
// object or lazy node that is split, and never a node of `pool.list`.
//
// The message is emitted once for each batch, with a gap for the list's items. What follows the gap
// moves to the end of the target, the items fill the room between, and then it moves back:
//
//   │ {"part":7,"e":[ │ 1,2,3 →                  │ ]} │

import { Flag, Kind, Status } from "../../abi";
import { open } from "../../emit/emitter";
import { GAP_MARKER, gapsMet, setGap } from "../../emit/gap";
import { useBatches, usesFills } from "../../features";
import { NONE, Node } from "../../pool/node";
import { resolve } from "../../pool/slots";
import { Char } from "../../text/chars";
import { contains } from "../../tree/read";
import { watch } from "../../tree/watch";
import { isTarget } from "../memory";
import { drainInto, openChunks } from "../chunks";
import { addressOf, byteLengthOf } from "../managed-output";
import { release } from "../rollback";
import { closeSources } from "../sources";
import { setStatus, status, supersedeEmit } from "../status";
import { NO_ITEM, Place, flags, itemsTaken, list, message, startList } from "./place";

/** The place in the batch that is being written. */
@lazy
const TRIAL = changetype<Place>(memory.data(offsetof<Place>(), 4));

/** The number of the latest call of `batches`. Only that one's `Batches` can continue. */
let latestRun = 0;
let batchStart = 0;
let batchCount = 0;
/** The failure of the last batch, unless it was its first item's own. */
let refusal = Status.Ok;

/**
 * Writes a message again and again, each time with as many of its list's remaining items as fit. A
 * later call of `batches` ends it with `Status.Unavailable`.
 */
@unmanaged
export class Batches {
  /** The index of the first item of the batch that was written last, or is being written. */
  get start(): i32 {
    return changetype<i32>(this) == latestRun ? batchStart : 0;
  }

  /** The number of items in the batch that was written last, or 0 if that call wrote none. */
  get count(): i32 {
    return changetype<i32>(this) == latestRun ? batchCount : 0;
  }

  /**
   * Writes the next batch to `target`, which has room for `capacity` bytes. Returns its size, 0 if
   * no item is left, or a `Status`. If the next item cannot fit alone, that is `BufferTooSmall`.
   */
  nextInto(target: usize, capacity: usize): i32 {
    return nextBatch(
      this,
      isTarget(target, capacity) ? target : 0,
      min<usize>(capacity, i32.MAX_VALUE),
    );
  }

  /** Like `nextInto`, for a `Uint8Array`, a `StaticArray<u8>` or an `ArrayBuffer`. */
  nextTo<T>(target: T): i32 {
    return nextBatch(this, addressOf(target), byteLengthOf(target));
  }

  /**
   * Passes over the next item, if there is one. If the last batch has failed for a cause that may not
   * be that item's, it returns that status instead, and the item stays.
   */
  skip(): Status {
    const failure = begin(this);
    if (failure || refusal) return failure ? failure : refusal;
    const item = TRIAL.find();
    release(0);
    if (isMisuse(item)) return firstFailure(item);
    setStatus(Status.Ok); // the item's `fill` may have failed again
    if (item == NO_ITEM) return Status.Ok;
    TRIAL.advance();
    TRIAL.keep();
    batchStart++;
    return Status.Ok;
  }
}

export function openBatches(messageHandle: i32, listHandle: i32, emitFlags: i32): Batches {
  useBatches();
  supersedeEmit(); // so that a batch fails if its own `fill` has made this call
  startList(messageHandle, listHandle, emitFlags);
  batchStart = batchCount = refusal = 0;
  // A `Batches` has no fields, so the number of its run stands in for its address.
  return changetype<Batches>(++latestRun);
}

/** Checks the message and its list, and puts TRIAL at the next item. */
function begin(batches: Batches): Status {
  if (status) return status;
  if (changetype<i32>(batches) != latestRun) return Status.Unavailable;
  const root = resolve(message);
  const items = resolve(list);
  if (!root || !items) return Status.StaleNode;
  if (!canSplit(items)) return Status.WrongType;
  if (!contains(root, items)) return Status.OutOfRange;

  supersedeEmit();
  if (usesFills) closeSources();
  setGap(NONE);
  if (!open(flags, 0, 0)) return Status.OutOfRange;
  if (items.kind == Kind.Lazy) watch(root); // so that a `fill` which changes the message is noticed
  batchStart = itemsTaken;
  batchCount = 0;
  return TRIAL.resume(items);
}


@inline
function canSplit(node: Node): bool {
  if (node.kind == Kind.Object) return !(node.size & 1); // no key lacks its value
  return node.kind == Kind.Array || node.kind == Kind.Lazy;
}

/** Whether the failure of the batch that is being written is its first item's own. */
let isItemAtFault = false;

/** A `target` of 0 stands for one that is outside the memory. */
function nextBatch(batches: Batches, target: usize, capacity: usize): i32 {
  isItemAtFault = false;
  let result: i32 = begin(batches);
  if (!result) {
    result = target ? writeBatch(target, capacity) : Status.OutOfRange;
    release(0);
  }
  if (changetype<i32>(batches) == latestRun) refusal = isItemAtFault ? 0 : min(result, 0);
  return result;
}

function writeBatch(target: usize, capacity: usize): i32 {
  const items = resolve(list);
  const end = target + capacity;
  if (flags & Flag.Lines && message == list && items.kind != Kind.Object)
    return writeItems(target, end, true);

  const size = writeAround(items, target, capacity);
  if (size < 0) return isMisuse(size) || hasItem() ? size : 0;
  let gap = target + size - 1;
  while (load<u8>(gap) != GAP_MARKER) gap--;

  const tailBytes = target + size - (gap + 1);
  const tail = end - tailBytes;
  memory.copy(tail, gap + 1, tailBytes);
  const itemBytes = writeItems(gap, tail, false);
  if (itemBytes <= 0) return itemBytes;
  memory.copy(gap + itemBytes, tail, tailBytes);
  return size - 1 + itemBytes;
}

/** Writes the message with a gap for its list's items. Returns its size, or a status. */
@inline
function writeAround(items: Node, target: usize, capacity: usize): i32 {
  const size = drainInto(openChunks(message, flags, "", items), target, capacity);
  // Another `each` of the message may have returned the list as an item.
  return size >= 0 && gapsMet != 1 ? Status.Cycle : size;
}

/**
 * Whether an item is left, once the message around the list has failed. If none is, there is no batch
 * to fail, so the status is cleared.
 */
@inline
function hasItem(): bool {
  const failure = status;
  setStatus(Status.Ok);
  if (TRIAL.find() == NO_ITEM) return false;
  setStatus(failure);
  return true;
}

/**
 * Whether a `fill` has changed the message or started another emit, which spoils the whole batch. A
 * `fill` that has only set the pool's status costs its own item.
 */
function isMisuse(result: i32): bool {
  return result != status && (result == Status.DocumentChanged || result == Status.Unavailable);
}

/**
 * Whether an item that has failed in this way cannot be written, whatever else holds. A pool that is
 * full may be too small for any item, and the other statuses are mistakes of the program.
 */
@inline
function isFaultOfData(result: i32): bool {
  return (
    result == Status.BufferTooSmall ||
    result == Status.OutOfRange ||
    result == Status.InvalidJson ||
    result == Status.TooDeep
  );
}


@inline
function firstFailure(result: i32): i32 {
  return status ? status : result;
}

/**
 * Writes as many items as fit between `start` and `end`. Returns their size, or a status. An item
 * that fails ends the batch before it, and so is the first of the next call, which reports it.
 */
function writeItems(start: usize, end: usize, areLines: bool): i32 {
  let pos = start;
  let result: i32;
  setGap(NONE);
  while ((result = TRIAL.find()) >= 0) {
    const comma = <usize>(pos > start && !areLines);
    result = areLines ? TRIAL.writeLine(result, pos, end) : TRIAL.write(result, pos + comma, end);
    if (result < 0) break;
    TRIAL.advance();
    if (result) {
      if (comma) store<u8>(pos, Char.Comma);
      pos += comma + result;
    } else if (pos == start) {
      batchStart++; // `fill` has returned an empty list, which starts no batch
    }
  }
  if (isMisuse(result)) return firstFailure(result);
  if (pos > start) setStatus(Status.Ok);
  TRIAL.keep();
  batchCount = TRIAL.index - batchStart;
  isItemAtFault = isFaultOfData(result);
  return pos > start || result == NO_ITEM ? <i32>(pos - start) : result;
}
