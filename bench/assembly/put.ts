// `put` of one of the program's own values, in a pool that is nearly full.

import { JemiNode, ObjectNode, pool } from "../../assembly";

class Detail {
  toNode(): JemiNode {
    return pool.object().add("code", 7).add("text", "ok");
  }
}

const detail = new Detail();
let event!: ObjectNode;

export function fill(nodes: i32): void {
  pool.create(nodes, 64);
  event = pool.object().add("detail", detail);
  while (pool.available > 8) pool.null();
}

export function run(): i32 {
  event.put("detail", detail);
  if (pool.status) unreachable();
  return 0;
}
