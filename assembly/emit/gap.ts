// A gap is a container or lazy node that is written with one marker byte in the place of its items.
// builder/batches/batches.ts writes a message around its list in that way.

import { Kind } from "../abi";
import { usesBatches } from "../features";
import { NONE, Node } from "../pool/node";
import { handleOf, resolve } from "../pool/slots";
import { Char, writeByte } from "../text/chars";
import { touch } from "../tree/watch";

/** JSON never contains this byte. */
export const GAP_MARKER = 0;

/** How many times the current emit has met the gap. */
export let gapsMet = 0;

export let gap = NONE;

/**
 * The handle of the gap, if it is a container. An emit that pauses does not watch a gap's items,
 * since that would walk the whole list for each batch.
 */
let partlyWatched = 0;

/** Sets the gap of the emit that is about to start, or NONE. */
@inline
export function setGap(node: Node): void {
  if (usesBatches) moveGap(node);
}

function moveGap(node: Node): void {
  touch(resolve(partlyWatched));
  partlyWatched = node && node.isContainer ? handleOf(node) : 0;
  gap = node;
  gapsMet = 0;
}


@inline
export function isGap(node: Node): bool {
  return usesBatches && node == gap;
}

export function writeGap(pos: usize, node: Node): usize {
  gapsMet++;
  const isObject = node.kind == Kind.Object;
  pos = writeByte(pos, isObject ? Char.OpenObject : Char.OpenArray);
  pos = writeByte(pos, GAP_MARKER);
  return writeByte(pos, isObject ? Char.CloseObject : Char.CloseArray);
}
