// Decides when an emit pauses for its consumer. Sources and the results of `fill` report where they
// begin and end.
//
// An emit pauses as soon as its consumer has enough, except inside a result of `fill`, which other
// code could overwrite during the pause. But a source inside a result may be endless, so there the
// emit does pause once the result has passed MAX_HELD_BYTES. The innermost result or source
// decides.

const MAX_HELD_BYTES = 1 << 20;

/** The state of one open source, or of the document around them all. */
interface Level {
  isInResult: boolean;
  /** The value of `Output.added` from which a source inside the innermost result may pause. */
  heldUntil: number;
  readonly outer: Level | undefined;
}

/** The finished output of an emit. */
export interface Output {
  /** The number of bytes that have ever been added. */
  readonly added: number;
}

export class Pace {
  /** Is incremented whenever the user's code may have run between two steps of the emit. */
  pauses = 0;
  readonly #output: Output;
  readonly #hasEnough: () => boolean;
  #level: Level = { isInResult: false, heldUntil: 0, outer: undefined };

  /** `hasEnough` says whether the consumer wants no more output for now. */
  constructor(output: Output, hasEnough: () => boolean) {
    this.#output = output;
    this.#hasEnough = hasEnough;
  }

  get isInResult(): boolean {
    return this.#level.isInResult;
  }

  get mayPause(): boolean {
    return !this.isInResult && this.#output.added >= this.#level.heldUntil;
  }

  /** Whether the emit should pause now, and ask no source for more. */
  get shouldPause(): boolean {
    return this.#hasEnough() && this.mayPause;
  }

  enterSource(): void {
    this.#level = { isInResult: false, heldUntil: this.#level.heldUntil, outer: this.#level };
  }

  enterResult(): void {
    this.#level.isInResult = true;
    this.#level.heldUntil = this.#output.added + MAX_HELD_BYTES;
  }

  /** Call when the innermost source is between two items. */
  endItem(): void {
    this.#level.isInResult = false;
    this.#level.heldUntil = this.#level.outer!.heldUntil;
  }

  leaveSource(): void {
    this.#level = this.#level.outer!;
  }
}
