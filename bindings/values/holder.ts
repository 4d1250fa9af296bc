// What a replacer gets as `this`, for an item that came from an iterator.

import type { Replacer } from "./format.js";

/**
 * Calls the replacer so that `this[key]` is the item. `this` is still the container, since replacers
 * find cycles by its identity, so the item is lent to it as a hidden property for the time of the
 * call. A container that is frozen, or has that property for something else, gets a stand-in.
 */
export function replaceItem(
  replacer: Replacer,
  container: object,
  key: string,
  item: unknown,
  json: unknown,
): unknown {
  if (!lend(container, key, item)) {
    const hasItem = Object.is(Reflect.getOwnPropertyDescriptor(container, key)?.value, item);
    return replacer.call(hasItem ? container : { [key]: item }, key, json);
  }
  try {
    return replacer.call(container, key, json);
  } finally {
    Reflect.deleteProperty(container, key);
  }
}

function lend(container: object, key: string, value: unknown): boolean {
  try {
    return (
      !Object.hasOwn(container, key) &&
      Reflect.defineProperty(container, key, { value, configurable: true })
    );
  } catch {
    return false; // a proxy may refuse by throwing
  }
}
