// docs/browsers.md explains this recipe.

import { save } from "./save.mjs";

export async function exportByWorker(query, signal = new AbortController().signal) {
  const worker = new Worker(new URL("export-worker.mjs", import.meta.url), { type: "module" });
  const crash = new AbortController();
  worker.onerror = ({ message }) => crash.abort(new Error(message ?? "The worker did not start"));
  const { readable, writable } = new TransformStream();
  worker.postMessage({ query, writable }, [writable]);
  try {
    await save("rows.json", readable, AbortSignal.any([signal, crash.signal]));
  } finally {
    worker.terminate();
  }
}
