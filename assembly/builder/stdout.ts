import { Stream, writeAll } from "../wasi/streams";
import { supersedeEmit } from "./status";

/**
 * A writer for `emit` that writes to standard output under WASI. It continues after a short write,
 * and waits on a full pipe. If the write fails, the emit ends with `Status.Unavailable`.
 */
export function stdout(address: usize, size: i32): void {
  if (writeAll(Stream.Out, address, address + size)) supersedeEmit();
}
