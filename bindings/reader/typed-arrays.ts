// Inspects typed arrays through the built-in getters alone. A subclass may redefine any member, and
// even `subarray` calls its constructor.

import { Token } from "../../assembly/abi.js";
import { tagOf, toLength } from "./json-rules.js";

export type TypedArray = Float64Array | Float32Array | BigInt64Array | BigUint64Array;
type AnyItems = TypedArray | Uint8Array;

const BUILT_IN = Object.getPrototypeOf(Uint8Array.prototype) as Uint8Array;

function getterOf<Result>(name: PropertyKey): (this: unknown) => Result {
  return Object.getOwnPropertyDescriptor(BUILT_IN, name)!.get!;
}

const className = /* @__PURE__ */ getterOf<string | undefined>(Symbol.toStringTag);
const length = /* @__PURE__ */ getterOf<number>("length");

export const DETACHED = "The typed array was detached or cut short";

/** The built-in class of a typed array; undefined for anything else. */
export function typedArrayClass(value: unknown): string | undefined {
  return className.call(value);
}

/** Whether a value is any typed array. The small integer types are read as doubles. */
export function isTypedArray(value: unknown): value is TypedArray {
  return typedArrayClass(value) !== undefined;
}

/** The built-in class of a typed array, in this realm. */
export function classOf(items: AnyItems): Uint8ArrayConstructor {
  return Reflect.get(globalThis, typedArrayClass(items)!) as Uint8ArrayConstructor;
}

/** The type of the tokens for a typed array's items. */
export function tokenTypeOf(items: TypedArray): Token {
  const name = typedArrayClass(items);
  if (name === "BigInt64Array") return Token.Signed;
  if (name === "BigUint64Array") return Token.Unsigned;
  return name === "Float32Array" ? Token.Float32 : Token.Float;
}

export function isBytes(value: unknown): value is Uint8Array {
  return typedArrayClass(value) === "Uint8Array";
}

/**
 * Whether a value is a Uint8Array or a DataView, or has the tag of an ArrayBuffer or a
 * SharedArrayBuffer.
 */
export function isBinary(value: unknown): boolean {
  if (ArrayBuffer.isView(value)) return (typedArrayClass(value) ?? "Uint8Array") === "Uint8Array";
  const tag = tagOf(value);
  return tag === "[object ArrayBuffer]" || tag === "[object SharedArrayBuffer]";
}

/**
 * Returns a byte view of a value that `isBinary`. Returns undefined for any other, or for a
 * detached buffer.
 */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (isTypedArray(value)) return isBytes(value) ? value : undefined;
  try {
    const view = ArrayBuffer.isView(value) ? value : new DataView(value as ArrayBuffer);
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  } catch {
    return undefined;
  }
}

export function trueLength(items: AnyItems): number {
  return length.call(items);
}

/**
 * The number of items to write. A subclass may report a shorter length than the real one, but not a
 * longer one.
 */
export function countOf(items: AnyItems): number {
  return Math.min(toLength(items.length), trueLength(items));
}

/** Whether the array still has `count` items, and has not been detached or shrunk. */
export function stillHolds(items: AnyItems, count: number): boolean {
  if (count) return trueLength(items) >= count;
  try {
    BUILT_IN.keys.call(items); // throws if it is detached
    return true;
  } catch {
    return false;
  }
}

/**
 * Like `subarray`, but it runs no subclass's constructor. For the whole range it returns the array
 * itself.
 */
export function viewOf<Items extends AnyItems>(items: Items, from: number, count: number): Items {
  return count === trueLength(items) ? items : plainViewOf(items, from, count);
}

/** Like `viewOf`, but the result is always of the built-in class, so its members can be trusted. */
export function plainViewOf<Items extends AnyItems>(
  items: Items,
  from: number,
  count: number,
): Items {
  const Class = classOf(items);
  const start = Reflect.get(BUILT_IN, "byteOffset", items) + from * Class.BYTES_PER_ELEMENT;
  return new Class(Reflect.get(BUILT_IN, "buffer", items), start, count) as Items;
}
