// Detects one way in which async generators corrupt a template that they share.
//
// A generator sets a template and yields it, and at least a microtask passes before the emit reads
// it. If another emit's generator sets the same node in between, the item would carry that emit's
// data. So the nodes that are set during a call of `next()` are tracked. A `set` after an `await`
// runs outside any such call, so it cannot be attributed to an emit, and is not detected.

/** The nodes that one emit's source has set. */
export class SourceWrites {
  /** The value that the pending or latest `next()` gave each node. */
  values: Map<object, unknown> | undefined;
  isInNext = false;
  /** The detector's count of overwrites when all of `values` were last known to be intact. */
  intactAt = 0;
}

interface LastWrite {
  /** The number of emits that have the node among their `values`. */
  emits: number;
  /** The emit whose source set the node last, if any, and the value that it set. */
  setter: SourceWrites | undefined;
  value: unknown;
}

export class OverwriteDetector {
  /** The writes of the emit whose reader is running now. */
  running: SourceWrites | undefined;
  readonly #lastWrites = new WeakMap<object, LastWrite>();
  #trackedCount = 0;
  #overwriteCount = 0;

  /** Records a `set`. Returns whether the node's later sets must be recorded too. */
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
