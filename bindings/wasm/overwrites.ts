// Catches one way in which async generators spoil a template that they share.
//
// A generator's `set` comes before our read, with at least a microtask between them.
// If a node was set during our call of `next()`, and another emit's code has since given
// it another value, the item that arrives would carry that emit's data. A `set` after an
// `await` runs in no call of ours, so it cannot be told whose it is.

/** What one emit's source has set. */
export class OwnSets {
  /** The value that the pending or latest `next()` gave each node. */
  values: Map<object, unknown> | undefined;
  isInNext = false;
  /** The pool's count of overwrites when none of those values had been lost. */
  intactAt = 0;
}

interface LastSet {
  /** How many emits have the node among their `values`. */
  emits: number;
  /** Whose code set the node last, if it was an emit's, and to what. */
  setter: OwnSets | undefined;
  value: unknown;
}

export class SharedSets {
  /** The emit whose sources are running. */
  running: OwnSets | undefined;
  readonly #lastSets = new WeakMap<object, LastSet>();
  #count = 0;
  #overwrites = 0;

  /** Call for each `set`. Returns whether later ones must be reported too. */
  note(node: object, value: unknown): boolean {
    return (this.#count > 0 || this.running?.isInNext === true) && this.#record(node, value);
  }

  /** The nodes that this emit's source has set, and another emit has overwritten. */
  lostBy(own: OwnSets): object[] | undefined {
    if (!own.values || own.intactAt === this.#overwrites) return undefined;
    const lost = [];
    for (const [node, value] of own.values) {
      const last = this.#lastSets.get(node)!;
      if (last.setter && last.setter !== own && !Object.is(last.value, value)) lost.push(node);
    }
    if (!lost.length) own.intactAt = this.#overwrites;
    return lost;
  }

  forget(own: OwnSets): void {
    if (!own.values?.size) return;
    for (const node of own.values.keys()) {
      if (!--this.#lastSets.get(node)!.emits) this.#lastSets.delete(node);
      this.#count--;
    }
    own.values.clear();
  }

  #record(node: object, value: unknown): boolean {
    const { running } = this;
    let last = this.#lastSets.get(node);
    if (last && running) this.#overwrites++;
    if (running?.isInNext) {
      if (!last) this.#lastSets.set(node, (last = { emits: 0, setter: running, value }));
      running.values ??= new Map();
      if (!running.values.has(node)) {
        last.emits++;
        this.#count++;
      }
      running.values.set(node, value);
    }
    if (!last) return false;
    last.setter = running;
    last.value = value;
    return true;
  }
}
