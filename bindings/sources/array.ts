// The source for an array or a typed array. An index reads those faster than their iterators do.

import { Token } from "../../assembly/abi.js";
import { isBuiltIn } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import { isTypedArray, typedArrayClass } from "../reader/typed-arrays.js";
import { type ReadItem, type Receiver, type Source, State } from "./source.js";

export const CUT_SHORT =
  "An array lost items before it was written: pass a copy, such as its slice()";

const THIS_REALM: unknown[] = [Array.prototype.values, Uint8Array.prototype.values];

/** Keeps the short digits of a Float32Array's item. */
export const readFloat32: ReadItem = (reader, item) =>
  reader.tokens.addDouble(Token.Float32, item as number);

/** Whether a value is an array or a typed array whose iterator is the built-in one. */
export function isIndexed(value: object): value is ArrayLike<unknown> {
  if (!Array.isArray(value) && !isTypedArray(value)) return false;
  if (Object.hasOwn(value, Symbol.iterator)) return false;
  // The prototype is asked, since a proxy such as Vue's answers with an iterator of its own.
  const open = (Object.getPrototypeOf(value) as unknown[] | null)?.[Symbol.iterator];
  return THIS_REALM.includes(open) || isBuiltIn(open, "values");
}

export class ArraySource implements Source {
  readonly isAsync = false;
  readonly isCollection: boolean;
  state = State.Open;
  readonly #isFloat32: boolean;
  #index = 0;
  /** The array's length at the last pull. */
  #length = 0;

  constructor(readonly value: ArrayLike<unknown>) {
    // A typed array is often a buffer, whose items are overwritten.
    this.isCollection = Array.isArray(value);
    this.#isFloat32 = typedArrayClass(value) === "Float32Array";
  }

  pull(reader: Reader, depth: number, receiver: Receiver): void {
    const { value } = this;
    const { length } = value;
    if (length < this.#length && this.#index < this.#length) {
      this.close();
      throw reader.error("DOCUMENT_CHANGED", CUT_SHORT, depth);
    }
    this.#length = length;
    if (this.#index >= length) return this.close();
    const item = value[this.#index++];
    const isFloat32 = this.#isFloat32 && Number.isFinite(item);
    receiver.take(item, receiver.count++, isFloat32 ? readFloat32 : undefined);
  }

  close(): void {
    this.state = State.Over;
  }
}
