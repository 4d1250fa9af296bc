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

export class EventLoop {
  #since = Date.now();
  #bytes = 0;
  /**
   * Records whether the event loop has turned by itself since the last span ended, as it does for a
   * slow reader.
   */
  #probe = { hasTurned: true };

  /** `startProbe` must call its argument once the event loop has turned. */
  constructor(readonly startProbe: (task: () => void) => unknown = afterTurn) {}

  /** Returns the promise to wait for before the next chunk, if a turn is due. */
  due(): Promise<unknown> | undefined {
    const now = Date.now();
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

  count(bytes: number): void {
    this.#bytes += bytes;
  }
}
