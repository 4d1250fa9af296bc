// A backlog in messages of 256 bytes: by `batches`, and by splicing each item's `emitInto` by hand.

import { AnyNode, Batches, JemiNode, pool } from "../../assembly";

const MESSAGE_BYTES = 256;
const MAX_ITEMS = 50_000;
/** The messages, one after another. */
export const PACKET = heap.alloc(64 * MAX_ITEMS);

export const enum List {
  Each,
  Array,
  Object,
  Samples,
}

pool.create(6 * MAX_ITEMS, 16 * MAX_ITEMS, 512);

const readings = new Float64Array(MAX_ITEMS);
const id = pool.integer(0);
const temp = pool.float(0);
const row = pool.object().add("id", id).add("temp", temp);
const sample = pool.float(0);
const part = pool.integer(0);

let kind = List.Each;
let length = 0;
let list!: JemiNode;
let message!: JemiNode;
let firstChild: AnyNode | null = null;

function rowAt(index: i32): JemiNode | null {
  if (index >= length) return null;
  id.set(index);
  temp.set(readings[index]);
  return row;
}

/** Makes the backlog. Call it once. */
export function prepare(listKind: List, items: i32): void {
  kind = listKind;
  length = items;
  for (let i = 0; i < items; i++) readings[i] = 20 + <f64>(i % 997) / 100;
  const array = pool.array();
  const object = pool.object();
  for (let i = 0; i < items; i++) {
    if (kind == List.Array) array.append(pool.object().add("id", i).add("temp", readings[i]));
    if (kind == List.Object) object.add(`sensor${i}`, readings[i]);
  }
  firstChild = kind == List.Array ? array.first : object.first;
  if (kind == List.Each) list = pool.each(rowAt);
  else if (kind == List.Samples) list = pool.samples(readings, items);
  else list = kind == List.Array ? <JemiNode>array : <JemiNode>object;
  message = pool.object().add("part", part).add("e", list);
}

export function run(): i32 {
  const batches: Batches = message.batches(list);
  let total = 0;
  part.set(0);
  for (let size: i32; (size = batches.nextInto(PACKET + total, MESSAGE_BYTES)) > 0; total += size)
    part.set(part.value + 1);
  return total;
}

/** A few samples beside the list make the emit of each message pause. */
const recent: StaticArray<f64> = [21.5, 21.6];

/** Builds a backlog, and sends it in messages that pause, freeing each item once it is sent. */
export function runAndFree(): i32 {
  const backlog = pool.array();
  for (let i = 0; i < length; i++) backlog.append(readings[i]);
  const report = pool.object().add("recent", pool.samples(recent)).add("e", backlog);
  const batches: Batches = report.batches(backlog);
  let total = 0;
  for (let size: i32; (size = batches.nextInto(PACKET + total, MESSAGE_BYTES)) > 0; total += size)
    for (let left = batches.count; left; left--) backlog.first!.free();
  report.free();
  return total;
}

export function byHand(): i32 {
  let pos = PACKET;
  let child = firstChild;
  part.set(0);
  for (let index = 0; index < length; part.set(part.value + 1)) {
    const end = pos + MESSAGE_BYTES - 2;
    store<u64>(pos, 0x3a2274726170227b); // {"part":
    pos += 8;
    pos += part.emitInto(pos, end - pos);
    store<u64>(pos, 0x3a2265222c); // ,"e":
    pos += 5;
    let separator = kind == List.Object ? 0x7b : 0x5b;
    for (; index < length && pos < end; index++) {
      const size = writeItem(index, child, pos + 1, end - pos - 1);
      if (size < 0) break;
      store<u8>(pos, separator);
      separator = 0x2c;
      pos += 1 + size;
      if (child) child = kind == List.Object ? child.next!.next : child.next;
    }
    store<u16>(pos, kind == List.Object ? 0x7d7d : 0x7d5d); // }} or ]}
    pos += 2;
  }
  return <i32>(pos - PACKET);
}


@inline
function writeItem(index: i32, child: AnyNode | null, pos: usize, room: usize): i32 {
  if (kind == List.Each) return rowAt(index)!.emitInto(pos, room);
  if (kind == List.Samples) return sample.set(readings[index]).emitInto(pos, room);
  const size = child!.emitInto(pos, room);
  if (kind == List.Array || size < 0) return size;
  if (<usize>size == room) return -1;
  store<u8>(pos + size, 0x3a);
  const valueSize = child!.next!.emitInto(pos + size + 1, room - size - 1);
  return valueSize < 0 ? valueSize : size + 1 + valueSize;
}
