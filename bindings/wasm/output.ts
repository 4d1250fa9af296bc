// Views of the output buffer. They are cached, since making a view allocates.

import { OUTPUT } from "../../assembly/abi.js";
import type { Bytes } from "../types/output.js";

/** Each size below this has a view of its own. */
const SMALL_SIZES = 1024;
/**
 * For a larger size, `copyTo` rounds down to this many significant bits, and copies the rest byte
 * by byte. That bounds the number of views.
 */
const SIZE_BITS = 7;
/**
 * The most large views that are cached. It is enough for every rounded size up to the largest
 * buffer.
 */
const MAX_LARGE_VIEWS = 1024;

export class Output {
  readonly #bytes: Bytes;
  readonly #small: (Bytes | undefined)[] = Array<undefined>(SMALL_SIZES);
  readonly #large = new Map<number, Bytes>();

  constructor(bytes: Bytes) {
    this.#bytes = bytes;
  }

  /** The first `size` bytes of the output. */
  view(size: number): Bytes {
    if (size < SMALL_SIZES) return (this.#small[size] ??= this.#make(size));
    let view = this.#large.get(size);
    if (!view) {
      if (this.#large.size > MAX_LARGE_VIEWS) this.#large.clear();
      this.#large.set(size, (view = this.#make(size)));
    }
    return view;
  }

  /** Copies the output. Once its views are cached, this allocates nothing, whatever the size. */
  copyTo(target: Uint8Array, offset: number, size: number): void {
    const looseBits = size < SMALL_SIZES ? 0 : 32 - Math.clz32(size) - SIZE_BITS;
    const rounded = (size >> looseBits) << looseBits;
    // Use the built-in `set`, since a subclass's own would be handed a view of the pool.
    if (rounded) Uint8Array.prototype.set.call(target, this.view(rounded), offset);
    for (let i = rounded; i < size; i++) target[offset + i] = this.#bytes[OUTPUT + i]!;
  }

  #make(size: number): Bytes {
    return this.#bytes.subarray(OUTPUT, OUTPUT + size);
  }
}
