// A stream and a fast reader pass chunks by microtasks alone, which would keep timers
// and sockets waiting. This says when to let the event loop have a turn.

const MOST_MILLISECONDS = 8;
/** For hosts whose clock stands still while code runs, such as workerd. */
const MOST_BYTES = 1 << 20;

export class EventLoop {
  #since = Date.now();
  #bytes = 0;

  get isDue(): boolean {
    if (!this.#bytes) return false;
    return this.#bytes >= MOST_BYTES || Date.now() - this.#since >= MOST_MILLISECONDS;
  }

  count(bytes: number): void {
    this.#bytes += bytes;
  }

  async takeTurn(): Promise<void> {
    await new Promise<void>(soon);
    this.#bytes = 0;
    this.#since = Date.now();
  }
}

/** Timers are the last resort: browsers delay them by 4 ms, and by a second in a hidden tab. */
function soon(resume: () => void): void {
  const { setImmediate } = globalThis as { setImmediate?: (task: () => void) => unknown };
  if (setImmediate) return void setImmediate(resume);
  if (typeof MessageChannel !== "function") return void setTimeout(resume);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    resume();
  };
  port2.postMessage(null);
}
