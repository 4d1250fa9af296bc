// The records that the library makes are written with their keys in the order in which those came.
// JavaScript would put first the keys that look like an index.

import { mayBeIndex } from "../wasm/keys.js";

/** The order of each record that has such a key. Most programs never need this. */
let orders: WeakMap<object, readonly string[]> | undefined;

export function keepOrder(record: object, keys: readonly string[]): void {
  (orders ??= new WeakMap()).set(record, keys);
}

/** `Object.keys`, in the order that is kept for the record, if one is. */
export function keysOf(record: object): string[] {
  const keys = Object.keys(record);
  const order = orders?.get(record);
  if (!order) return keys;
  // The user's code may have added and deleted members.
  const added = new Set(keys);
  return [...order.filter((key) => added.delete(key)), ...added];
}

const AS_ASSIGNED = { writable: true, enumerable: true, configurable: true };

/** Makes a record, a member at a time. */
export class RecordBuilder {
  readonly record: Record<string, unknown> = {};
  /** The keys so far, once one has come that may be an index. */
  #order: string[] | undefined;

  /** Adds a member, unless the record has its key. Returns whether it did. */
  add(key: string, value: unknown): boolean {
    const { record } = this;
    if (Object.hasOwn(record, key)) return false;
    if (!this.#order && mayBeIndex(key)) keepOrder(record, (this.#order = Object.keys(record)));
    this.#order?.push(key);
    // Assigning would call the setter of `__proto__`.
    if (key in record) Object.defineProperty(record, key, { value, ...AS_ASSIGNED });
    else record[key] = value;
    return true;
  }
}
