// A sensor that prints a line of JSON for each reading: a WASI command that never allocates.
// docs/devices.md says how to build it.

import { Flag, pool, stdout } from "jemi-wasm/assembly";


@external("wasi_snapshot_preview1", "proc_exit")
declare function proc_exit(status: i32): void;

const REGION_BYTES = 4096;
pool.init(memory.data(REGION_BYTES), REGION_BYTES, 32, 256, 256);

const time = pool.integer(0);
const temp = pool.fixed(0, 1);
const frame = pool
  .object()
  .add("device", "pump-7")
  .add("time", time)
  .add("temp", temp)
  .add("tags", pool.array().append("a").append("b"));

for (let i: u64 = 0; i < 3; i++) {
  time.set(1_700_000_000_000_000_001 + i);
  if (i == 2) temp.setNull();
  else temp.set(21.53 + <f64>i);
  // The one check: any failure above has stuck, and comes out here.
  if (frame.emit(stdout, Flag.Lines) < 0) proc_exit(1);
}
