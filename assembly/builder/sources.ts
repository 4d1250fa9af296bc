// Supplies the emitter with the content of lazy nodes, as a host does through the ABI.

import { Kind, SLACK_BYTES, Status, TOKEN_HEADER_BYTES, Token } from "../abi";
import { cursor, nextChunk } from "../emit/emitter";
import { feed } from "../emit/feed";
import { useFills, usesFills } from "../features";
import { Node } from "../pool/node";
import { handleOf, resolve } from "../pool/slots";
import { isUnchanged } from "../tree/watch";
import { handOut, newNode } from "./new-nodes";
import { beginFill, endFill, heldCount, release } from "./rollback";
import { EACH_FORMAT, isSamples, loadSamples, tokenTypeOf } from "./samples";
import { latestEmit, status } from "./status";

/** The callback of `each`. It returns a node's handle, or 0 at the end. */
export type Fill = (index: i32) => i32;

/** How many lazy nodes may be open inside one another. */
const MAX_LEVELS = 8;
const SAMPLES_A_FEED = 32;

/** A lazy node that is being written. */
@unmanaged
class Level {
  /** The handles of the lazy node, and of the tree that continues after it. */
  lazy: i32;
  tree: i32;
  index: i32;
  /** The trees that were held when the node was opened. Any later one is its item's. */
  held: i32;
}

const LEVELS = memory.data(MAX_LEVELS * <i32>offsetof<Level>(), 4);
/** Room for an opening bracket's token and one token of numbers. */
const TOKENS = memory.data(2 * TOKEN_HEADER_BYTES + 8 * SAMPLES_A_FEED + SLACK_BYTES, 8);

let levelCount = 0;

export function makeEach(fill: Fill): i32 {
  useFills();
  const node = newNode(Kind.Lazy, 0, EACH_FORMAT);
  if (node) node.text = changetype<usize>(fill);
  return handOut(node);
}

/** Leaves the lazy nodes of an emit that has failed or been given up, and frees what their fills made. */
export function closeSources(): void {
  if (levelCount) release(levelAt(0).held);
  levelCount = 0;
}

/** Supplies the waiting emitter with the next content, and returns its next answer. */
export function feedSources(): i32 {
  let end = TOKENS;
  if (cursor.lazy) {
    const failure = openLevel();
    if (failure) return failure;
    end = put(end, Token.OpenArray, 0);
  }
  if (!levelCount) return nextChunk(true);
  const level = levelAt(levelCount - 1);
  if (!isUnchanged(level.tree)) return Status.DocumentChanged;

  const node = resolve(level.lazy);
  if (isSamples(node)) {
    const count = loadSamples(node, level.index, end + TOKEN_HEADER_BYTES, SAMPLES_A_FEED);
    level.index += count;
    if (count) return send(put(end, tokenTypeOf(node), 8 * count), 0, 0);
  } else if (usesFills) {
    release(level.held);
    const item = callFill(node, level.index++, level.tree);
    if (item < 0) return item;
    if (item)
      return isEmptyList(resolve(item))
        ? send(end, 0, 0)
        : send(put(end, Token.Placeholder, 0), item, 0);
  }
  levelCount--;
  return send(put(end, Token.CloseArray, 0), level.tree, level.lazy);
}

/**
 * Returns the handle of an item of `each`, 0 at the end, or a status. The nodes that its `fill` has
 * made are held if there is an item. `fill` must not start another emit, or change the watched `tree`.
 */
export function callFill(each: Node, index: i32, tree: i32): i32 {
  const emit = latestEmit;
  const checkpoint = beginFill();
  let item = changetype<Fill>(each.text)(index);
  const held = heldCount();
  endFill(checkpoint);
  // Another emit comes first, since it spoils a whole batch, and a failure only its own item.
  if (emit != latestEmit) item = Status.Unavailable;
  else if (status) item = status;
  else if (!isUnchanged(tree)) item = Status.DocumentChanged;
  if (item <= 0) release(held);
  return item;
}

function openLevel(): Status {
  const lazy = handleOf(cursor.lazy);
  for (let i = 0; i < levelCount; i++) if (levelAt(i).lazy == lazy) return Status.Cycle;
  if (levelCount == MAX_LEVELS) return Status.TooDeep;
  const level = levelAt(levelCount++);
  level.lazy = lazy;
  level.tree = cursor.handle;
  level.index = 0;
  if (usesFills) level.held = heldCount();
  return Status.Ok;
}


@inline
function levelAt(index: i32): Level {
  return changetype<Level>(LEVELS + index * offsetof<Level>());
}

function isEmptyList(node: Node): bool {
  return node ? node.isList && !node.first : false;
}

/** Writes the header of a token whose payload is already in place, and returns the token's end. */
function put(at: usize, type: Token, size: i32): usize {
  store<u32>(at, type);
  store<u32>(at, size, 4);
  return at + TOKEN_HEADER_BYTES + size;
}

function send(end: usize, tree: i32, after: i32): i32 {
  return feed(TOKENS, end - TOKENS, 0, tree, after, false);
}
