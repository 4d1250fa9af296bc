// An array's items for `batches`, whose loop may remove what it has sent. An array's own iterator
// goes by index, and would skip as many items as were removed. So the items are read from a copy.

import { Source } from "../values/source.js";

/** How many items, at least, are compared to tell an array that has only grown from one that has shifted. */
const LEAST_COMPARED = 1024;

/** The source itself or, if it reads an array by index, one that reads a copy. */
export function safeFromRemoval(source: Source): Source {
  const { value, isAsync, isFinite } = source;
  if (isAsync || !Array.isArray(value) || !hasBuiltInIterator(value)) return source;
  return new Source(value, false, () => new ArrayItems(value), isFinite);
}

/** In every realm, the built-in iterator is the same function as `values`. */
function hasBuiltInIterator(array: unknown[]): boolean {
  const prototype = Object.getPrototypeOf(array) as unknown[] | null;
  return (
    !Object.hasOwn(array, Symbol.iterator) && prototype?.[Symbol.iterator] === prototype?.values
  );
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

  /** Extends the copy if the array has only grown. After a removal, what was added stays in the array. */
  #copyAdditions(copy: unknown[]): boolean {
    const array = this.#array;
    const { length } = array;
    if (!(length > copy.length)) return false;
    // Comparing all of it each time would be quadratic for an array that keeps growing.
    const from = Math.max(Math.min(this.#compared, copy.length - LEAST_COMPARED), 0);
    for (let index = from; index < copy.length; index++) {
      if (!Object.is(array[index], copy[index])) return false;
    }
    this.#compared = copy.length;
    while (copy.length < length) copy.push(array[copy.length]);
    return true;
  }
}
