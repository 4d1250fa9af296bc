// A gateway that keeps its readings while it is offline, and then sends them as SenML packs
// (RFC 8428) of at most 256 bytes. It is a WASI command that never allocates, and standard output
// stands in for its radio. One reading has a garbled name, and costs only itself.
// docs/devices.md says how to build it.

import { Batches, JemiNode, Status, pool } from "jemi-wasm/assembly";


@external("wasi_snapshot_preview1", "fd_write")
declare function fd_write(stream: i32, vectors: usize, count: i32, written: usize): i32;


@external("wasi_snapshot_preview1", "proc_exit")
declare function proc_exit(status: i32): void;

// A failure of the library ends the program with its status, made positive. This one is its own.
const UNSENT = 64;

const NODES = 20;
const STRING_BYTES = 64;
const REGION_BYTES = 2048;
const PACK_BYTES = 256;
const MAX_READINGS = 64;


@unmanaged
class Reading {
  seconds: i64;
  celsius: f64;
  /** The sensor's name, as the four bytes that its bus gave. */
  name: u32;
  /** The seconds until the sensor's next reading, or 0 if it has not said. */
  updateTime: i32;
}

// The backlog is a ring of readings.
const BACKLOG = memory.data(MAX_READINGS * offsetof<Reading>(), 8);
let oldest = 0;
let waiting = 0;
let passedOver = 0;

function readingAt(index: i32): Reading {
  return changetype<Reading>(BACKLOG + ((oldest + index) % MAX_READINGS) * offsetof<Reading>());
}

let packs!: Batches;

/** Builds a reading's record, which the library frees. A pack's first has the base fields. */
function recordAt(index: i32): JemiNode | null {
  if (index >= waiting) return null;
  const reading = readingAt(index);
  const record = pool.object();
  if (index == packs.start) {
    record.add("bn", "urn:dev:ow:10e2073a01080063:").add("bt", reading.seconds).add("bu", "Cel");
    if (passedOver) record.add("lost", passedOver);
  } else {
    record.add("t", reading.seconds - readingAt(packs.start).seconds);
  }
  if (reading.updateTime) record.add("ut", reading.updateTime);
  const name = pool.utf8(changetype<usize>(reading) + offsetof<Reading>("name"), 4);
  return record.add("n", name).add("v", pool.fixed(reading.celsius, 1));
}

pool.init(memory.data(REGION_BYTES), REGION_BYTES, NODES, STRING_BYTES, 256);
const records = pool.each(recordAt);
if (pool.status) proc_exit(-pool.status);

const PACK = memory.data(PACK_BYTES + 1); // and a newline
/** The address and size of what to write, and then the size that was written. */
const WRITE = memory.data(12, 4);

/** Returns whether the whole pack went out. */
function send(size: i32): bool {
  store<u8>(PACK + size, 0x0a);
  store<usize>(WRITE, PACK);
  store<i32>(WRITE, size + 1, 4);
  return fd_write(1, WRITE, 1, WRITE + 8) == 0 && load<i32>(WRITE, 8) == size + 1;
}

/** Sends packs until the backlog is empty or a send fails. Only a garbled reading is given up. */
function sendBacklog(): void {
  let done = 0;
  packs = records.batches(records);
  for (let size: i32; (size = packs.nextInto(PACK, PACK_BYTES)) != 0;) {
    if (size < 0) {
      pool.clearStatus();
      if (size != Status.OutOfRange || packs.skip() != Status.Ok) proc_exit(-size);
      passedOver++;
    } else if (!send(size)) {
      break;
    }
    done += size < 0 ? 1 : packs.count;
  }
  oldest = (oldest + done) % MAX_READINGS;
  waiting -= done;
}

for (let cycle = 0; cycle < 100; cycle++) {
  if (waiting == MAX_READINGS) proc_exit(UNSENT);
  const reading = readingAt(waiting++);
  reading.seconds = 1_766_000_000 + 10 * cycle;
  reading.celsius = 20 + <f64>(cycle % 50) / 7;
  reading.name = cycle == 17 ? 0x706dc374 : 0x706d6574; // "temp", or that with a stray C3
  reading.updateTime = cycle % 3 ? 0 : 10;
  if (cycle % 50 >= 40) sendBacklog(); // the radio is down for 40 cycles of every 50
}
for (let tries = 0; waiting && tries < 3; tries++) sendBacklog();
if (waiting) proc_exit(UNSENT);
