// A node's output in one call. A document that fits a chunk needs no `Emit`, and
// allocates nothing. Closures stand apart, since one makes its whole function allocate.

import { checkFunction } from "../checks.js";
import type { Bytes, OutputOptions } from "../types/output.js";
import type { NodeRef } from "../wasm/core.js";
import { decodeText } from "../wasm/text.js";
import { Emit, begin } from "./emit.js";
import { flagsOf, formatWith, indentOf } from "./format.js";
import { checkTarget, drain, drainInto, gatherBytes, gatherText } from "./whole.js";

type Options = OutputOptions | undefined;
type Writer = (chunk: Bytes) => unknown;

function isWhole(root: NodeRef, first: number): boolean {
  return first >= 0 && first < root.core.bufferBytes;
}

/** The rest of an emit that `begin` has answered with `first`. */
function rest(root: NodeRef, first: number, flags: number, mayPause = false): Emit {
  return new Emit(root.core, formatWith(flags, ""), mayPause).followTree(root, first);
}

export function toText(root: NodeRef, options: Options): string {
  const flags = flagsOf(options);
  const first = begin(root, flags, indentOf(options));
  if (isWhole(root, first)) return decodeText(root.core.output.of(first));
  return gatherText(rest(root, first, flags));
}

export function toBytes(root: NodeRef, options: Options): Bytes {
  const flags = flagsOf(options);
  const first = begin(root, flags, indentOf(options));
  if (isWhole(root, first)) return new Uint8Array(root.core.output.of(first));
  return gatherBytes(rest(root, first, flags));
}

export function byteLength(root: NodeRef, options: Options): number {
  const flags = flagsOf(options);
  const first = begin(root, flags, indentOf(options));
  return isWhole(root, first) ? first : drain(rest(root, first, flags), () => {});
}

export function emitInto(root: NodeRef, target: Uint8Array, options: Options): number {
  checkTarget(target);
  const flags = flagsOf(options);
  const first = begin(root, flags, indentOf(options));
  if (!isWhole(root, first) || first > target.length)
    return drainInto(rest(root, first, flags), target);
  if (first) root.core.output.copyTo(target, first);
  return first;
}

export function emit(root: NodeRef, writer: Writer, options: Options): number {
  checkFunction(writer);
  const flags = flagsOf(options);
  const borrow = options?.borrow ?? false;
  const first = begin(root, flags, indentOf(options));
  if (!isWhole(root, first)) return drainTo(rest(root, first, flags, true), writer, borrow);
  const chunk = root.core.output.of(first);
  if (first) writer(borrow ? chunk : chunk.slice());
  return first;
}

function drainTo(emission: Emit, writer: Writer, borrow: boolean): number {
  return drain(emission, (chunk) => writer(borrow ? chunk : chunk.slice()));
}
