// The option `sortKeys`.

import type { Key, Keys } from "../wasm/keys.js";
import { isKey } from "./json-rules.js";
import { Source } from "./source.js";

/** With more names than this, or any that the table of keys lacks, an order is not remembered. */
const MOST_KEPT_NAMES = 64;

/** Sorting would be most of the time, and the records under one key mostly have the same names. */
export function sortedNames(names: string[], parent: Key, keys: Keys): string[] {
  const last = parent.order;
  const isSame =
    last?.given.length === names.length && last.given.every((it, i) => it === names[i]);
  if (isSame) return last.sorted;
  const sorted = [...names].sort();
  if (names.length <= MOST_KEPT_NAMES && names.every((name) => keys.has(name)))
    parent.order = { given: names, sorted };
  return sorted;
}

/** A Map's pairs in the order of their keys' texts. If one has no text they stay as they are, and are refused in turn. */
export function sortedPairs({ value }: Source): Source {
  function open(): Iterator<unknown> {
    const pairs = [...(value as Iterable<unknown[]>)];
    if (!pairs.every((pair) => Array.isArray(pair) && isKey(pair[0]))) return pairs.values();
    const named = pairs.map(([key, member]) => [String(key), member] as const);
    return named.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)).values();
  }
  return new Source(value, false, open, true);
}
