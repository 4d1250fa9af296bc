// JSON.stringify's rules for one JavaScript value. No getter runs here that it would not run. A tag
// or a prototype can be faked, so each is confirmed before it is relied on.

import { wrongType } from "../errors.js";

/** A member's key, or an item's index. */
export type Name = string | number;

/**
 * Whether this is Firefox's engine. There, an `instanceof` that has met a proxy stays slow for
 * every value, and comparing the prototype does not. In V8 it is the comparison that costs more.
 */
const IS_SPIDERMONKEY = "InternalError" in globalThis;

/** Throws if JSON has no text for a root value. */
export function checkWritable(value: unknown): unknown {
  if (isOmitted(value)) throw wrongType("a JSON value or an iterable", value, { path: "$" });
  return value;
}

export function isOmitted(value: unknown): boolean {
  return value === undefined || typeof value === "function" || typeof value === "symbol";
}

/** Whether a key of a Map, or of a pair, can be turned into a string. */
export function isKey(key: unknown): boolean {
  return ["string", "number", "bigint", "boolean"].includes(typeof key);
}

export function mayHaveToJson(value: unknown): boolean {
  if (typeof value === "object") return value !== null;
  return typeof value === "function" || typeof value === "bigint";
}

export function toJsonOf(value: unknown): unknown {
  return mayHaveToJson(value) ? (value as { toJSON?: unknown }).toJSON : undefined;
}

/**
 * Reads a property that JSON.stringify does not look for. A proxy may throw on a key that it does
 * not know, which is taken to mean that there is no such property.
 */
export function probe(value: object, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown>)[key];
  } catch {
    return undefined;
  }
}

export function hasMethod(value: object, name: string): boolean {
  return typeof probe(value, name) === "function";
}

export function isThenable(value: object): value is PromiseLike<unknown> {
  try {
    // `probe` would be slow here, since its one property access is shared by many keys.
    return typeof (value as Partial<PromiseLike<unknown>>).then === "function";
  } catch {
    return false;
  }
}

/** Whether a function is the engine's own of this name, in any realm. */
export function isBuiltIn(method: unknown, name: string): boolean {
  const source = typeof method === "function" ? Function.prototype.toString.call(method) : "";
  return source.replace(/\s/g, "") === `function${name}(){[nativecode]}`;
}

/** Names a built-in class, also for a value from another realm. */
export function tagOf(value: unknown): string {
  try {
    return Object.prototype.toString.call(value);
  } catch {
    return "[object Object]";
  }
}

/**
 * Returns false if an object may be a boxed primitive or raw JSON. Those of other realms are
 * recognized by their tags.
 */
export function isOrdinary(value: object): boolean {
  if (IS_SPIDERMONKEY && Object.getPrototypeOf(value) === Object.prototype) return true;
  if (!(value instanceof Object)) return tagOf(value) === "[object Object]" && !isRawJson(value);
  return !(
    value instanceof Number ||
    value instanceof String ||
    value instanceof Boolean ||
    value instanceof BigInt
  );
}

/** The primitive that JSON writes for a boxed value, or else the value. */
export function unbox(value: object): unknown {
  if (isOrdinary(value) || isRawJson(value) || ArrayBuffer.isView(value)) return value;
  if (contentOf(Number, value) !== undefined) return +(value as unknown as number);
  if (contentOf(String, value) !== undefined) return `${value as unknown as string}`;
  return contentOf(Boolean, value) ?? contentOf(BigInt, value) ?? value;
}

export function isBoxedKey(value: object): boolean {
  return (contentOf(String, value) ?? contentOf(Number, value)) !== undefined;
}

/**
 * Returns the primitive in a box of this class, or undefined. The built-in `valueOf` accepts only
 * real boxes, whatever their tag.
 */
function contentOf(Box: { prototype: { valueOf(): unknown } }, value: object): unknown {
  try {
    return Box.prototype.valueOf.call(value);
  } catch {
    return undefined;
  }
}

export function isMap(iterable: object): boolean {
  return iterable instanceof Map || tagOf(iterable) === "[object Map]";
}

export function isRawJson(value: object): value is { rawJSON: string } {
  const json = JSON as { isRawJSON?(value: unknown): boolean };
  // Raw JSON has no prototype.
  return !(value instanceof Object) && json.isRawJSON?.(value) === true;
}

/** ECMA-262's ToLength. A proxy of an array may return anything as its `length`. */
export function toLength(length: number): number {
  if (typeof length === "number" && length >>> 0 === length) return length;
  return Math.min(Math.max(Math.trunc(+length) || 0, 0), Number.MAX_SAFE_INTEGER);
}
