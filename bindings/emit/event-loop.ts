// A stream and a fast reader pass chunks by microtasks alone, which would keep timers
// and sockets waiting. This says when such a stream must let the event loop turn.

import { afterTurn, nextTurn } from "./turn.js";

/**
 * The milliseconds in one span of work. A stream waits for a turn after two spans with no turn
 * between them.
 */
const SPAN_MILLISECONDS = 4;
/**
 * A span also ends after this much output, for hosts whose clock stands still while code runs, such
 * as workerd.
 */
const SPAN_BYTES = 1 << 19;

/** The most items that pass without a look at the clock. */
const MAX_UNTIMED_ITEMS = 16;

export class EventLoop {
  #since = Date.now();
  #bytes = 0;
  /**
   * Records whether the event loop has turned by itself since the last span ended, as it does for a
   * slow reader.
   */
  #probe = { hasTurned: true };

  #lastLook = 0;
  /** How many items pass between two looks at the clock, and how many of them are still to come. */
  #untimed = 0;
  #untimedLeft = 0;

  /** `startProbe` must call its argument once the event loop has turned. */
  constructor(readonly startProbe: (task: () => void) => unknown = afterTurn) {}

  /** Returns the promise to wait for before the next chunk, if a turn is due. */
  due(now = Date.now()): Promise<unknown> | undefined {
    if (!this.#bytes || (this.#bytes < SPAN_BYTES && now - this.#since < SPAN_MILLISECONDS)) return;
    this.#since = now;
    this.#bytes = 0;
    if (!this.#probe.hasTurned) {
      this.#probe = { hasTurned: true };
      return nextTurn();
    }
    const probe = { hasTurned: false };
    this.startProbe(() => (probe.hasTurned = true));
    this.#probe = probe;
    return undefined;
  }

  /**
   * Like `due`, before each item. Reading the clock can take a tenth of a quick item's time, so it
   * is read less and less often while it shows the same millisecond.
   */
  dueBeforeItem(): Promise<unknown> | undefined {
    if (this.#untimedLeft-- > 0) return undefined;
    const now = Date.now();
    this.#untimed = now === this.#lastLook ? Math.min(this.#untimed + 1, MAX_UNTIMED_ITEMS) : 0;
    this.#untimedLeft = this.#untimed;
    this.#lastLook = now;
    this.count(1);
    return this.due(now);
  }

  count(bytes: number): void {
    this.#bytes += bytes;
  }
}
