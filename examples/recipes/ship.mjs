// docs/limits.md explains this recipe.

import { setTimeout as sleep } from "node:timers/promises";
import { batches } from "jemi-wasm";

export async function ship(readings, publish) {
  const options = {
    maxBytes: 16_384,
    maxWaitMs: 200,
    envelope: (items) => ({ device: "pump-7", items }),
    onDrop: (reading, error) => console.error("A reading was dropped:", error.message),
  };
  for await (const { bytes } of batches(readings, options))
    await insist(publish, Buffer.from(bytes));
}

async function insist(publish, message) {
  for (let delay = 100; ; delay = Math.min(2 * delay, 30_000)) {
    try {
      return await publish(message);
    } catch (error) {
      console.error("A publish failed, and will be tried again:", error.message);
      await sleep(delay);
    }
  }
}
