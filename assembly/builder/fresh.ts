// The nodes made for a program's own value, until the call that took the value has succeeded.
// A `toNode` that fails leaves parts that nobody has a handle to. So each node is marked as it is
// made, and the marks tell `clearStatus` what to free.

import { Kind, NODE_BYTES } from "../abi";
import { useOwnValues, usesOwnValues } from "../features";
import { Mark, NONE, Node } from "../pool/node";
import { resolve } from "../pool/slots";
import { free } from "../tree/edit";
import { following } from "../tree/read";

/** How many values are being copied, one inside another. */
export let openValues = 0;

/** The addresses between which all marked nodes lie. */
let lowest = usize.MAX_VALUE;
let highest: usize = 0;

// Direct calls would change what the optimizer inlines, and so grow programs that never make them.
let markIndex: u32 = 0;
let settleIndex: u32 = 0;

export function openValue(): void {
  useOwnValues();
  markIndex = mark.index;
  settleIndex = settle.index;
  openValues++;
}

export function closeValue(): void {
  openValues--;
}

/** Passes a new tree's handle on, or a status. */
@inline
export function noteFresh(handle: i32): i32 {
  if (usesOwnValues && openValues) call_indirect(markIndex, handle);
  return handle;
}

/** Once the outermost value is done, keeps the marked nodes as ordinary ones, or `discards` them. */
@inline
export function settleFresh(discards: bool): void {
  if (usesOwnValues && !openValues) call_indirect(settleIndex, discards);
}

/** Call when every node is gone. */
@inline
export function forgetFresh(): void {
  lowest = usize.MAX_VALUE;
  highest = 0;
}

function mark(handle: i32): void {
  const root = resolve(handle);
  for (let node = root; node; node = following(node, root)) {
    node.mark(Mark.Fresh);
    lowest = min(lowest, changetype<usize>(node));
    highest = max(highest, changetype<usize>(node));
  }
}

/** A node that a `toNode` has put into an older tree stays there. */
function settle(discards: bool): void {
  for (let at = lowest; discards && at <= highest; at += NODE_BYTES) {
    const node = changetype<Node>(at);
    const isLive = node.has(Mark.Named); // a root has a handle
    if (isLive && node.has(Mark.Fresh) && !node.parent) discard(node);
  }
  for (let at = lowest; at <= highest; at += NODE_BYTES) changetype<Node>(at).unmark(Mark.Fresh);
  forgetFresh();
}

/** Frees a marked tree from its leaves up. The older nodes in it are detached, as they were before. */
function discard(root: Node): void {
  for (let node = root; node;) {
    const child = node.isContainer ? node.first : NONE;
    if (child) {
      node.first = child.next;
      child.next = NONE;
      if (child.tag == Kind.Key) child.tag = Kind.String;
      if (child.has(Mark.Fresh)) node = child;
      else child.parent = NONE;
    } else {
      const parent = node.parent;
      node.parent = NONE;
      free(node);
      node = parent;
    }
  }
}
