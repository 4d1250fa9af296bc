// Decides when an emit pauses for its consumer. Sources and the results of `fill` report where they
// begin and end.
//
// An emit pauses as soon as its consumer has enough, except inside a result of `fill`, which other
// code could overwrite during the pause. But a source inside a result may be endless, so there the
// emit does pause once the result has passed MAX_HELD_BYTES. The innermost result or source
// decides.

const MAX_HELD_BYTES = 1 << 20;

/** The pulls in a row that may add nothing, as those between two pages do, before turns are taken. */
const MAX_IDLE_PULLS = 8;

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

/** Says when work that passes by microtasks alone must let the event loop turn. */
export interface Turns {
  dueBeforeItem(): Promise<unknown> | undefined;
}

export class Pace {
  /** Is incremented whenever the user's code may have run between two steps of the emit. */
  pauses = 0;
  readonly #output: Output;
  readonly #hasEnough: () => boolean;
  readonly #turns: Turns | undefined;
  #idlePulls = 0;
  #level: Level = { isInResult: false, heldUntil: 0, outer: undefined };

  /**
   * `hasEnough` says whether the consumer wants no more output for now. `turns` is for an emit that
   * can wait.
   */
  constructor(output: Output, hasEnough: () => boolean, turns?: Turns) {
    this.#output = output;
    this.#hasEnough = hasEnough;
    this.#turns = turns;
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

  /**
   * Call after each pull. Consumers take their turns of the event loop between chunks, so a source
   * that adds nothing, such as one of empty pages, must wait for the turn that this returns.
   */
  turnAfterPull(hasAdded: boolean, isAsync: boolean): Promise<unknown> | undefined {
    this.#idlePulls = hasAdded || this.isInResult ? 0 : this.#idlePulls + 1;
    if (this.#idlePulls <= MAX_IDLE_PULLS || !(isAsync || this.mayPause)) return undefined;
    return this.#turns?.dueBeforeItem();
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
