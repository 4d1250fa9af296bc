// The sticky status. After the first failure every call does nothing, until the status is cleared.

import { Status } from "../abi";
import { NONE, Node } from "../pool/node";
import { resolve } from "../pool/slots";

export let status = Status.Unavailable;

export function setStatus(value: Status): void {
  status = value;
}

/** The number of the latest emit. There is one emitter, so only that emit can continue. */
export let latestEmit = 0;

/** Ends the emit under way with `Status.Unavailable`, and returns the number of the next. */
export function supersedeEmit(): i32 {
  return ++latestEmit;
}

/** Returns a result, and makes it the status if it is the first failure. */
@inline
export function recordStatus(result: i32): i32 {
  if (result < 0 && !status) status = result;
  return result;
}

/** Returns the node for a handle, or NONE if it is stale or an earlier call has failed. */
export function liveNode(handle: i32): Node {
  if (status) return NONE;
  const node = inline.always(resolve(handle));
  if (!node) status = Status.StaleNode;
  return node;
}
