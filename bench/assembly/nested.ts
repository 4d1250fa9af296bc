// jemi's nested example, built anew and emitted.

import { pool } from "../../assembly";
import { PACKET, PACKET_BYTES } from "./shared";

export { PACKET } from "./shared";

pool.init(memory.data(4096), 4096, 30, 64, 512);

export function run(): i32 {
  pool.reset();
  const colors = pool
    .object()
    .add("yellow", pool.array().append(255).append(255).append(0))
    .add("cyan", pool.array().append(0).append(255).append(255))
    .add("magenta", pool.array().append(255).append(0).append(255));
  return pool.object().add("colors", colors).emitInto(PACKET, PACKET_BYTES);
}
