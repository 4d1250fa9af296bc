// The holder that a replacer gets as `this`, for an item that came from an iterator.

import type { Format } from "../reader/format.js";
import { hasMethod, probe } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import type { Source } from "../sources/source.js";
import { callReplacer } from "./raw.js";

const TRIAL = Symbol("jemi-wasm");

/** Returns the holder for a source's items, if there is a replacer to need one. */
export function holderOf(reader: Reader, source: Source): ItemHolder | undefined {
  return reader.format.replacer && new ItemHolder(source);
}

export class ItemHolder {
  readonly #source: Source;
  /** Whether the container lets a property be deleted again, once that has been tested. */
  #honorsDelete: boolean | undefined;

  constructor(source: Source) {
    this.#source = source;
  }

  /**
   * Calls the replacer so that `this[key]` is the item. `this` is still the container, since
   * replacers find cycles by its identity. So the item is "lent" to it, as a non-enumerable property
   * for the duration of the call. If the container cannot take that property, `this` is a stand-in.
   */
  replace(format: Format, key: string, item: unknown, json: unknown): unknown {
    const container = this.#source.value;
    if (alreadyServesItem(container, key, item)) return callReplacer(format, container, key, json);
    if (!this.#lend(container, key, item))
      return callReplacer(format, standInFor(container, key, item), key, json);
    try {
      return callReplacer(format, container, key, json);
    } finally {
      Reflect.deleteProperty(container, key);
    }
  }

  /** Defines the item as a property of the container, and returns whether that worked. */
  #lend(container: object, key: string, value: unknown): boolean {
    try {
      // Defining an index past an array's end would raise its length permanently.
      const isPastEnd = Array.isArray(container) && +key >= container.length;
      if (isPastEnd || Object.hasOwn(container, key)) return false;
      this.#honorsDelete ??= honorsDelete(container);
      if (!this.#honorsDelete) return false;

      const isInherited = key in container;
      if (!Reflect.defineProperty(container, key, { value, configurable: true })) return false;
      // A proxy may answer for an inherited name itself, as Vue's does for a Map's `size`.
      if (!isInherited || Object.is(probe(container, key), value)) return true;
      Reflect.deleteProperty(container, key);
      return false;
    } catch {
      return false; // a proxy may refuse by throwing
    }
  }
}

/**
 * Whether the container already has the item under this key, or the key would hide its `get`
 * method.
 */
function alreadyServesItem(container: object, key: string, item: unknown): boolean {
  const own = Reflect.getOwnPropertyDescriptor(container, key);
  return own ? Object.is(own.value, item) : key === "get" && hasMethod(container, "get");
}

/**
 * Tests whether a property can be deleted again. A proxy that ignores deletes keeps this one empty
 * property, and no item.
 */
function honorsDelete(container: object): boolean {
  Reflect.defineProperty(container, TRIAL, { configurable: true });
  return Reflect.deleteProperty(container, TRIAL) && !Object.hasOwn(container, TRIAL);
}

/**
 * Makes a record of the one item. It inherits the container's `get`, so that `this.get(key)` works
 * too.
 */
function standInFor(container: object, key: string, item: unknown): object {
  const get = probe(container, "get");
  if (typeof get !== "function") return { [key]: item };
  return { __proto__: { get: get.bind(container) }, [key]: item };
}
