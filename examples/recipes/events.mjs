// docs/browsers.md explains this recipe.

import { batches, raw, stringify } from "jemi-wasm";

const MAX_BYTES = 16_384;
const PREFIX = "events-";
const queue = [];
/** The text of each batch that the server has not answered for, by its id. */
const unanswered = new Map();
const underWay = new Set();

/** Takes the event as it is now, and throws if it cannot be sent. */
export function record(event) {
  const json = stringify(event);
  if (new Blob([`[${json}]`]).size > MAX_BYTES) throw new RangeError("The event is too large");
  queue.push(raw(json));
  if (document.hidden) queueMicrotask(flush); // the page may never run a timer again
}

export function flush() {
  for (const { bytes } of batches(queue.splice(0), { maxBytes: MAX_BYTES })) {
    const id = PREFIX + crypto.getRandomValues(new Uint32Array(3)).join("-");
    unanswered.set(id, new TextDecoder().decode(bytes));
    withStorage((storage) => storage.setItem(id, unanswered.get(id)));
  }
  for (const [id, body] of unanswered) if (!underWay.has(id)) send(id, body);
}

async function send(id, body) {
  underWay.add(id);
  const request = { method: "POST", body, keepalive: true };
  const response = await fetch(`/events?id=${id}`, request).catch(() => {});
  await response?.text().catch(() => {});
  underWay.delete(id);
  if (!response?.ok) return;
  unanswered.delete(id);
  withStorage((storage) => storage.removeItem(id));
}

function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // It is full or blocked, so only this page has the batch.
  }
}

withStorage((storage) => {
  for (const [id, body] of Object.entries(storage))
    if (id.startsWith(PREFIX)) unanswered.set(id, body);
});
setInterval(flush, 1000);
document.addEventListener("visibilitychange", flush);
