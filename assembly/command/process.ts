// The arguments and the exit status.

import { args_get, args_sizes_get, proc_exit } from "../wasi/wasi_snapshot_preview1";

export const enum Exit {
  Success,
  BadData,
  BadUsage,
}

export function exit(status: Exit): void {
  proc_exit(status);
  unreachable();
}

/**
 * Puts the arguments' pointers, and then their texts, at `buffer`. Returns their number, or -1 if
 * they do not fit.
 */
export function readArguments(buffer: usize, capacity: usize): i32 {
  if (args_sizes_get(buffer, buffer + 4)) return -1;
  const count = load<u32>(buffer);
  if (<usize>(4 * count + load<u32>(buffer, 4)) > capacity) return -1;
  return args_get(buffer, buffer + 4 * count) ? -1 : count;
}
