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
    await nextTurn();
    this.#bytes = 0;
    this.#since = Date.now();
  }
}

const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/**
 * Settles once the event loop has turned or, if the host has no way to ask for that, at once.
 * Timers are the last resort: browsers delay them by 4 ms, and by a second in a hidden tab.
 */
export function nextTurn(): Promise<unknown> {
  return new Promise((resume) => {
    const host = globalThis as unknown as { setImmediate(task: typeof resume): void };
    const hasImmediate = succeeds(() => host.setImmediate(resume));
    if (!hasImmediate && succeeds(() => byMessage(resume))) return;
    const isAsked = hasImmediate || succeeds(() => setTimeout(resume));
    // Tests fake those two, which then never call back.
    byEngine().then(resume, () => isAsked || resume(null));
  });
}

/** A host may lack a global, or have one that only throws. */
function succeeds(ask: () => void): boolean {
  try {
    ask();
    return true;
  } catch {
    return false;
  }
}

function byMessage(resume: (message: unknown) => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (message): void => {
    port1.close();
    resume(message);
  };
  port2.postMessage(null);
}

/** An engine that may compile answers in a task of its own. */
async function byEngine(): Promise<unknown> {
  return WebAssembly.compile(Uint8Array.from(EMPTY_MODULE));
}
