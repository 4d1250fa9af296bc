// Times the same frames through a template and through JSON.stringify.

import { createPool } from "jemi-wasm";

const FRAMES = 50_000;
const ROUNDS = 6;
const READINGS = Array.from({ length: 1024 }, () => Math.round(Math.random() * 1e5) / 1000);

const j = createPool();
const counter = j.integer(0);
const nodes = Array.from({ length: 9 }, () => j.float(0));
const template = j.object({ device: "pump-7", counter, readings: nodes });
const plain = { device: "pump-7", counter: 0, readings: nodes.map(() => 0.5) };
const packet = new Uint8Array(512);
const encoder = new TextEncoder();

/** @type {(frame: number, index: number) => number} */
const reading = (frame, index) => READINGS[(frame * 9 + index) % READINGS.length] ?? 0;

/** @type {(frame: number) => number} */
function ours(frame) {
  counter.set(frame);
  for (let i = 0; i < nodes.length; i++) nodes[i]?.set(reading(frame, i));
  return template.emitInto(packet);
}

/** @type {(frame: number) => number} */
function native(frame) {
  plain.counter = frame;
  for (let i = 0; i < nodes.length; i++) plain.readings[i] = reading(frame, i);
  return encoder.encodeInto(JSON.stringify(plain), packet).written;
}

/** @type {(write: (frame: number) => number) => Promise<number>} */
async function framesPerSecond(write) {
  await new Promise((resolve) => setTimeout(resolve));
  const start = performance.now();
  for (let frame = 0; frame < FRAMES; frame++) write(frame);
  return (FRAMES * 1000) / Math.max(performance.now() - start, 1);
}

/** @returns {Promise<{ ours: number, native: number }>} the best rate of each */
export async function race() {
  if (packet.slice(0, ours(1)).join() !== packet.slice(0, native(1)).join()) {
    throw new Error("The two outputs differ");
  }
  const best = { ours: 0, native: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    best.ours = Math.max(best.ours, await framesPerSecond(ours));
    best.native = Math.max(best.native, await framesPerSecond(native));
  }
  return best;
}
