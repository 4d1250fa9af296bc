// What JSON.stringify makes of one JavaScript value.

export type TypedArray = Float64Array | Float32Array | BigInt64Array | BigUint64Array;

/** Names a built-in class, also for a value from another realm. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

export function isIterable(value: object): value is Iterable<unknown> {
  return typeof (value as Partial<Iterable<unknown>>)[Symbol.iterator] === "function";
}

export function isAsyncIterable(value: object): value is AsyncIterable<unknown> {
  return typeof (value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator] === "function";
}

export function isMap(value: object): boolean {
  return value instanceof Map || tagOf(value) === "[object Map]";
}

/** For an iterable: a DataView is none. Integer arrays pass too, and are read like doubles. */
export function isTypedArray(iterable: object): iterable is TypedArray {
  return ArrayBuffer.isView(iterable);
}

export function isFloat32Array(items: TypedArray): boolean {
  return items[Symbol.toStringTag] === "Float32Array";
}

const nativeJson: { isRawJSON?(value: unknown): boolean } & JSON = JSON;

export function isRawJson(value: object, keys: string[]): value is { rawJSON: string } {
  return keys[0] === "rawJSON" && !!nativeJson.isRawJSON?.(value);
}

/** Applies `toJSON` and unboxes. Gives undefined for what JSON leaves out. */
export function jsonValue(value: unknown, key: string | number): unknown {
  if (typeof value !== "object") {
    const isPlain =
      typeof value === "number" || typeof value === "string" || typeof value === "boolean";
    return isPlain ? value : convert(value, key);
  }
  // The common cases. Arrays have their own look at `toJSON`, which the engine can then predict.
  const object = value as Convertible | null;
  if (!object) return null;
  const isPlain = Array.isArray(value)
    ? !object.toJSON
    : object.constructor === Object && !object.toJSON;
  return isPlain ? value : convert(value, key);
}

interface Convertible {
  toJSON?: unknown;
}

function convert(value: unknown, key: string | number): unknown {
  const toJSON = (value as Convertible | undefined)?.toJSON;
  if (typeof toJSON === "function") value = toJSON.call(value, String(key));
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  switch (typeof value === "object" && tagOf(value)) {
    case "[object Number]":
      return Number(value);
    case "[object String]":
      return String(value);
    case "[object Boolean]":
    case "[object BigInt]":
      return (value as object).valueOf();
  }
  return value;
}
