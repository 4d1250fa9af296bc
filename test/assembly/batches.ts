// The library's calls as exports, for support/device-batches.js. A node crosses the boundary as its handle.

import {
  AnyNode,
  ArrayNode,
  Batches,
  Chunks,
  IntegerNode,
  JemiNode,
  StringNode,
  pool,
} from "../../assembly";
import { reportText } from "./report";


@external("test", "fill")
declare function fillByHost(which: i32, index: i32): JemiNode | null;

export const INPUT = memory.data(1024);
export const TARGET = memory.data(2048);

const wide = new StaticArray<i64>(64);
const narrow = new Int16Array(64);
const floats = new Array<f64>(64);

export function create(bufferBytes: i32, stringBytes: i32): void {
  pool.create(4096, stringBytes, bufferBytes);
}

export function array(): JemiNode {
  return pool.array();
}

export function object(): JemiNode {
  return pool.object();
}

export function list(): JemiNode {
  return pool.list();
}

export function string(size: i32): JemiNode {
  return pool.utf8(INPUT, size);
}

export function raw(size: i32): JemiNode {
  return pool.rawUtf8(INPUT, size);
}

export function float(value: f64): JemiNode {
  return pool.float(value);
}

export function integer(value: i64): JemiNode {
  return pool.integer(value);
}

export function setInteger(node: IntegerNode, value: i64): void {
  node.set(value);
}

export function setUtf8(node: StringNode, size: i32): JemiNode {
  return node.setUtf8(INPUT, size);
}

export function setSample(index: i32, value: f64): void {
  wide[index] = <i64>value;
  narrow[index] = <i16>value;
  floats[index] = value;
}

export function samples(which: i32, count: i32): JemiNode {
  if (which == 0) return pool.samples(wide, count);
  if (which == 3) return pool.samplesAt<f64>(floats.dataStart, count);
  return which == 1 ? pool.samples(narrow, count) : pool.samples(floats, count);
}

export function each(which: i32): JemiNode {
  if (which == 0) return pool.each((index) => fillByHost(0, index));
  return pool.each((index) => fillByHost(1, index));
}

export function append(container: ArrayNode, item: AnyNode): void {
  container.append(item);
}

export function clear(container: ArrayNode): void {
  container.clear();
}

export function free(node: JemiNode): void {
  node.free();
}

export function reset(): void {
  pool.reset();
}

export function clearStatus(): i32 {
  return pool.clearStatus();
}

export function available(): i32 {
  return pool.available;
}

export function emitInto(node: JemiNode, target: usize, capacity: usize): i32 {
  return node.emitInto(target, capacity);
}

export function batches(message: JemiNode, items: JemiNode, flags: i32): Batches {
  return message.batches(items, flags);
}

export function nextInto(run: Batches, target: usize, capacity: usize): i32 {
  return run.nextInto(target, capacity);
}

export function nextTo(run: Batches, capacity: i32): i32 {
  const target = new Uint8Array(capacity + 2).subarray(1, capacity + 1);
  const size = run.nextTo(target);
  reportText(target.dataStart, max(size, 0));
  return size;
}

export function skip(run: Batches): i32 {
  return run.skip();
}

export function start(run: Batches): i32 {
  return run.start;
}

export function count(run: Batches): i32 {
  return run.count;
}

export function chunks(node: JemiNode): Chunks {
  return node.chunks();
}

export function nextChunk(emit: Chunks): i32 {
  const size = emit.next();
  reportText(emit.address, max(size, 0));
  return size;
}

/** Makes a node by a `toNode`, which runs the host's second `fill`. */
export function own(): JemiNode {
  return pool.from(new Own());
}

class Own {
  toNode(): JemiNode | null {
    return fillByHost(1, -1);
  }
}
