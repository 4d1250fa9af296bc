// A stream and a fast reader pass chunks by microtasks alone, which would keep timers
// and sockets waiting. This says when to let the event loop have a turn.

/** Of work. A stream that has done this much twice with no turn between must wait for one. */
const SPAN_MILLISECONDS = 4;
/** For hosts whose clock stands still while code runs, such as workerd. */
const SPAN_BYTES = 1 << 19;

export class EventLoop {
  #since = Date.now();
  #bytes = 0;
  /** The turn that was asked for as the last span ended. */
  #turn: Turn | undefined;

  /** What to wait for before the next chunk, if anything. */
  due(): Promise<unknown> | undefined {
    const now = Date.now();
    if (!this.#bytes || (this.#bytes < SPAN_BYTES && now - this.#since < SPAN_MILLISECONDS)) return;
    const mustWait = this.#turn?.hasCome === false;
    this.#turn = mustWait ? undefined : new Turn();
    this.#since = now;
    this.#bytes = 0;
    // A new one, since Node runs a timer that is overdue before any socket.
    return mustWait ? new Turn().wait() : undefined;
  }

  count(bytes: number): void {
    this.#bytes += bytes;
  }
}

const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** Asks for a turn. Timers are the last resort: browsers delay them by 4 ms, and by a second in a hidden tab. */
export class Turn {
  hasCome = false;
  #resume: ((value?: unknown) => void) | undefined;
  readonly #isMessage: boolean;
  readonly #isAsked: boolean;

  constructor() {
    const host = globalThis as unknown as { setImmediate(task: () => void): void };
    const come = (): void => {
      this.hasCome = true;
      this.#resume?.();
    };
    const isImmediate = succeeds(() => host.setImmediate(come));
    this.#isMessage = !isImmediate && succeeds(() => byMessage(come));
    this.#isAsked = isImmediate || this.#isMessage || succeeds(() => setTimeout(come));
  }

  /** Settles when the turn comes or, if the host has no way to give one, at once. */
  wait(): Promise<unknown> {
    return new Promise((resume) => {
      this.#resume = resume;
      // Tests fake the other two ways, which then never call back.
      if (!this.#isMessage) byEngine().then(resume, () => this.#isAsked || resume(null));
    });
  }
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

function byMessage(resume: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    resume();
  };
  port2.postMessage(null);
}

/** An engine that may compile answers in a task of its own. */
async function byEngine(): Promise<unknown> {
  return WebAssembly.compile(Uint8Array.from(EMPTY_MODULE));
}
