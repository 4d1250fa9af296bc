// The lazy nodes of `pool.samples` and `pool.samplesAt`, which stand for an array of numbers in the
// program's own memory. Such a node stores the array's address in `text`, its `Shape` and the most items to write
// in `size`, and the item type in `format`.

import { Kind, Status, Token } from "../abi";
import { setIntegerWidth } from "../emit/values";
import { useFloats, useTokens } from "../features";
import { Node } from "../pool/node";
import { nodeInSlot } from "../pool/slots";
import { isInMemory } from "./memory";
import { handOut, newNode } from "./new-nodes";
import { recordStatus } from "./status";

/** The array's class. */
const enum Shape {
  /** Numbers in plain memory, which have no length of their own. */
  Plain,
  Static,
  Typed,
  Growable,
}

/** The bits of a node's `size` that hold its `Shape`. No array is too long for the other 30. */
const SHAPE_BITS = 2;
const SHAPE_MASK = (1 << SHAPE_BITS) - 1;
const MAX_COUNT = -1 >>> SHAPE_BITS;

/** The count that stands for all of an array's items, however it grows. No `i32` is equal to it. */
@inline
export const ALL_ITEMS = i64.MAX_VALUE;

// An item type is the base-2 logarithm of the item's size, plus SIGNED or FLOAT.
const SIZE_BITS = 3;
const SIGNED = 4;
const FLOAT = 8;

/** The `format` of a lazy node of `each`. It is no item type. */
export const EACH_FORMAT = SIGNED | FLOAT;

/** The value of ASC_RUNTIME for the stub, which has no collector. */
const STUB_RUNTIME = 0;

/**
 * The arrays that nodes refer to. The collector does not scan the pool, so this list keeps them
 * alive.
 */
let keptArrays: Array<Object> | null = null;
let keptLimit = 16;

export function makeSamples<T>(items: T, count: i64): i32 {
  if (!isArrayLike<T>() || isString<T>())
    ERROR("Expected a typed array, a StaticArray or an Array");
  if (count != ALL_ITEMS && <u64>count > <u64>items.length) recordStatus(Status.OutOfRange);
  const shape = isArray<T>()
    ? Shape.Growable
    : items instanceof StaticArray
      ? Shape.Static
      : Shape.Typed;
  const node = newSamples<valueof<T>>(changetype<usize>(items), shape, count);
  if (node && ASC_RUNTIME != STUB_RUNTIME) keep(changetype<Object>(items));
  return handOut(node);
}

export function makeSamplesAt<T>(address: usize, count: i64): i32 {
  const isCount = <u64>count <= <u64>MAX_COUNT && count * sizeof<T>() <= <i64>usize.MAX_VALUE;
  if (!isCount || !isInMemory(address, <usize>count * sizeof<T>())) recordStatus(Status.OutOfRange);
  return handOut(newSamples<T>(address, Shape.Plain, count));
}


@inline
function newSamples<T>(address: usize, shape: Shape, count: i64): Node {
  if (isBoolean<T>() || isReference<T>() || isVector<T>()) ERROR("Expected an array of numbers");
  useTokens();
  if (isFloat<T>()) useFloats();
  const format = (<i32>alignof<T>()) | (isFloat<T>() ? FLOAT : isSigned<T>() ? SIGNED : 0);
  const node = newNode(Kind.Lazy, 0, format);
  if (!node) return node;
  node.text = address;
  node.size = shape | ((<u32>count) << SHAPE_BITS);
  return node;
}

/** Releases every array. Call it when every node is freed. */
@inline
export function forgetSamples(): void {
  keptArrays = null;
  keptLimit = 16;
}

/**
 * Adds an array to the list. Whenever the list has doubled, the arrays that no slot refers to are
 * dropped.
 */
function keep(items: Object): void {
  if (!keptArrays) keptArrays = new Array<Object>();
  const kept = keptArrays!;
  if (kept.includes(items)) return;
  if (kept.length >= keptLimit) {
    for (let index = kept.length - 1; index >= 0; index--) {
      if (isReferenced(changetype<usize>(kept[index]))) continue;
      kept[index] = kept[kept.length - 1];
      kept.pop();
    }
    keptLimit = 2 * kept.length + 16;
  }
  kept.push(items);
}

function isReferenced(address: usize): bool {
  for (let slot = 1; nodeInSlot(slot); slot++) {
    if (nodeInSlot(slot).tag == Kind.Lazy && nodeInSlot(slot).text == address) return true;
  }
  return false;
}

/** Whether a lazy node is one of `samples`, and not of `each`. */
@inline
export function isSamples(node: Node): bool {
  return node.format != EACH_FORMAT;
}

export function tokenTypeOf(node: Node): Token {
  if (node.format & FLOAT)
    return (node.format & SIZE_BITS) == alignof<f32>() ? Token.Float32 : Token.Float;
  return node.format & SIGNED ? Token.Signed : Token.Unsigned;
}

/**
 * Copies up to `maxCount` items from `index` on to `cells`, widened to 8 bytes as in a token.
 * Returns how many. It also tells the emitter how wide they were.
 */
export function loadSamples(node: Node, index: i32, cells: usize, maxCount: i32): i32 {
  const array = node.text;
  const sizeLog = node.format & SIZE_BITS;
  setIntegerWidth(sizeLog == alignof<i64>());
  // Cast the array to one of bytes with the same shape, to find where its items are now.
  const shape = node.size & SHAPE_MASK;
  let start = array;
  let length = MAX_COUNT;
  if (shape == Shape.Static) {
    length = changetype<StaticArray<u8>>(array).length >> sizeLog;
  } else if (shape == Shape.Typed) {
    start = changetype<Uint8Array>(array).dataStart;
    length = changetype<Uint8Array>(array).length >> sizeLog;
  } else if (shape == Shape.Growable) {
    start = changetype<Array<u8>>(array).dataStart;
    length = changetype<Array<u8>>(array).length;
  }
  length = min<i32>(length, node.size >> SHAPE_BITS);
  const count = max(min(length - index, maxCount), 0);
  for (let i = 0; i < count; i++) {
    store<u64>(cells + 8 * i, widen(start + ((<usize>(index + i)) << sizeLog), node.format));
  }
  return count;
}


@inline
function widen(item: usize, format: i32): u64 {
  const sizeLog = format & SIZE_BITS;
  if (sizeLog == alignof<u64>()) return load<u64>(item);
  if (format & FLOAT) return reinterpret<u64>(<f64>load<f32>(item));
  if (sizeLog == alignof<u32>())
    return format & SIGNED ? <i64>load<i32>(item) : <i64>load<u32>(item);
  if (sizeLog == alignof<u16>())
    return format & SIGNED ? <i64>load<i16>(item) : <i64>load<u16>(item);
  return format & SIGNED ? <i64>load<i8>(item) : <i64>load<u8>(item);
}
