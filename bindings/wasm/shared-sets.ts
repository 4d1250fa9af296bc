// Catches one way in which async generators spoil a template that they share.
//
// A generator's `set` comes before our read, with at least a microtask between them.
// If a node was set during our call of `next()`, and another emit's code has since given
// it another value, the item that arrives would carry that emit's data. A `set` after an
// `await` runs in no call of ours, so it cannot be told whose it is.

/** One emit's account of the nodes that its source has set. */
export class Borrower {
  /** What the pending or latest `next()` gave each node. */
  values: Map<object, unknown> | undefined;
  isAsking = false;
}

interface Loan {
  borrowers: number;
  /** Whose code set the node last, if it was an emit's, and to what. */
  setter: Borrower | undefined;
  value: unknown;
}

export class Loans {
  /** The emit whose sources are running. */
  running: Borrower | undefined;
  readonly #loans = new WeakMap<object, Loan>();
  #count = 0;

  /** Call for each `set`. Returns whether later ones must be reported too. */
  noteSet(node: object, value: unknown): boolean {
    return (this.#count > 0 || this.running?.isAsking === true) && this.#record(node, value);
  }

  /** The borrower's nodes that another emit has overwritten. */
  lostBy(borrower: Borrower): object[] {
    const lost = [];
    for (const [node, value] of borrower.values ?? []) {
      const loan = this.#loans.get(node)!;
      if (loan.setter && loan.setter !== borrower && !Object.is(loan.value, value)) lost.push(node);
    }
    return lost;
  }

  settle(borrower: Borrower): void {
    if (!borrower.values?.size) return;
    for (const node of borrower.values.keys()) {
      if (!--this.#loans.get(node)!.borrowers) this.#loans.delete(node);
      this.#count--;
    }
    borrower.values.clear();
  }

  #record(node: object, value: unknown): boolean {
    const { running } = this;
    let loan = this.#loans.get(node);
    if (running?.isAsking) {
      if (!loan) this.#loans.set(node, (loan = { borrowers: 0, setter: running, value }));
      running.values ??= new Map();
      if (!running.values.has(node)) {
        loan.borrowers++;
        this.#count++;
      }
      running.values.set(node, value);
    }
    if (!loan) return false;
    loan.setter = running;
    loan.value = value;
    return true;
  }
}
