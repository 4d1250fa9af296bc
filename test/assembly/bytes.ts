// Cases for bytes.test.js: the calls that take bytes.

import { AnyNode, JemiNode, StringNode, pool, statusName } from "../../assembly";
import { say } from "./report";

const INPUT_BYTES = 4096;
export const INPUT = memory.data(INPUT_BYTES);

const enum Call {
  Raw,
  Base64,
  Lossy,
  Utf8,
}

let kept!: StringNode;

export function start(stringBytes: i32): void {
  pool.create(4, stringBytes, 64);
  kept = pool.string("kept");
}

function make(call: Call, address: usize, size: usize): JemiNode {
  if (call == Call.Raw) return pool.rawUtf8(address, size);
  if (call == Call.Utf8) return pool.utf8(address, size);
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

/** Prints the status and the node, and sets the node back. */
export function showSetLossy(address: usize, size: usize): void {
  kept.setLossyUtf8(address, size);
  say(`${statusName(pool.clearStatus())} ${kept.toString()}`);
  kept.set("kept");
}

function samplesOf(type: i32, address: usize, count: i64): JemiNode {
  if (type == 0) return pool.samplesAt<i8>(address, count);
  if (type == 1) return pool.samplesAt<u8>(address, count);
  if (type == 2) return pool.samplesAt<i16>(address, count);
  if (type == 3) return pool.samplesAt<u16>(address, count);
  if (type == 4) return pool.samplesAt<i32>(address, count);
  if (type == 5) return pool.samplesAt<u32>(address, count);
  if (type == 6) return pool.samplesAt<i64>(address, count);
  if (type == 7) return pool.samplesAt<u64>(address, count);
  return type == 8 ? pool.samplesAt<f32>(address, count) : pool.samplesAt<f64>(address, count);
}

/** Prints a copy of the samples, or the status. */
export function showSamples(type: i32, address: usize, count: i64, flags: i32): void {
  const node = samplesOf(type, address, count);
  const failure = pool.clearStatus();
  if (failure) return say(statusName(failure));
  const copy = changetype<AnyNode>(node).copy();
  node.free();
  say(copy.toString(flags));
  copy.free();
}

/** Prints the statuses of the calls that take a range and make no node, and then the node. */
export function showOthers(address: usize, size: usize): void {
  say(statusName(kept.emitInto(address, size)));
  say(statusName(kept.readInto(address, size)));
  kept.setUtf8(address, size);
  say(`${statusName(pool.clearStatus())} ${kept.toString()}`);
}
