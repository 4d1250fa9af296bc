// The nodes that a call has made of its plain arguments. If the call then fails, nobody has their
// handles. They are freed when the status is cleared, so a program that never clears it pays nothing.

import { resolve } from "../pool/slots";
import { free } from "../tree/edit";
import { settleFresh } from "./fresh";

/** A call makes at most two: a key and a value. */
let earlier = 0;
export let later = 0;

/** Passes a new node's handle on. */
@inline
export function noteMade(handle: i32): i32 {
  if (handle > 0) {
    earlier = later;
    later = handle;
  }
  return handle;
}

/** Call when they have been used, or all handles become stale. */
@inline
export function forgetMade(): void {
  earlier = later = 0;
  settleFresh(false);
}

export function freeLeftovers(): void {
  settleFresh(true);
  freeIfMade(earlier);
  freeIfMade(later);
  forgetMade();
}

function freeIfMade(handle: i32): void {
  const node = resolve(handle);
  if (node) free(node);
}
