// Fills the output buffer, a chunk at a time.
//
//   tokens ─┐ compact JSON ┌──────────────────────┬─→ output
//   tree ───┴──────────────┴─→ stage ─→ style ────┘
//
// Writers run past the buffer's end into slack, and what spills over opens the
// next chunk. So every chunk but the last is exactly as long as the buffer.

import {
  CURSOR_BYTES,
  DECIMALS_SHIFT,
  EMITTER_BYTES,
  Flag,
  Kind,
  Lone,
  MAX_DECIMALS,
  MAX_INDENT_BYTES,
  STAGE_BYTES,
  STYLE_BYTES,
  Status,
} from "../abi";
import { usesAbi, usesRaw, usesStyles, usesTokens } from "../features";
import { takeNonFinite } from "../number/float";
import { NONE, Node } from "../pool/node";
import { handleOf, resolve } from "../pool/slots";
import { Char } from "../text/chars";
import { Style, takeItemEnd } from "../text/style";
import { isUnchanged, watch } from "../tree/watch";
import { Cursor, Phase } from "./cursor";
import { gap } from "./gap";
import { afterLastNewline, countUnfinished } from "./item-ends";
import { writeLines } from "./lines";
import { writeTokens } from "./tokens";
import { startWalkAt, writeTree } from "./walk";

/** The flags that both the ABI and the AssemblyScript library take. */
const SHARED_FLAGS = Flag.Ascii | Flag.Html | Flag.Lines | Flag.Finite | Flag.QuoteBigints;

export let bufferBytes: usize = 0;
export let cursor = changetype<Cursor>(0);

export function initEmitter(address: usize, size: usize): void {
  cursor = changetype<Cursor>(address);
  bufferBytes = size;
  open(0, 0, 0);
  cursor.status = Status.Unavailable;
}


@inline
export function outputAddress(): usize {
  return changetype<usize>(cursor) + EMITTER_BYTES;
}

export function emitEnd(): usize {
  return cursor ? cursor.pos : 0;
}

/**
 * Returns the handle of the lazy node at which the emit waits, or 0. It also caches the walk's
 * subtree in the node, which saves `feed` a climb to the root.
 */
export function awaitedLazy(): i32 {
  if (!cursor || !cursor.lazy || !isUnchanged(cursor.handle)) return 0;
  cursor.lazy.first = cursor.top;
  return handleOf(cursor.lazy);
}

/** Starts to emit a tree, in place of any emit under way. Returns the first chunk's size. */
export function beginEmit(handle: i32, flags: i32, indent: usize, indentBytes: usize): i32 {
  const root = resolve(handle);
  if (!root) return Status.StaleNode;
  if (!open(flags, indent, indentBytes)) return Status.OutOfRange;
  queueTree(handle, root);
  return fill(root, false);
}

/**
 * Returns the next chunk's size. With `flush`, the output so far is a chunk even if more is
 * awaited.
 */
export function nextChunk(flush: bool): i32 {
  if (!cursor) return Status.Unavailable;
  if (!cursor.status && cursor.handle && !isUnchanged(cursor.handle))
    cursor.status = Status.DocumentChanged;
  return fill(resolve(cursor.handle), flush);
}

/**
 * Writes one more tree to the output buffer, with the flags of the emit that has just ended. This
 * is faster than a new emit. Returns the size, or 0 if the tree needs an emit of its own: it is a
 * list, is styled, has a lazy node, fails, or does not fit the buffer.
 */
@inline
export function emitAnother(root: Node): usize {
  if (root.isList || (usesStyles && cursor.isStyled)) return 0;
  const output = outputAddress();
  startWalkAt(cursor, root);
  const end = writeTree(cursor, output, output + bufferBytes);
  cursor.checkFinite();
  return cursor.node || cursor.lazy || cursor.status ? 0 : end - output;
}

/**
 * Ends the emit early, even after an error. The tokens already supplied are still written, but no
 * more of the tree.
 */
export function stopEmit(): i32 {
  if (!cursor || cursor.status == Status.Unavailable) return Status.Unavailable;
  cursor.status = Status.Ok;
  cursor.phase = <u16>Phase.Tree;
  cursor.lazy = NONE;
  queueTree(0, NONE);
  return fill(NONE, false);
}

/** Starts an empty document, if the options are valid. */
export function open(flags: i32, indent: usize, indentBytes: usize): bool {
  const hasDecimals = usesAbi && flags >>> DECIMALS_SHIFT <= MAX_DECIMALS + 1;
  const unknown =
    (hasDecimals ? <u8>flags : flags) & ~(SHARED_FLAGS | (usesAbi ? Lone.Either : Flag.Quote64));
  if (unknown || indentBytes > <usize>MAX_INDENT_BYTES) return false;
  clearCursor();
  cursor.flags = flags;
  if (flags & Flag.Lines) cursor.awaitsLines = true;
  else cursor.depth = 1;
  if (usesStyles && (flags & (Flag.Ascii | Flag.Html) || indentBytes)) {
    cursor.isStyled = true;
    style().begin(flags, indent, indentBytes);
  }
  return true;
}

