// Builds a frame once, then sets and emits it without allocating.

import { createPool } from "jemi-wasm";

const j = createPool();
const sequence = j.integer(0);
const temp = j.float(0, { decimals: 1 });
const frame = j.object({ device: "pump-7", sequence, temp, tags: ["a", "b"] });

const packet = new Uint8Array(256);
for (const [index, reading] of [21.53, 21.58, null].entries()) {
  sequence.set(2n ** 63n + BigInt(index));
  temp.set(reading);
  const length = frame.emitInto(packet, { lines: true });
  process.stdout.write(packet.slice(0, length));
}
