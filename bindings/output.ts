// The ways to take all of a document's output at once. One that fits a chunk
// needs no `Emission`. The functions for longer ones stand apart, because a
// closure would make its whole function allocate.

import type { Ref } from "./core.js";
import { Emission, begin } from "./emission.js";
import { JemiError, wrongType } from "./errors.js";
import { flagsOf, indentOf } from "./format.js";
import { tagOf } from "./plain.js";
import { decoder } from "./text.js";
import type { Bytes, OutputOptions } from "./types.js";

type Options = OutputOptions | undefined;

/** Where the last long output was gathered: it spares the next the growing, until it is collected. */
let spare: WeakRef<Bytes> | undefined;

function start(root: Ref, options: Options): number {
  return begin(root, flagsOf(options), indentOf(options));
}

function isWhole(root: Ref, first: number): boolean {
  return first >= 0 && first < root.core.bufferBytes;
}

/** Hands each chunk to `take`, as a view of the output buffer. Returns the total size. */
function drain(
  root: Ref,
  first: number,
  take: (chunk: Bytes, offset: number, emission: Emission) => unknown,
): number {
  const emission = new Emission(root, first);
  let total = 0;
  try {
    for (let size; (size = emission.next()); total += size) {
      take(root.core.output(size), total, emission);
    }
  } finally {
    emission.close(true);
  }
  return total;
}

/** The whole output, in a view that is valid until the next call. */
function gather(root: Ref, options: Options): Bytes {
  const first = start(root, options);
  return isWhole(root, first) ? root.core.output(first) : gatherChunks(root, first);
}

function gatherChunks(root: Ref, first: number): Bytes {
  let taken = spare;
  let bytes = taken?.deref() ?? new Uint8Array();
  spare = undefined; // a nested call must not share it
  const size = drain(root, first, (chunk, offset) => {
    if (offset + chunk.length > bytes.length) {
      const larger = new Uint8Array(2 * offset + chunk.length);
      larger.set(bytes);
      bytes = larger;
      taken = undefined;
    }
    bytes.set(chunk, offset);
  });
  spare = taken ?? (globalThis.WeakRef && new WeakRef(bytes));
  return bytes.subarray(0, size);
}

export function toBytes(root: Ref, options: Options): Bytes {
  return new Uint8Array(gather(root, options));
}

export function toText(root: Ref, options: Options): string {
  return decoder.decode(gather(root, options));
}

export function byteLength(root: Ref, options: Options): number {
  const first = start(root, options);
  return isWhole(root, first) ? first : drain(root, first, () => {});
}

export function emitInto(root: Ref, target: Uint8Array, options: Options): number {
  if (!(target instanceof Uint8Array) && tagOf(target) !== "[object Uint8Array]") {
    throw wrongType("a Uint8Array", target);
  }
  const first = start(root, options);
  if (!isWhole(root, first) || first > target.length) return drainInto(root, first, target);
  if (first) target.set(root.core.output(first));
  return first;
}

function drainInto(root: Ref, first: number, target: Uint8Array): number {
  const tooSmall = (needed?: number): JemiError =>
    new JemiError(
      "BUFFER_TOO_SMALL",
      `The target has ${target.length} bytes, but needs ${needed ?? "more"}: pass a larger one, or use emit()`,
      { needed },
    );
  const total = drain(root, first, (chunk, offset, emission) => {
    if (offset + chunk.length <= target.length) target.set(chunk, offset);
    // Counting goes on, to tell the size needed, unless there may be no end to it.
    else if (emission.isLazy && chunk.length === root.core.bufferBytes) throw tooSmall();
  });
  if (total > target.length) throw tooSmall(total);
  return total;
}

export function emit(root: Ref, writer: (chunk: Bytes) => unknown, options: Options): number {
  if (typeof writer !== "function") throw wrongType("a function", writer);
  const first = start(root, options);
  if (!isWhole(root, first)) return drainTo(root, first, writer, options?.borrow);
  const chunk = root.core.output(first);
  if (first) writer(options?.borrow ? chunk : chunk.slice());
  return first;
}

function drainTo(
  root: Ref,
  first: number,
  writer: (chunk: Bytes) => unknown,
  borrow: boolean | undefined,
): number {
  return drain(root, first, (chunk) => writer(borrow ? chunk : chunk.slice()));
}
