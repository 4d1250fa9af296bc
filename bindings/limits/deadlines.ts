// The option `maxWaitMs`: a timer for each item that may be the first of a batch, which runs from
// that item's arrival. Timers are used and no clock, since a host's clock may jump or stand still.

/** The longest delay of `setTimeout`. A longer one overflows, and fires at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

type Timer = ReturnType<typeof setTimeout>;

export class Deadlines {
  /** The timers by their items' numbers. An overdue item has none. */
  readonly #timers = new Map<number, Timer | undefined>();
  readonly #delay: number;
  readonly #onTimer: (isFirst: boolean) => void;
  #first: number | undefined;
  #last: number | undefined;

  constructor(maxWaitMs: number, onTimer: (isFirst: boolean) => void) {
    this.#delay = Math.min(maxWaitMs, LONGEST_DELAY_MS);
    this.#onTimer = onTimer;
  }

  /** Keeps the deadlines of exactly these items, and starts those that are new. */
  keep(first?: number, last?: number): void {
    if (first === this.#first && last === this.#last) return;
    [this.#first, this.#last] = [first, last];
    for (const [item, timer] of this.#timers) {
      if (item === first || item === last) continue;
      clearTimeout(timer);
      this.#timers.delete(item);
    }
    for (const item of [first, last])
      if (item !== undefined && !this.#timers.has(item)) this.#start(item, this.#delay);
  }

  /**
   * Gives an overdue first item a timer with no delay. Its batch then still takes the items that
   * the source has ready.
   */
  remind(): void {
    const first = this.#first;
    if (first !== undefined && this.#timers.get(first) === undefined) this.#start(first, 0);
  }

  #start(item: number, delay: number): void {
    const timer = setTimeout(() => {
      this.#timers.set(item, undefined);
      this.#onTimer(item === this.#first);
    }, delay);
    this.#timers.set(item, timer);
  }
}
