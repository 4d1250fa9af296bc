import { pool } from "../../assembly";
import { EPOCH, PACKET, PACKET_BYTES, reading } from "./shared";

export { PACKET, READINGS } from "./shared";

pool.init(memory.data(8192), 8192, 64, 512, 1024);
const sequence = pool.integer(0);
const timestamp = pool.integer(0);
const temperature = pool.float(0);
const humidity = pool.float(0);
const pressure = pool.float(0);
const ax = pool.float(0);
const ay = pool.float(0);
const az = pool.float(0);
const rx = pool.float(0);
const ry = pool.float(0);
const rz = pool.float(0);
const template = pool
  .object()
  .add("device", "pump-7")
  .add("sequence", sequence)
  .add("timestamp", timestamp)
  .add("temperature", temperature)
  .add("humidity", humidity)
  .add("pressure", pressure)
  .add("acceleration", pool.object().add("x", ax).add("y", ay).add("z", az))
  .add("rotation", pool.object().add("x", rx).add("y", ry).add("z", rz))
  .add("status", "running");

export function run(i: i32): i32 {
  sequence.set(i);
  timestamp.set(EPOCH + i);
  temperature.set(reading(i, 0));
  humidity.set(reading(i, 1));
  pressure.set(reading(i, 2));
  ax.set(reading(i, 3));
  ay.set(reading(i, 4));
  az.set(reading(i, 5));
  rx.set(reading(i, 6));
  ry.set(reading(i, 7));
  rz.set(reading(i, 8));
  return template.emitInto(PACKET, PACKET_BYTES);
}
