// Decides when an emit that can pause does so. Sources and results only say where they begin and end.
//
// An emit pauses as soon as any output waits, unless it is inside a result of `fill`, which
// other code would overwrite. A source inside a result may have no end, so there it pauses
// after all, once the result has passed MOST_HELD_BYTES. The innermost of these decides.

const MOST_HELD_BYTES = 1 << 20;

/** An open source, or the document around them all. */
interface Level {
  isInResult: boolean;
  /** How far the innermost result is written before a source inside it may pause. */
  heldUntil: number;
  readonly outer: Level | undefined;
}

/** The finished output that the consumer has yet to take. */
export interface Backlog {
  readonly isEmpty: boolean;
  /** How many bytes have ever been added. `heldUntil` counts in the same way. */
  readonly added: number;
}

export class Pace {
  /** Moves on whenever other code may have run. */
  pauses = 0;
  readonly #backlog: Backlog;
  #level: Level = { isInResult: false, heldUntil: 0, outer: undefined };

  constructor(backlog: Backlog) {
    this.#backlog = backlog;
  }

  get isInResult(): boolean {
    return this.#level.isInResult;
  }

  get mayPause(): boolean {
    return !this.isInResult && this.#backlog.added >= this.#level.heldUntil;
  }

  /** Whether it should pause now, so that no source is to be asked for more. */
  get shouldPause(): boolean {
    return !this.#backlog.isEmpty && this.mayPause;
  }

  enterSource(): void {
    this.#level = { isInResult: false, heldUntil: this.#level.heldUntil, outer: this.#level };
  }

  enterResult(): void {
    this.#level.isInResult = true;
    this.#level.heldUntil = this.#backlog.added + MOST_HELD_BYTES;
  }

  /** The innermost source is between two items. */
  endItem(): void {
    this.#level.isInResult = false;
    this.#level.heldUntil = this.#level.outer!.heldUntil;
  }

  leaveSource(): void {
    this.#level = this.#level.outer!;
  }
}
