// Output as an iterator. It is a class and not a generator function, since a generator cannot be
// closed before its first step, or from inside one of its sources.

import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import { type Document, Pausable } from "./pausable.js";

type Step = IteratorResult<Bytes, void>;

class Chunks {
  readonly #pausable: Pausable;
  readonly #borrow: boolean;

  constructor(document: Document, borrow: boolean) {
    this.#pausable = new Pausable(document);
    this.#borrow = borrow;
  }

  next(): Step {
    const pausable = this.#pausable;
    if (pausable.emit.isReading)
      throw new JemiError("CYCLE", "A source asks its own emit for a chunk");
    let chunk = pausable.next();
    while (chunk?.length === 0) chunk = pausable.next();
    if (chunk) return { done: false, value: this.#borrow ? chunk : chunk.slice() };
    return pausable.failure ? this.throw(pausable.failure.error) : { done: true, value: undefined };
  }

  return(value?: undefined): Step {
    this.#pausable.cancel(undefined)?.throwIfFailed();
    return { done: true, value };
  }

  throw(error: unknown): Step {
    this.#pausable.cancel(error);
    throw error;
  }
}

// Inherit from the built-in iterator prototype, for `Symbol.iterator` and the host's iterator
// helpers.
Object.setPrototypeOf(Chunks.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

export function chunksOf(document: Document, borrow = false): Generator<Bytes, void, undefined> {
  return new Chunks(document, borrow) as unknown as Generator<Bytes, void, undefined>;
}
