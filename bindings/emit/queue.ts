// A queue of finished output that waits for its consumer. reader/pace.ts bounds its size.

import type { Output } from "../reader/pace.js";
import type { Bytes } from "../types/output.js";

export const NOTHING: Bytes = new Uint8Array();

export class Queue implements Output {
  added = 0;
  #bytes = NOTHING;
  #start = 0;
  #end = 0;

  get size(): number {
    return this.#end - this.#start;
  }

  get isEmpty(): boolean {
    return this.#start === this.#end;
  }

  add(chunk: Bytes): void {
    // Compact once more has been taken than remains, so that the cost for each byte stays constant.
    if (this.#start > this.size) this.#moveTo(this.#bytes);
    if (this.#end + chunk.length > this.#bytes.length)
      this.#moveTo(new Uint8Array(2 * this.size + chunk.length));
    this.#bytes.set(chunk, this.#end);
    this.#end += chunk.length;
    this.added += chunk.length;
  }

  /**
   * Removes up to `maxSize` bytes, if there are any. The view is valid until the next `add`. An empty
   * queue lets go of its room if that is over `keptRoom`.
   */
  take(maxSize: number, keptRoom = maxSize): Bytes | undefined {
    if (this.isEmpty) return undefined;
    const chunk = this.#bytes.subarray(this.#start, Math.min(this.#start + maxSize, this.#end));
    this.#start += chunk.length;
    if (this.isEmpty) this.#start = this.#end = 0;
    if (this.isEmpty && this.#bytes.length > keptRoom) this.clear();
    return chunk;
  }

  /** Removes the last `count` bytes, or as many of them as are still in the queue. */
  dropLast(count: number): void {
    const dropped = Math.min(count, this.size);
    this.#end -= dropped;
    this.added -= dropped;
  }

  clear(): void {
    this.#bytes = NOTHING;
    this.#start = this.#end = 0;
  }

  #moveTo(bytes: Bytes): void {
    bytes.set(this.#bytes.subarray(this.#start, this.#end));
    this.#bytes = bytes;
    this.#end = this.size;
    this.#start = 0;
  }
}