/** Sets the tree to write after the tokens, or none. */
export function queueTree(handle: i32, root: Node): void {
  cursor.handle = handle;
  cursor.top = NONE;
  cursor.node = root;
  if (!root) return;
  cursor.step = root.tag;
  // A lazy root's value will be the document's first, so it decides whether there is an array to
  // split.
  if (!cursor.awaitsLines || root.tag == Kind.Lazy) return;
  cursor.awaitsLines = false;
  cursor.lines = root;
  if (usesRaw && root.tag == Kind.Raw) splitRawText(root.text);
}

/**
 * Splits raw text that is the whole document into lines, for `Flag.Lines`. Only the styler can find
 * its items.
 */
export function splitRawText(text: usize): void {
  if (load<u8>(text) != Char.OpenArray) return;
  if (!cursor.isStyled) style().begin(0, 0, 0);
  style().splitIntoLines();
  cursor.isStyled = true;
  cursor.depth = 1;
}

/** Writes what is queued, and returns a chunk's size. After an error, returns that again. */
export function fill(root: Node, flush: bool): i32 {
  const output = outputAddress();
  const limit = output + bufferBytes;
  let pos = cursor.pos - cursor.delivered;
  // Clear two globals that a stack overflow in an earlier call may have left set.
  takeNonFinite();
  if (usesAbi) takeItemEnd();
  if (pos > output && cursor.delivered) memory.copy(output, limit, pos - output);
  const start = pos;
  pos =
    usesStyles && cursor.isStyled ? writeStyled(root, pos, limit) : writeCompact(root, pos, limit);
  if (usesAbi && cursor.flags & Flag.Lines) {
    const hasLayout = cursor.isStyled && style().hasLayout;
    countUnfinished(cursor, start, pos, hasLayout ? takeItemEnd() : afterLastNewline(start, pos));
  }
  cursor.pos = pos;
  cursor.delivered = 0;
  if (cursor.status) return cursor.status;

  const isFull = pos >= limit;
  // After a full chunk, or at a lazy node, the emit pauses, so the tree is watched for changes.
  if (!isFull && !cursor.lazy) cursor.handle = 0;
  else if (root) watch(root, gap);
  if (usesTokens && (cursor.lazy || cursor.phase != Phase.Tree))
    cursor.phase = <u16>(isFull ? Phase.Fed : Phase.Waiting);

  if (usesTokens && cursor.isFlushDue && !isFull) {
    cursor.isFlushDue = false;
    if (pos > output) flush = true;
  }
  if (cursor.phase == Phase.Waiting && !flush) return Status.Waiting;
  return <i32>(cursor.delivered = min(pos, limit) - output);
}

/** Writes until the output reaches `limit` or nothing is left to write. */
function writeCompact(root: Node, pos: usize, limit: usize): usize {
  if (usesTokens && cursor.token < cursor.tokensEnd && pos < limit && !cursor.status) {
    pos = writeTokens(cursor, pos, limit);
    cursor.checkFinite();
  }
  if (cursor.node && pos < limit && !cursor.status) pos = writeLines(cursor, root, pos, limit);
  return pos;
}

function writeStyled(root: Node, pos: usize, limit: usize): usize {
  const stage = changetype<usize>(cursor) + CURSOR_BYTES + STYLE_BYTES;
  while (pos < limit) {
    if (style().from >= style().end) {
      style().from = stage;
      style().end = writeCompact(root, stage, stage + STAGE_BYTES);
      if (style().end == stage) break;
    }
    pos = style().write(pos, limit);
  }
  return pos;
}


@inline
function style(): Style {
  return changetype<Style>(changetype<usize>(cursor) + CURSOR_BYTES);
}


@inline
function clearCursor(): void {
  if (offsetof<Cursor>() > <usize>CURSOR_BYTES) ERROR("A cursor does not fit CURSOR_BYTES");
  if (CURSOR_BYTES != 2 * 40) ERROR("These stores do not clear CURSOR_BYTES");
  // Plain stores are faster than `memory.fill`, which calls into the host.
  const address = changetype<usize>(cursor);
  clear40(address);
  clear40(address + 40);
  cursor.pos = outputAddress();
}


@inline
function clear40(address: usize): void {
  store<u64>(address, 0);
  store<u64>(address, 0, 8);
  store<u64>(address, 0, 16);
  store<u64>(address, 0, 24);
  store<u64>(address, 0, 32);
}
