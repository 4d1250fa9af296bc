// Lets the event loop turn, so that timers and sockets get their callbacks. Hosts differ in
// how that is done, and this is the only file that knows.

/** Whether the host will call back. It may not if a test has faked its timers. */
const enum Callback {
  Certain,
  MayBeFaked,
  Never,
}

/**
 * The number of `setImmediate` callbacks in a row that make a whole turn. In Node and Bun the first
 * may run before any timer does. Deno, unless it is idle, polls its sockets only on every 61st
 * pass: that is the `event_interval` which it gives to Tokio.
 */
const IMMEDIATES = "Deno" in globalThis ? 61 : 2;

/** The ways to ask for a turn, best first. workerd may deliver a message in a microtask. */
const WAYS =
  "WebSocketPair" in globalThis ? [byImmediates, byTimer] : [byImmediates, byMessage, byTimer];

const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** Calls `task` after a turn of the event loop. Under fake timers that may be never. */
export function afterTurn(task: () => void): Callback {
  for (const ask of WAYS) {
    try {
      return ask(task);
    } catch {
      // A host may lack a global or, as Next's edge runtime does, have one that only throws.
    }
  }
  return Callback.Never;
}

/**
 * Settles after a turn of the event loop, under fake timers too. On a host that has none, it
 * settles at once.
 */
export function nextTurn(): Promise<unknown> {
  return new Promise((resolve) => {
    const resume = (): void => resolve(undefined);
    const callback = afterTurn(resume);
    if (callback === Callback.Certain) return;
    byCompiling().then(resume, () => callback === Callback.Never && resume());
  });
}

/**
 * For Node, Bun and Deno. A message would not do there: Bun delivers many before it runs a timer.
 */
function byImmediates(task: () => void): Callback {
  const { setImmediate } = globalThis as unknown as { setImmediate(task: () => void): unknown };
  let left = IMMEDIATES;
  const handle = setImmediate(function pass() {
    if (--left) setImmediate(pass);
    else task();
  });
  // Node, Bun and Deno return an object of this class, and fake timers do not.
  return handle?.constructor?.name === "Immediate" ? Callback.Certain : Callback.MayBeFaked;
}

/** For browsers. Fake timers leave messages alone. */
function byMessage(task: () => void): Callback {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    task();
  };
  port2.postMessage(null);
  return Callback.Certain;
}

/** The last resort: browsers would delay a timer by 4 ms, and by a second in a hidden tab. */
function byTimer(task: () => void): Callback {
  setTimeout(task);
  return Callback.MayBeFaked;
}

/**
 * The fallback under fake timers: the engine settles a compilation in a task of its own. That task
 * can run before the loop has turned, so it must not race a callback that is certain.
 */
async function byCompiling(): Promise<unknown> {
  return WebAssembly.compile(Uint8Array.from(EMPTY_MODULE));
}
