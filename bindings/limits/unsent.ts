// The option `onUnsent`, for the items that a run has taken but ends without.

import { ignore } from "../reader/closing.js";
import { isThenable } from "../reader/json-rules.js";

/**
 * Gives `onUnsent` a series of items, also after it has failed. It keeps only the first failure, and
 * counts promises instead of keeping them, since a page may have millions of rows.
 */
export class UnsentReport {
  readonly #onUnsent: (item: unknown) => unknown;
  readonly #canWait: boolean;
  #failure: { error: unknown } | undefined;
  #pendingCount = 0;
  #onSettled = ignore;

  /** Without `canWait`, promises are left alone, so that the host reports one that rejects. */
  constructor(onUnsent: (item: unknown) => unknown, canWait: boolean) {
    this.#onUnsent = onUnsent;
    this.#canWait = canWait;
  }

  readonly add = (item: unknown): void => {
    try {
      const result = this.#onUnsent.call(undefined, item);
      if (!this.#canWait || !result || !isThenable(result)) return;
      this.#pendingCount++;
      Promise.resolve(result).then(this.#onFulfilled, this.fail);
    } catch (error) {
      this.fail(error);
    }
  };

  readonly fail = (error: unknown): void => {
    this.#failure ??= { error };
    this.#onSettled();
  };

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** Waits for the promises of `onUnsent`, or for the first failure, which it throws. */
  async settled(): Promise<void> {
    if (this.#pendingCount && !this.#failure)
      await new Promise<void>((resolve) => (this.#onSettled = resolve));
    this.throwIfFailed();
  }

  readonly #onFulfilled = (): void => {
    if (!--this.#pendingCount) this.#onSettled();
  };
}

/** Reports a failure that no caller can be given, as an unhandled rejection. */
export function leaveToHost(error: unknown): void {
  void Promise.reject(error);
}
