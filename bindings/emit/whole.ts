// Runs an emit to its end in one call, and collects the output as a string, as bytes or as a count.

import { JemiError, wrongType } from "../errors.js";
import { isBytes } from "../reader/typed-arrays.js";
import type { Bytes } from "../types/output.js";
import { Decoder, decodeText } from "../wasm/decoder.js";
import type { Emit } from "./emit.js";

/**
 * The largest buffer that is cached for the next call. Even a WeakRef keeps it alive until the
 * current job ends.
 */
const MAX_KEPT_BYTES = 1 << 22;

/**
 * `emit.write`, which also closes the emit if it fails. The chunk is in the pool's output buffer.
 */
export function write(emit: Emit): number {
  try {
    return emit.write();
  } catch (error) {
    throw closeWith(emit, error);
  }
}

/** Closes the emit, and returns the error to throw. */
export function closeWith(emit: Emit, error: unknown): unknown {
  emit.close(error);
  return error;
}

export function countBytes(emit: Emit): number {
  let total = 0;
  for (let size; (size = write(emit));) total += size;
  return total;
}

export function gatherText(emit: Emit): string {
  const first = emit.core.output.view(write(emit));
  return emit.isOver ? decodeText(first) : gatherLongText(emit, first);
}

function gatherLongText(emit: Emit, first: Bytes): string {
  const decoder = new Decoder();
  let text = "";
  for (let chunk = first; chunk.length; chunk = emit.core.output.view(write(emit))) {
    try {
      text += decoder.decode(chunk);
    } catch (cause) {
      const message =
        "The output is longer than this engine's longest string: use stream() or chunks()";
      throw closeWith(emit, new JemiError("OUT_OF_RANGE", message, { cause }));
    }
  }
  return text;
}

export function gatherBytes(emit: Emit): Bytes {
  const { core } = emit;
  let size = write(emit);
  if (emit.isOver) return new Uint8Array(core.output.view(size));

  const spare = core.gatherBuffer?.deref() ?? { bytes: undefined };
  let bytes = spare.bytes ?? new Uint8Array();
  spare.bytes = undefined; // a nested call must not share it
  let total = 0;
  for (; size; total += size, size = write(emit)) {
    if (total + size > bytes.length) bytes = resized(emit, bytes, total, 2 * total + size);
    core.output.copyTo(bytes, total, size);
  }
  if (bytes.length <= MAX_KEPT_BYTES) spare.bytes = bytes;
  if (spare !== core.gatherBuffer?.deref())
    core.gatherBuffer = globalThis.WeakRef && new WeakRef(spare);
  return resized(emit, bytes, total, total);
}

/** Returns a new array of `size` bytes, which starts with the first `used` of `bytes`. */
function resized(emit: Emit, bytes: Bytes, used: number, size: number): Bytes {
  try {
    const copy = new Uint8Array(size);
    copy.set(bytes.subarray(0, used));
    return copy;
  } catch (cause) {
    const message = "The output is too large for one array: use stream() or chunks()";
    throw closeWith(emit, new JemiError("OUT_OF_RANGE", message, { cause }));
  }
}

export function checkTarget(target: unknown): void {
  const isUsual = ArrayBuffer.isView(target) && target instanceof Uint8Array; // a quick test
  if (!isUsual && !isBytes(target)) throw wrongType("a Uint8Array", target);
}

export function writeInto(emit: Emit, target: Uint8Array): number {
  let total = 0;
  let fits = true;
  for (let size; (size = write(emit)); total += size) {
    fits &&= total + size <= target.length;
    if (fits) emit.core.output.copyTo(target, total, size);
    else if (total + size - target.length > emit.reader.maxCounted && !emit.isOver)
      throw closeWith(emit, tooSmall(target));
  }
  if (!fits) throw tooSmall(target, total);
  return total;
}

function tooSmall(target: Uint8Array, needed?: number): JemiError {
  return new JemiError(
    "BUFFER_TOO_SMALL",
    `The target has ${target.length} bytes, but needs ${needed ?? "more"}: pass a larger one, or use chunks()`,
    { needed },
  );
}
