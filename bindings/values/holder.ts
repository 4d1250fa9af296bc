// What a replacer gets as `this`, for an item that came from an iterator.

import type { Replacer } from "./format.js";
import { hasMethod } from "./json-rules.js";
import type { Source } from "./source.js";

const TRIAL = Symbol("jemi-wasm");

/**
 * Calls the replacer so that `this[key]` is the item. `this` is still the container, since replacers
 * find cycles by its identity, so the item is lent to it as a hidden property for the time of the
 * call. Where that would do harm, `this` is a record of the one item.
 */
export function replaceItem(
  replacer: Replacer,
  source: Source,
  key: string,
  item: unknown,
  json: unknown,
): unknown {
  const container = source.value;
  if (!lend(source, key, item))
    return replacer.call(leadsTo(container, key, item) ? container : { [key]: item }, key, json);
  try {
    return replacer.call(container, key, json);
  } finally {
    Reflect.deleteProperty(container, key);
  }
}

function lend(source: Source, key: string, value: unknown): boolean {
  const container = source.value;
  try {
    // An index past an array's end would raise its length for good.
    if (key in container || (Array.isArray(container) && +key >= container.length)) return false;
    source.givesBack ??= givesBack(container);
    return (
      source.givesBack && Reflect.defineProperty(container, key, { value, configurable: true })
    );
  } catch {
    return false; // a proxy may refuse by throwing
  }
}

/** A proxy may ignore a delete. It then keeps this one empty property, and none of the items. */
function givesBack(container: object): boolean {
  Reflect.defineProperty(container, TRIAL, { configurable: true });
  return Reflect.deleteProperty(container, TRIAL) && !Object.hasOwn(container, TRIAL);
}

/** Whether the container has the item as it is or, where it inherits the name, by `get` as a Map does. */
function leadsTo(container: object, key: string, item: unknown): boolean {
  const own = Reflect.getOwnPropertyDescriptor(container, key);
  return own ? Object.is(own.value, item) : hasMethod(container, "get") && key in container;
}
