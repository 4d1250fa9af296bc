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

/** For an iterable: a DataView is none. Integer arrays pass too, and are read like doubles. */
export function isTypedArray(iterable: object): iterable is TypedArray {
  return ArrayBuffer.isView(iterable);
}

export function isFloat32Array(items: TypedArray): boolean {
  return items[Symbol.toStringTag] === "Float32Array";
}

const nativeJson: { isRawJSON?(value: unknown): boolean } & JSON = JSON;

export function isRawJson(value: object): value is { rawJSON: string } {
  return "rawJSON" in value && !!nativeJson.isRawJSON?.(value);
}

/** Applies `toJSON` and unboxes. Gives undefined for what JSON leaves out. */
export function jsonValue(value: unknown, key: string | number): unknown {
  if (typeof value === "number" || typeof value === "string") return value;
  if (typeof value === "boolean" || value === null || value === undefined) return value;
  if (typeof value === "symbol") return undefined;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === "function") value = toJSON.call(value, String(key));
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  if (typeof value !== "object" || !value || Array.isArray(value)) return value;
  return value.constructor === Object ? value : unbox(value);
}

function unbox(value: object): unknown {
  switch (tagOf(value)) {
    case "[object Number]":
      return Number(value);
    case "[object String]":
      return String(value as unknown);
    case "[object Boolean]":
    case "[object BigInt]":
      return value.valueOf();
  }
  return value;
}
