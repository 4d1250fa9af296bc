// A gap is a container or lazy node that is written with one marker byte in the place of its items.
// builder/batches.ts writes a message around its list in that way.

import { Kind } from "../abi";
import { usesBatches } from "../features";
import { NONE, Node } from "../pool/node";
import { Char, writeByte } from "../text/chars";

/** JSON never contains this byte. */
export const GAP_MARKER = 0;

/** How many times the current emit has met the gap. */
export let gapsMet = 0;

let gap = NONE;

/** Sets the gap of the emit that is about to start, or NONE. */
@inline
export function setGap(node: Node): void {
  if (!usesBatches) return;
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
