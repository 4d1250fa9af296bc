// docs/limits.md explains this recipe.

import { setTimeout as sleep } from "node:timers/promises";
import { batches } from "jemi-wasm";

const TOO_BUSY = 429;

export async function upload(url, documents, options = {}) {
  const { headers, action = "index", maxBytes = 5_000_000, retries = 5 } = options;
  const failures = [];
  const onDrop = (document, error) => failures.push({ document, error });
  const linesOf = (document) => [{ [action]: { _id: document.id } }, document];

  async function send(source, attempt) {
    for await (const { bytes, items } of batches(source, { maxBytes, linesOf, onDrop })) {
      const again = [];
      for (const [index, { status, error }] of (await post(bytes, items)).entries()) {
        if (status === TOO_BUSY && attempt < retries) again.push(items[index]);
        else if (error) failures.push({ document: items[index], error });
      }
      if (!again.length) continue;
      await sleep(50 * 2 ** attempt);
      await send(again, attempt + 1);
    }
  }

  /** Gives the result for each item. If the server refuses the whole request, all have its error. */
  async function post(body, items) {
    const type = { "content-type": "application/x-ndjson" };
    const response = await fetch(url, { method: "POST", headers: { ...headers, ...type }, body });
    if (response.ok) return (await response.json()).items.map((result) => result[action]);
    const { status } = response;
    return Array(items.length).fill({ status, error: `${status} ${await response.text()}` });
  }

  await send(documents, 0);
  return failures;
}
