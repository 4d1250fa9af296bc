// A sensor that prints a line of JSON for each reading: a WASI command that never allocates.
//
//     npx asc sensor.ts --runtime stub --use abort= --exportStart _start -O -o sensor.wasm

import { Flag, pool } from "jemi-wasm/assembly";


@external("wasi_snapshot_preview1", "fd_write")
declare function fd_write(fd: i32, vectors: usize, count: i32, written: usize): i32;


@external("wasi_snapshot_preview1", "proc_exit")
declare function proc_exit(status: i32): void;

const REGION_BYTES = 4096;
const STDOUT = 1;
const vector = memory.data(12, 4);

function print(address: usize, size: i32): void {
  while (size > 0) {
    store<usize>(vector, address);
    store<i32>(vector, size, 4);
    if (fd_write(STDOUT, vector, 1, vector + 8)) proc_exit(1);
    address += load<i32>(vector, 8);
    size -= load<i32>(vector, 8);
  }
}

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
  if (frame.emit(print, Flag.Lines) < 0) proc_exit(1);
}
