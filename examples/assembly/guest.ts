// A guest that lives long, and that its host calls again and again with text that nobody has checked.
// A bad call costs that call alone. The host writes to INPUT, and reads from OUTPUT.

import { JemiNode, Status, pool } from "jemi-wasm/assembly";

const INPUT_BYTES = 4096;
const OUTPUT_BYTES = 512;
export const INPUT = memory.data(INPUT_BYTES);
export const OUTPUT = memory.data(OUTPUT_BYTES);

const REGION_BYTES = 4096;
pool.init(memory.data(REGION_BYTES), REGION_BYTES, 24, 1024, 256);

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

/** `@unmanaged`, and in static memory, so that the guest needs no allocator. */
@unmanaged
class Alarm {
  code: i32;
  textSize: u32;

  toNode(): JemiNode {
    const detail = pool
      .object()
      .add("code", this.code)
      .add("text", pool.utf8(INPUT, this.textSize));
    return pool.object().add("device", "pump-7").add("detail", detail);
  }
}

const lastAlarm = changetype<Alarm>(memory.data(offsetof<Alarm>()));

/** The same for a nested value that is built anew. If `toNode` fails, `pool.from` frees what it made. */
export function alarm(code: i32, size: u32): i32 {
  if (size > <u32>INPUT_BYTES) return Status.OutOfRange;
  lastAlarm.code = code;
  lastAlarm.textSize = size;
  const node = pool.from(lastAlarm);
  const result = node.emitInto(OUTPUT, OUTPUT_BYTES);
  node.free();
  pool.clearStatus();
  return result;
}
