// A gateway that keeps its readings while it is offline, and then sends them as SenML packs
// (RFC 8428) of at most 256 bytes. It is a WASI command that never allocates, and standard output
// stands in for its radio. One reading has a garbled name, and costs only itself.
// docs/devices.md says how to build it.

import { Batches, JemiNode, pool } from "jemi-wasm/assembly";


@external("wasi_snapshot_preview1", "fd_write")
declare function fd_write(stream: i32, vectors: usize, count: i32, written: usize): i32;


@external("wasi_snapshot_preview1", "proc_exit")
declare function proc_exit(status: i32): void;

const enum Exit {
  BacklogFull = 1,
  Unsent,
}

const CYCLES = 100;
const EPOCH: i64 = 1_766_000_000;

const NAME_BYTES = 4;
const NAME = 0x706d6574; // "temp"
const GARBLED_NAME = 0x706dc374; // C3 starts a character that does not follow

const PACK_BYTES = 256;
const PACK = memory.data(PACK_BYTES + 1); // and a newline


@unmanaged
class Reading {
  seconds: i64;
  celsius: f64;
  /** The sensor's name, as the four bytes that its bus gave. */
  name: u32;
}

// The backlog is a ring of readings.
const MAX_READINGS = 64;
const BACKLOG = memory.data(MAX_READINGS * offsetof<Reading>(), 8);
let oldest = 0;
let waiting = 0;

function readingAt(index: i32): Reading {
  return changetype<Reading>(BACKLOG + ((oldest + index) % MAX_READINGS) * offsetof<Reading>());
}

const REGION_BYTES = 2048;
pool.init(memory.data(REGION_BYTES), REGION_BYTES, 20, 64, 256);

// A pack's first record has the base fields. The others have their time relative to it.
const baseTime = pool.integer(0);
const firstName = pool.string("");
const firstValue = pool.fixed(0, 1);
const firstRecord = pool
  .object()
  .add("bn", "urn:dev:ow:10e2073a01080063:")
  .add("bt", baseTime)
  .add("bu", "Cel")
  .add("n", firstName)
  .add("v", firstValue);
const name = pool.string("");
const time = pool.integer(0);
const value = pool.fixed(0, 1);
const laterRecord = pool.object().add("n", name).add("t", time).add("v", value);

let packs!: Batches;

function recordAt(index: i32): JemiNode | null {
  if (index >= waiting) return null;
  const reading = readingAt(index);
  const nameAddress = changetype<usize>(reading) + offsetof<Reading>("name");
  if (index == packs.start) {
    baseTime.set(reading.seconds);
    firstName.setUtf8(nameAddress, NAME_BYTES);
    firstValue.set(reading.celsius);
    return firstRecord;
  }
  name.setUtf8(nameAddress, NAME_BYTES);
  time.set(reading.seconds - readingAt(packs.start).seconds);
  value.set(reading.celsius);
  return laterRecord;
}

const records = pool.each(recordAt);

/**
 * Sends packs until the backlog is empty or a send fails. A reading leaves the backlog only if it was
 * sent, or cannot be written.
 */
function sendBacklog(): void {
  let done = 0;
  packs = records.batches(records);
  for (let size: i32; (size = packs.nextInto(PACK, PACK_BYTES)) != 0;) {
    if (size < 0) {
      pool.clearStatus(); // a real gateway would log this
      packs.skip();
      done++;
    } else if (send(size)) {
      done += packs.count;
    } else {
      break;
    }
  }
  oldest = (oldest + done) % MAX_READINGS;
  waiting -= done;
}

/** The address and size of what to write, and then the size that was written. */
const WRITE = memory.data(12, 4);

let isOnline = false;

/** Returns whether the whole pack went out. */
function send(size: i32): bool {
  if (!isOnline) return false;
  store<u8>(PACK + size, 0x0a);
  store<usize>(WRITE, PACK);
  store<i32>(WRITE, size + 1, 4);
  return fd_write(1, WRITE, 1, WRITE + 8) == 0 && load<i32>(WRITE, 8) == size + 1;
}

for (let cycle = 0; cycle < CYCLES; cycle++) {
  if (waiting == MAX_READINGS) proc_exit(Exit.BacklogFull);
  const reading = readingAt(waiting++);
  reading.seconds = EPOCH + 10 * cycle;
  reading.celsius = 20 + <f64>(cycle % 50) / 7;
  reading.name = cycle == 17 ? GARBLED_NAME : NAME;
  isOnline = cycle % 50 >= 40; // the radio is down for 40 cycles of every 50
  sendBacklog();
}
for (let tries = 0; waiting && tries < 3; tries++) sendBacklog();
if (waiting) proc_exit(Exit.Unsent);
