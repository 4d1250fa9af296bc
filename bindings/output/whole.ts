// The ways to take all of an emit's output in one call.

import { JemiError, wrongType } from "../errors.js";
import type { Bytes } from "../types/output.js";
import { isBytes } from "../values/typed-arrays.js";
import { decodeText } from "../wasm/text.js";
import type { Emit } from "./emit.js";

/** A larger buffer is not kept for the next call: a weak reference holds on until the current job ends. */
const MOST_KEPT_BYTES = 1 << 22;

/** Hands each chunk to `take`, and returns the total size. */
export function drain(emission: Emit, take: (chunk: Bytes, offset: number) => unknown): number {
  let total = 0;
  try {
    for (let chunk; (chunk = emission.next());) {
      const { length } = chunk; // `take` may transfer it
      take(chunk, total);
      total += length;
    }
  } catch (error) {
    emission.close(error);
    throw error;
  }
  return total;
}

export function gatherText(emission: Emit): string {
  let text = "";
  /** The bytes of a character that the last chunk cut short. */
  let partial: number[] = [];
  drain(emission, (chunk) => {
    if (emission.isOver && !partial.length) return (text = join(text, decodeText(chunk)));
    let start = 0;
    if (partial.length) {
      while (start < chunk.length && isContinuation(chunk[start]!)) partial.push(chunk[start++]!);
      if (start === chunk.length) return;
      text = join(text, decodeText(Uint8Array.from(partial)));
    }
    const end = lastCharacterAt(chunk);
    partial = [...chunk.subarray(end)];
    return (text = join(text, decodeText(chunk.subarray(start, end))));
  });
  return partial.length ? join(text, decodeText(Uint8Array.from(partial))) : text;
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** Where the last character starts, if it is not ASCII and so may be incomplete; else the end. */
function lastCharacterAt(chunk: Bytes): number {
  let at = chunk.length - 1;
  if (chunk[at]! < 0x80) return chunk.length;
  while (isContinuation(chunk[at]!)) at--;
  return at;
}

function join(text: string, more: string): string {
  try {
    return text + more;
  } catch (cause) {
    const message =
      "The output is longer than this engine's longest string: use stream() or chunks()";
    throw new JemiError("OUT_OF_RANGE", message, { cause });
  }
}

export function gatherBytes(emission: Emit): Bytes {
  const { core } = emission;
  let spare: { bytes: Bytes | undefined } | undefined;
  let bytes: Bytes | undefined;
  const size = drain(emission, (chunk, offset) => {
    if (!offset && emission.isOver) return (bytes = chunk);
    if (!offset) {
      spare = core.gathered?.deref();
      if (!spare) core.gathered = globalThis.WeakRef && new WeakRef((spare = { bytes: undefined }));
      bytes = spare?.bytes;
      if (spare) spare.bytes = undefined; // a nested call must not share it
    }
    if (offset + chunk.length > (bytes?.length ?? 0)) {
      const larger = allocate(2 * offset + chunk.length);
      if (bytes) larger.set(bytes.subarray(0, offset));
      bytes = larger;
    }
    return bytes!.set(chunk, offset);
  });
  if (spare && bytes!.length <= MOST_KEPT_BYTES) spare.bytes = bytes;
  const result = allocate(size);
  if (bytes) result.set(bytes.length === size ? bytes : bytes.subarray(0, size));
  return result;
}

function allocate(size: number): Bytes {
  try {
    return new Uint8Array(size);
  } catch (cause) {
    const message = "The output is too large for one array: use stream() or chunks()";
    throw new JemiError("OUT_OF_RANGE", message, { cause });
  }
}

export function checkTarget(target: unknown): void {
  if (!isBytes(target)) throw wrongType("a Uint8Array", target);
}

export function drainInto(emission: Emit, target: Uint8Array): number {
  let fits = true;
  const total = drain(emission, (chunk, offset) => {
    fits &&= offset + chunk.length <= target.length;
    if (fits) target.set(chunk, offset);
    // Counting goes on, to tell the size needed, unless there may be no end to it.
    else if (emission.hasSources && !emission.isOver) throw tooSmall(target);
  });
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
