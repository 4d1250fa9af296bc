// Cases for bytes.test.js: the calls that take bytes.

import { JemiNode, pool, statusName } from "../../assembly";
import { say } from "./report";

const INPUT_BYTES = 4096;
export const INPUT = memory.data(INPUT_BYTES);

const enum Call {
  Raw,
  Base64,
  Lossy,
}

export function start(stringBytes: i32): void {
  pool.create(4, stringBytes, 64);
  pool.string("kept");
}

function make(call: Call, address: usize, size: usize): JemiNode {
  if (call == Call.Raw) return pool.rawUtf8(address, size);
  return call == Call.Base64 ? pool.base64(address, size) : pool.lossyUtf8(address, size);
}

/** Prints the node or the status, and returns whether the pool is as it was once that is freed. */
export function show(call: Call, address: usize, size: usize): bool {
  const node = make(call, address, size);
  const failure = pool.clearStatus();
  say(failure ? statusName(failure) : node.toString());
  if (!failure) node.free();
  return pool.available == 3 && pool.stringBytesUsed == "kept".length;
}
