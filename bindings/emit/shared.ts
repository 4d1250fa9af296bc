// The instance behind the top-level functions.

import { Core } from "../wasm/core.js";

/** This leaves room in one page for the largest batch and table of keys. */
const BUFFER_BYTES = 16384;

/** One instance serves every call, as a pool's serves its emits: each has a batch and a state of its own. */
let shared: Core | undefined;

export function sharedCore(): Core {
  return (shared ??= new Core(1, 0, BUFFER_BYTES));
}
