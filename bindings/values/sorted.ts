// The option `sortKeys`.

import { isKey } from "../reader/json-rules.js";
import { IteratorSource } from "../sources/iterator.js";
import type { Source } from "../sources/source.js";
import type { Key, Keys } from "../wasm/keys.js";

/** The most names whose order is cached. Names that are not in the key table are never cached. */
const MAX_KEPT_NAMES = 64;

/**
 * Sorts a record's names. Sorting is slow, and records under one key mostly have the same names, so
 * the last order is cached.
 */
export function sortedNames(names: string[], parent: Key, keys: Keys): string[] {
  const last = parent.order;
  const isSame =
    last?.given.length === names.length && last.given.every((it, i) => it === names[i]);
  if (isSame) return last.sorted;
  const sorted = [...names].sort();
  if (names.length <= MAX_KEPT_NAMES && names.every((name) => keys.has(name)))
    parent.order = { given: names, sorted };
  return sorted;
}

/**
 * Sorts a Map's pairs by their keys as strings. If a key is invalid they stay unsorted, so that the
 * reader reports it with its path.
 */
export function sortedPairs({ value }: Source): Source {
  function open(): Iterator<unknown> {
    const pairs = [...(value as Iterable<unknown[]>)];
    if (!pairs.every((pair) => Array.isArray(pair) && isKey(pair[0]))) return pairs.values();
    const named = pairs.map(([key, member]) => [String(key), member] as const);
    return named.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)).values();
  }
  return new IteratorSource(value, false, open, true);
}
