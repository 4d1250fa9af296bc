// An emit's place in the module. There is one emitter, so an emit that pauses may
// have to make way: its state is then kept here. A seat refers to no value of the
// user's, so the pool keeps nothing alive for an emit that was abandoned.

import { EMITTER_BYTES, OUTPUT, REGION } from "../../assembly/abi.js";

const NOTHING = new Uint8Array();

export class Seat {
  #state: Uint8Array | undefined;
  /** The size of the chunk that the module gave last, or 0 if it is filling one. */
  #delivered = 0;
  /** What ran over the end of that chunk. */
  #overflow = NOTHING;
  /** The start of the chunk being filled, which other emits have since overwritten. */
  #start = NOTHING;
  #startSize = 0;

  /** Copies out only what was written since the last time, so taking turns costs the same for any buffer. */
  vacate(bytes: Uint8Array, outputEnd: number): void {
    (this.#state ??= new Uint8Array(EMITTER_BYTES)).set(bytes.subarray(REGION, OUTPUT));
    if (this.#delivered) {
      this.#overflow = bytes.slice(OUTPUT + this.#delivered, outputEnd);
      return;
    }
    const size = outputEnd - OUTPUT;
    if (size > this.#start.length) {
      const larger = new Uint8Array(Math.max(size, 2 * this.#start.length));
      larger.set(this.#start);
      this.#start = larger;
    }
    this.#start.set(bytes.subarray(OUTPUT + this.#startSize, outputEnd), this.#startSize);
    this.#startSize = size;
  }

  occupy(bytes: Uint8Array): void {
    if (!this.#state) return;
    bytes.set(this.#state, REGION);
    if (this.#delivered) bytes.set(this.#overflow, OUTPUT + this.#delivered);
  }

  /** Must see each answer of the emitter, before the chunk is read: it puts the chunk's start back. */
  note(bytes: Uint8Array, answer: number): void {
    this.#delivered = Math.max(answer, 0);
    if (answer <= 0 || !this.#startSize) return;
    bytes.set(this.#start.subarray(0, this.#startSize), OUTPUT);
    this.#startSize = 0;
  }
}
