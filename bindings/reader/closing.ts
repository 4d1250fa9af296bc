// The closing of sources, whose failures may come at once or later.

export function ignore(): void {}

/**
 * Collects the outcomes of closing several sources, so that the rest are closed even if one fails.
 */
export class Closing {
  /** The pending closes, which a caller may wait for. */
  readonly promises: Promise<unknown>[] = [];
  readonly #errors: unknown[] = [];

  /**
   * Runs one close. A busy generator closes only after its next item, which may never come, so its
   * promise is not kept.
   */
  run(close: () => unknown, isBusy = false): void {
    try {
      const promise = Promise.resolve(close());
      promise.catch(ignore);
      if (!isBusy) this.promises.push(promise);
    } catch (error) {
      this.#errors.push(error);
    }
  }

  throwIfFailed(): void {
    if (this.#errors.length) throw this.#errors[0];
  }
}
