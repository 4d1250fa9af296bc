// Output into AssemblyScript's managed types. Only a program that asks for a string links an
// allocator.

import { Status } from "../abi";
import { Node } from "../pool/node";
import { Chunks } from "./chunks";
import { readString } from "./text";

export let toStringStatus = Status.Ok;


@inline
export function addressOf<T>(target: T): usize {
  if (target instanceof Uint8Array) return target.dataStart;
  else return changetype<usize>(target);
}


@inline
export function byteLengthOf<T>(target: T): usize {
  if (target instanceof Uint8Array || target instanceof ArrayBuffer) return target.byteLength;
  else if (target instanceof StaticArray<u8>) return target.length;
  else return ERROR("Expected a Uint8Array, a StaticArray<u8> or an ArrayBuffer");
}

/**
 * Collects the output in one pass, without measuring it first, since an `each` may not give the
 * same items twice.
 */
export function drainToString(chunks: Chunks): string {
  let capacity: usize = 256;
  let bytes = heap.alloc(capacity);
  let total: usize = 0;
  let size: i32;
  while ((size = chunks.next()) > 0) {
    if (total + size > capacity) {
      capacity = 2 * total + size;
      bytes = heap.realloc(bytes, capacity);
    }
    memory.copy(bytes + total, chunks.address, size);
    total += size;
  }
  toStringStatus = size;
  return takeString(bytes, size < 0 ? 0 : total);
}

export function stringOf(node: Node): string {
  const bytes = heap.alloc(node.size); // unescaping only makes the text shorter
  return takeString(bytes, readString(node, bytes, node.size));
}

function takeString(bytes: usize, size: usize): string {
  const text = String.UTF8.decodeUnsafe(bytes, size);
  heap.free(bytes);
  return text;
}
