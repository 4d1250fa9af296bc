// Says where in a value a node may stand. Streams share templates, so a node is safe to write only if
// no other code can have set it since the user's code handed it over. Anything that was awaited has
// given other code that chance, and so has a pause inside a result of `fill`.

/** What a scope's `safeUntil` is if the emit's pauses do not matter. */
export const [ALWAYS, NEVER] = [Infinity, -1];

/** The value at `depth`, with all that lies inside it. */
interface Scope {
  readonly depth: number;
  readonly safeUntil: number;
  readonly outer: Scope | undefined;
}

export class NodeScopes {
  #innermost: Scope | undefined;

  /** The highest `Pace.pauses` at which a node is safe in the current value. */
  get safeUntil(): number {
    return this.#innermost?.safeUntil ?? ALWAYS;
  }

  enter(depth: number, safeUntil: number): void {
    this.leave(depth);
    this.#innermost = { depth, safeUntil, outer: this.#innermost };
  }

  /** Leaves the values at this depth and below. */
  leave(depth: number): void {
    while (this.#innermost && this.#innermost.depth >= depth)
      this.#innermost = this.#innermost.outer;
  }
}
