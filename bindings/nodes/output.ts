// The output methods of a node that finish in one call. A document that fits one chunk needs no
// `Emit`, and so allocates nothing.

import { checkFunction } from "../checks.js";
import { Emit } from "../emit/emit.js";
import { nodeFormatOf } from "../emit/options.js";
import { checkTarget, countBytes, gatherBytes, gatherText, writeInto } from "../emit/whole.js";
import type { Format } from "../reader/format.js";
import { chunksOf } from "../streams/chunks.js";
import { treeDocument } from "../streams/pausable.js";
import type { Bytes, OutputOptions } from "../types/output.js";
import { decodeText } from "../wasm/decoder.js";
import { WasmDriver } from "../wasm/driver.js";
import { type NodeBase, coreOf, handleOf } from "../wasm/node-base.js";

type Options = OutputOptions | undefined;
type Writer = (chunk: Bytes) => unknown;

function begin(root: NodeBase, format: Format): number {
  return WasmDriver.begin(coreOf(root), handleOf(root), format.flags, format.indent);
}

function isWhole(root: NodeBase, first: number): boolean {
  return first >= 0 && first < coreOf(root).bufferBytes;
}

/**
 * Makes the `Emit` for a document that needs more than one chunk. `first` is the result of `begin`.
 */
function continueEmit(root: NodeBase, first: number, format: Format): Emit {
  return new Emit(coreOf(root)).startTree(root, first, format);
}

export function toText(root: NodeBase, options: Options): string {
  const format = nodeFormatOf(options);
  const first = begin(root, format);
  if (isWhole(root, first)) return decodeText(coreOf(root).output.view(first));
  return gatherText(continueEmit(root, first, format));
}

export function toBytes(root: NodeBase, options: Options): Bytes {
  const format = nodeFormatOf(options);
  const first = begin(root, format);
  if (isWhole(root, first)) return new Uint8Array(coreOf(root).output.view(first));
  return gatherBytes(continueEmit(root, first, format));
}

export function byteLength(root: NodeBase, options: Options): number {
  const format = nodeFormatOf(options);
  const first = begin(root, format);
  return isWhole(root, first) ? first : countBytes(continueEmit(root, first, format));
}

export function emitInto(root: NodeBase, target: Uint8Array, options: Options): number {
  checkTarget(target);
  const format = nodeFormatOf(options);
  const first = begin(root, format);
  if (!isWhole(root, first) || first > target.length) {
    return writeInto(continueEmit(root, first, format), target);
  }
  coreOf(root).output.copyTo(target, 0, first);
  return first;
}

export function emit(root: NodeBase, writer: Writer, options: Options): number {
  checkFunction(writer);
  const format = nodeFormatOf(options);
  const borrow = options?.borrow ?? false;
  const first = begin(root, format);
  if (isWhole(root, first)) {
    const chunk = coreOf(root).output.view(first);
    if (first) writer(borrow ? chunk : chunk.slice());
    return first;
  }
  const chunks = chunksOf(treeDocument(root, format, first), borrow);
  let total = 0;
  try {
    for (let chunk; (chunk = chunks.next().value);) {
      total += chunk.length; // before the writer, which may transfer the chunk's buffer
      writer(chunk);
    }
  } catch (error) {
    chunks.throw(error);
  }
  return total;
}
