// The module instance that the top-level functions share.

import { Core } from "../wasm/core.js";

/** The size of a chunk. It leaves room in one page for the largest token buffer and key table. */
const BUFFER_BYTES = 16384;

/** Sharing is safe, since each emit has its own token buffer and its own saved state. */
let shared: Core | undefined;

export function sharedCore(): Core {
  return (shared ??= new Core(1, 0, BUFFER_BYTES, undefined, true));
}
