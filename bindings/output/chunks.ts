// Output as an iterator. It is no generator function, since one of those can be closed
// neither before its first step nor from inside a source.

import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import type { Closing } from "../values/source.js";
import type { Emit } from "./emit.js";
import { type Pending, abandon } from "./pausable.js";

type Step = IteratorResult<Bytes, void>;

class Chunks {
  #pending: Pending | undefined;
  #emission: Emit | undefined;
  readonly #borrow: boolean;

  constructor(pending: Pending, borrow: boolean) {
    this.#pending = pending;
    this.#borrow = borrow;
  }

  next(): Step {
    if (this.#emission?.isReading) {
      throw new JemiError("CYCLE", "A source asks its own emit for a chunk");
    }
    let chunk;
    try {
      this.#emission ??= this.#pending?.start();
      this.#pending = undefined;
      chunk = this.#emission?.next();
    } catch (error) {
      this.#close(error);
      throw error;
    }
    if (!chunk) return { done: true, value: undefined };
    return { done: false, value: this.#borrow ? chunk : chunk.slice() };
  }

  return(value?: undefined): Step {
    const errors = this.#close(undefined)?.errors;
    if (errors?.length) throw errors[0];
    return { done: true, value };
  }

  throw(error: unknown): Step {
    this.#close(error);
    throw error;
  }

  #close(reason: unknown): Closing | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    return pending ? abandon(pending, reason, false) : this.#emission?.close(reason);
  }
}

// What every built-in iterator inherits: `Symbol.iterator` and, where the host has them, the helpers.
Object.setPrototypeOf(Chunks.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

export function chunksOf(pending: Pending, borrow = false): Generator<Bytes, void, undefined> {
  return new Chunks(pending, borrow) as unknown as Generator<Bytes, void, undefined>;
}
