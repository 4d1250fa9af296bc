// A gap is a container or lazy node that is written with one marker byte in the place of its items.
// builder/batches.ts writes a message around its list in that way.

import { usesBatches } from "../features";
import { NONE, Node } from "../pool/node";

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

/** Whether this node is the gap. If so, the caller must write the marker. */
@inline
export function meetsGap(node: Node): bool {
  if (!usesBatches || node != gap) return false;
  gapsMet++;
  return true;
}
