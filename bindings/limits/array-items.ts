// Iterates over an array for `batches`, whose loop may remove the items that it has sent. An
// array's own iterator goes by index, and would then skip as many items. So the items are read from
// a copy.

import { ArraySource } from "../sources/array.js";
import { IteratorSource } from "../sources/iterator.js";
import { sourceOf } from "../sources/open.js";
import type { Source } from "../sources/source.js";

/**
 * The least number of items that are compared, to tell an array that has only grown from one that
 * has shifted.
 */
const MIN_COMPARED = 1024;

/** Like `sourceOf`, but the source for an ordinary array reads a copy. */
export function safeFromRemoval(value: unknown, prefersAsync: boolean): Source | undefined {
  const source = sourceOf(value, prefersAsync);
  if (!(source instanceof ArraySource) || !Array.isArray(value)) return source;
  return new IteratorSource(value, false, () => new ArrayItems(value), true);
}

class ArrayItems implements Iterator<unknown> {
  readonly #array: unknown[];
  #copy: unknown[] | undefined;
  #index = 0;
  /** The copy's items before this index have been compared with the array's. */
  #compared = 0;

  constructor(array: unknown[]) {
    this.#array = array;
  }

  next(): IteratorResult<unknown> {
    const copy = (this.#copy ??= Array.from(this.#array));
    const done = this.#index === copy.length && !this.#copyAdditions(copy);
    return { done, value: done ? undefined : copy[this.#index++] };
  }

  /**
   * Extends the copy if the array has only grown. After a removal, what was added stays in the
   * array.
   */
  #copyAdditions(copy: unknown[]): boolean {
    const array = this.#array;
    const { length } = array;
    if (!(length > copy.length)) return false;
    // Comparing the whole array each time would be quadratic if it keeps growing.
    const from = Math.max(Math.min(this.#compared, copy.length - MIN_COMPARED), 0);
    for (let index = from; index < copy.length; index++) {
      if (!Object.is(array[index], copy[index])) return false;
    }
    this.#compared = copy.length;
    while (copy.length < length) copy.push(array[copy.length]);
    return true;
  }
}
