// A guest that lives long, and that its host calls again and again with text that nobody has checked.
// A bad call costs that call alone. The host writes to INPUT, and reads from OUTPUT.

import { Status, pool } from "jemi-wasm/assembly";

const INPUT_BYTES = 4096;
const OUTPUT_BYTES = 512;
export const INPUT = memory.data(INPUT_BYTES);
export const OUTPUT = memory.data(OUTPUT_BYTES);

const REGION_BYTES = 4096;
pool.init(memory.data(REGION_BYTES), REGION_BYTES, 16, 1024, 256);

const time = pool.date(0);
const note = pool.string("");
const event = pool.object().add("device", "pump-7").add("time", time).add("note", note);

/** Makes an event of `size` bytes of UTF-8. Returns the size of its JSON, or a `Status`. */
export function report(milliseconds: i64, size: u32): i32 {
  if (size > <u32>INPUT_BYTES) return Status.OutOfRange;
  time.set(milliseconds);
  note.setUtf8(INPUT, size);
  // A failure above comes out here, as does a target that is too short.
  const result = event.emitInto(OUTPUT, OUTPUT_BYTES);
  pool.clearStatus();
  return result;
}
