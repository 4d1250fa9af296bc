// A sensor frame of about 250 bytes, as a template, a plain object and a template literal.

import { createPool } from "jemi-wasm";
import { EPOCH, measurement, random } from "./data.js";
import { target, writeAscii } from "./host.js";
import type { Work } from "./race.js";

/** Enough different readings that the branch predictor and V8's number cache cannot learn them. */
const MASK = (1 << 16) - 1;
export const READINGS = Float64Array.from({ length: MASK + 10 }, measurement);
export const PRECISE = READINGS.map(() => (random() + random() / 2 ** 31) * 1000);
const DEVICES = Array.from({ length: 64 }, (_, index) => `pump-${index}`);
const STATUSES = ["running", "idle", "starting", "stopped"];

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

const pool = createPool();
const [sequence, timestamp] = [pool.integer(0), pool.integer(0)];
const template = pool.object({ ...plain, sequence, timestamp });
const [device, status] = [template.get("device"), template.get("status")];
const temperature = template.get("temperature");
const humidity = template.get("humidity");
const pressure = template.get("pressure");
const [a, r] = [template.get("acceleration"), template.get("rotation")];
const [ax, ay, az, rx, ry, rz] = [
  a.get("x"),
  a.get("y"),
  a.get("z"),
  r.get("x"),
  r.get("y"),
  r.get("z"),
];

/** The three ways to write iteration `i`. With `renames`, the two strings change as well. */
export function frameOf(
  values: Float64Array,
  renames: boolean,
): { ours: Work; object: (i: number) => object; literal: Work } {
  const deviceAt = (i: number): string => DEVICES[renames ? i & 63 : 7]!;
  const statusAt = (i: number): string => STATUSES[renames ? i & 3 : 0]!;
  device.set(deviceAt(0));
  status.set(statusAt(0));
  return {
    ours(i): number {
      const at = (i * 9) & MASK;
      if (renames) {
        device.set(deviceAt(i));
        status.set(statusAt(i));
      }
      sequence.set(i);
      timestamp.set(EPOCH + i);
      temperature.set(values[at]!);
      humidity.set(values[at + 1]!);
      pressure.set(values[at + 2]!);
      ax.set(values[at + 3]!);
      ay.set(values[at + 4]!);
      az.set(values[at + 5]!);
      rx.set(values[at + 6]!);
      ry.set(values[at + 7]!);
      rz.set(values[at + 8]!);
      return template.emitInto(target);
    },
    object(i): object {
      const at = (i * 9) & MASK;
      plain.device = deviceAt(i);
      plain.sequence = i;
      plain.timestamp = EPOCH + i;
      plain.temperature = values[at]!;
      plain.humidity = values[at + 1]!;
      plain.pressure = values[at + 2]!;
      plain.acceleration.x = values[at + 3]!;
      plain.acceleration.y = values[at + 4]!;
      plain.acceleration.z = values[at + 5]!;
      plain.rotation.x = values[at + 6]!;
      plain.rotation.y = values[at + 7]!;
      plain.rotation.z = values[at + 8]!;
      plain.status = statusAt(i);
      return plain;
    },
    // At its best: it trusts its strings to need no escape, and its numbers to be finite.
    literal(i): number {
      const at = (i * 9) & MASK;
      return writeAscii(
        `{"device":"${deviceAt(i)}","sequence":${i},"timestamp":${EPOCH + i},"temperature":${values[at]!},"humidity":${values[at + 1]!},"pressure":${values[at + 2]!},"acceleration":{"x":${values[at + 3]!},"y":${values[at + 4]!},"z":${values[at + 5]!}},"rotation":{"x":${values[at + 6]!},"y":${values[at + 7]!},"z":${values[at + 8]!}},"status":"${statusAt(i)}"}`,
      );
    },
  };
}
