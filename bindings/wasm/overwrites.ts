// Catches one way in which async generators spoil a template that they share.
//
// A generator's `set` comes before our read, with at least a microtask between them.
// If a node was set during our call of `next()`, and another emit's code has since given
// it another value, the item that arrives would carry that emit's data. A `set` after an
// `await` runs in no call of ours, so it cannot be told whose it is.

/** What one emit's source has set. */
export class SourceWrites {
  /** The value that the pending or latest `next()` gave each node. */
  values: Map<object, unknown> | undefined;
  isInNext = false;
  /** The pool's count of overwrites when none of those values had been lost. */
  intactAt = 0;
}

interface LastWrite {
  /** How many emits have the node among their `values`. */
  emits: number;
  /** Whose code set the node last, if it was an emit's, and to what. */
  setter: SourceWrites | undefined;
  value: unknown;
}

export class OverwriteDetector {
  /** The emit whose sources are running. */
  running: SourceWrites | undefined;
  readonly #lastWrites = new WeakMap<object, LastWrite>();
  #trackedCount = 0;
  #overwriteCount = 0;

  /** Call for each `set`. Returns whether later ones must be reported too. */
  note(node: object, value: unknown): boolean {
    return (this.#trackedCount > 0 || this.running?.isInNext === true) && this.#record(node, value);
  }

  /** The nodes that this emit's source has set, and another emit has overwritten. */
  lostBy(own: SourceWrites): object[] | undefined {
    if (!own.values || own.intactAt === this.#overwriteCount) return undefined;
    const lost = [];
    for (const [node, value] of own.values) {
      const last = this.#lastWrites.get(node)!;
      if (last.setter && last.setter !== own && !Object.is(last.value, value)) lost.push(node);
    }
    if (!lost.length) own.intactAt = this.#overwriteCount;
    return lost;
  }

  forget(own: SourceWrites): void {
    if (!own.values?.size) return;
    for (const node of own.values.keys()) {
      if (!--this.#lastWrites.get(node)!.emits) this.#lastWrites.delete(node);
      this.#trackedCount--;
    }
    own.values.clear();
  }

  #record(node: object, value: unknown): boolean {
    const { running } = this;
    let last = this.#lastWrites.get(node);
    if (last && running) this.#overwriteCount++;
    if (running?.isInNext) {
      if (!last) this.#lastWrites.set(node, (last = { emits: 0, setter: running, value }));
      running.values ??= new Map();
      if (!running.values.has(node)) {
        last.emits++;
        this.#trackedCount++;
      }
      running.values.set(node, value);
    }
    if (!last) return false;
    last.setter = running;
    last.value = value;
    return true;
  }
}
