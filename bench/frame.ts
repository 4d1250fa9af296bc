// The sensor frame that several suites share.

import { type ObjectNode, createPool } from "jemi-wasm";

let state = 2026;
export const random = (): number => (state = (state * 48271) % 2147483647) / 2147483647;

/** Enough different readings that the branch predictor and V8's number cache cannot learn them. */
const MASK = (1 << 16) - 1;
export const READINGS = Float64Array.from(
  { length: MASK + 10 },
  () => Math.round(random() * 1e6) / 1e3,
);
const EPOCH = 1_766_000_000_000;

const plain = {
  device: "pump-7",
  sequence: 0,
  timestamp: EPOCH,
  temperature: 0.5,
  humidity: 0.5,
  pressure: 0.5,
  acceleration: { x: 0.5, y: 0.5, z: 0.5 },
  rotation: { x: 0.5, y: 0.5, z: 0.5 },
  status: "running",
};

const j = createPool();
const sequence = j.integer(0);
const timestamp = j.integer(0);
const reading = (): ReturnType<typeof j.float> => j.float(0);
const [temperature, humidity, pressure] = [reading(), reading(), reading()];
const acceleration = { x: reading(), y: reading(), z: reading() };
const rotation = { x: reading(), y: reading(), z: reading() };
const template = j.object({
  ...plain,
  sequence,
  timestamp,
  temperature,
  humidity,
  pressure,
  acceleration,
  rotation,
});

export function plainFrame(i: number): object {
  const at = (i * 9) & MASK;
  plain.sequence = i;
  plain.timestamp = EPOCH + i;
  plain.temperature = READINGS[at]!;
  plain.humidity = READINGS[at + 1]!;
  plain.pressure = READINGS[at + 2]!;
  plain.acceleration.x = READINGS[at + 3]!;
  plain.acceleration.y = READINGS[at + 4]!;
  plain.acceleration.z = READINGS[at + 5]!;
  plain.rotation.x = READINGS[at + 6]!;
  plain.rotation.y = READINGS[at + 7]!;
  plain.rotation.z = READINGS[at + 8]!;
  return plain;
}

export function templateFrame(i: number): ObjectNode {
  const at = (i * 9) & MASK;
  sequence.set(i);
  timestamp.set(EPOCH + i);
  temperature.set(READINGS[at]!);
  humidity.set(READINGS[at + 1]!);
  pressure.set(READINGS[at + 2]!);
  acceleration.x.set(READINGS[at + 3]!);
  acceleration.y.set(READINGS[at + 4]!);
  acceleration.z.set(READINGS[at + 5]!);
  rotation.x.set(READINGS[at + 6]!);
  rotation.y.set(READINGS[at + 7]!);
  rotation.z.set(READINGS[at + 8]!);
  return template;
}
