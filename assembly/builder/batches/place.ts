// Goes through the items of the list that `batches` splits, and writes one at a time.

import { Flag, Kind, Status } from "../../abi";
import { cursor, emitAnother, outputAddress } from "../../emit/emitter";
import { writeNumber } from "../../emit/values";
import { usesFills, usesLists, usesTokens } from "../../features";
import { Node } from "../../pool/node";
import { handleOf, resolve } from "../../pool/slots";
import { Char } from "../../text/chars";
import { bookmark, setBookmark } from "../../tree/bookmark";
import { drainInto, openChunks } from "../chunks";
import { release } from "../rollback";
import { isSamples, loadSamples, tokenTypeOf } from "../samples";
import { callFill } from "../sources";
import { latestEmit } from "../status";
import { PIECE } from "../text";

/** What `find` and `write` return after the last item. It is no `Status`. */
export const NO_ITEM = i32.MIN_VALUE;

/** Where a sample's text is written. The sample itself is widened into the 8 bytes before. */
const SAMPLE_TEXT = PIECE + 8;

/** The arguments of the latest call of `batches`: the handles of two nodes, and the flags. */
export let message = 0;
export let list = 0;
export let flags = 0;

/** The number of items that batches have taken, or `skip` has passed over. */
export let itemsTaken = 0;

export function startList(messageHandle: i32, listHandle: i32, emitFlags: i32): void {
  message = messageHandle;
  list = listHandle;
  flags = emitFlags;
  itemsTaken = 0;
  setBookmark(0);
}

/** A place in the list. It is only a trial until it is kept. */
@unmanaged
export class Place {
  /** The number of items before the place. */
  index: i32;
  /**
   * In an array or an object, the handles of the child at the place and of the one before it, or 0.
   * A member's child is its key.
   */
  child: i32;
  previous: i32;

  /** Goes to the first item that has not been taken. */
  @inline
  resume(items: Node): Status {
    const last = resolve(bookmark);
    this.index = itemsTaken;
    this.previous = bookmark;
    this.child = items.kind == Kind.Lazy ? 0 : handleOf(last ? childAfter(last) : items.first);
    // Only a `fill` can have freed the bookmark's item unnoticed, while a batch was being written.
    return bookmark && !last ? Status.DocumentChanged : Status.Ok;
  }

  /** Counts the items before the place as taken. */
  @inline
  keep(): void {
    itemsTaken = this.index;
    setBookmark(this.previous);
  }

  /**
   * Returns the handle of the node to write for the item, 0 for a sample, NO_ITEM or a status. For
   * `each` it calls `fill`, whose nodes are held until the next call or `release`.
   */
  @inline
  find(): i32 {
    const items = resolve(list);
    if (!items) return Status.DocumentChanged;
    if (!usesTokens || items.kind != Kind.Lazy) return this.child ? this.child : NO_ITEM;
    if (!usesFills || isSamples(items))
      return loadSamples(items, this.index, PIECE, 1) ? 0 : NO_ITEM;
    release(0);
    const item = callFill(items, this.index, message);
    return item ? item : NO_ITEM;
  }

  /** Moves past the item, which has been found. */
  @inline
  advance(): void {
    this.index++;
    if (!this.child) return;
    this.previous = this.child;
    this.child = handleOf(childAfter(resolve(this.child)));
  }

  /** Writes the item that `find` has returned, up to `end`. Returns its size, or a status. */
  @inline
  write(item: i32, pos: usize, end: usize): i32 {
    if (usesTokens && !item) return this.writeSample(pos, end);
    const size = this.writeNode(item, pos, end);
    if (size < 0 || !this.child || resolve(list).kind != Kind.Object) return size;
    const valueSize = this.writeNode(handleOf(resolve(item).next), pos + size + 1, end);
    if (valueSize < 0) return valueSize;
    store<u8>(pos + size, Char.Colon);
    return size + 1 + valueSize;
  }

  /** Like `write`, with a newline after the item. */
  writeLine(item: i32, pos: usize, end: usize): i32 {
    const node = resolve(item);
    // Each item of a list that `fill` has returned is a line.
    if (usesLists && node && node.isList) return emitItem(item, flags, pos, end);
    const size = this.write(item, pos, end - 1);
    if (size < 0) return size;
    store<u8>(pos + size, Char.Newline);
    return size + 1;
  }


  @inline
  private writeNode(handle: i32, pos: usize, end: usize): i32 {
    const node = resolve(handle);
    const size = node ? emitAnother(node) : 0;
    if (size) return copyOut(outputAddress(), size, pos, end);
    return emitItem(handle, flags & ~Flag.Lines, pos, end);
  }

  private writeSample(pos: usize, end: usize): i32 {
    const type = tokenTypeOf(resolve(list));
    const size = writeNumber(cursor, SAMPLE_TEXT, type, PIECE) - SAMPLE_TEXT;
    cursor.checkFinite();
    return cursor.status ? cursor.status : copyOut(SAMPLE_TEXT, size, pos, end);
  }
}

/** Writes an item by an emit of its own, up to `end`. Returns its size, or a status. */
function emitItem(item: i32, itemFlags: i32, pos: usize, end: usize): i32 {
  const chunks = openChunks(item, itemFlags, "");
  const size = drainInto(chunks, pos, pos < end ? end - pos : 0);
  // Another emit may have written to the target, even if the `fill` that started it has failed.
  return changetype<i32>(chunks) == latestEmit ? size : Status.Unavailable;
}

/** Copies an item's text to `pos`, if it fits before `end`. Returns its size, or a status. */
@inline
function copyOut(text: usize, size: usize, pos: usize, end: usize): i32 {
  if (pos + size > end) return Status.BufferTooSmall;
  memory.copy(pos, text, size);
  return <i32>size;
}


@inline
function childAfter(child: Node): Node {
  const next = child.next;
  return child.tag == Kind.Key && next ? next.next : next;
}
