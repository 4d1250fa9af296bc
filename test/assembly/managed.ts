// Cases for managed.test.js, which use the language's own types.

import {
  ArrayNode,
  Flag,
  FloatNode,
  JemiNode,
  ObjectNode,
  Status,
  pool,
  statusName,
} from "../../assembly";
import { report, reportText, say } from "./report";

function churn(): void {
  for (let round = 0; round < 3; round++) {
    for (let i = 0; i < 3000; i++) new StaticArray<u8>(1 + (i % 300)).fill(0xff);
    __collect();
  }
}

export function creating(): void {
  report(pool.create(0));
  report(pool.create(4, 8));
  report(pool.create());
  const text = pool.string('é\n"😀\ud800');
  const frame = pool.object().add("text", text);
  churn();
  say(frame.toString());
  say(frame.toString(Flag.Ascii, " "));
  report(<f64>(text.value == 'é\n"😀\ud800'));
  report(pool.string("x".repeat(900)).toString().length);
  say(text.set(null).value + frame.toString());
  frame.free();
  say(frame.toString() + statusName(pool.status));
}

export function targets(): void {
  pool.create();
  const node = pool.array().append(12);
  const whole = new Uint8Array(8).fill(0x2e);
  const fixed = new StaticArray<u8>(4);
  const buffer = new ArrayBuffer(5);
  report(node.emitTo(whole.subarray(2, 6)));
  reportText(whole.dataStart, 8);
  reportText(changetype<usize>(fixed), node.emitTo(fixed));
  reportText(changetype<usize>(buffer), node.emitTo(buffer, Flag.Lines));
  say(statusName(node.emitTo(new Uint8Array(3))));
  say(statusName(node.emitTo(new ArrayBuffer(0))));
}

export function nulls(): void {
  pool.create();
  const text: string | null = null;
  const some: string | null = "a";
  const object = pool.object().add("a", pool.null()).add("b", text).add("c", some);
  object
    .add("d", object.get("none"))
    .add("e", pool.string(text))
    .add("zero", <u32>0)
    .put("c", text);
  say(
    object
      .add(
        "f",
        pool
          .array()
          .append(pool.null())
          .append(text)
          .append(pool.integer(<usize>0)),
      )
      .toString(),
  );
}

export function names(): void {
  for (let status = 1; status >= Status.Waiting - 1; status--) say(statusName(status));
}

function arrayOf<T>(first: T, second: T): StaticArray<T> {
  const items = new StaticArray<T>(2);
  items[0] = first;
  items[1] = second;
  return items;
}

export function samples(): void {
  pool.create(64, 64, 7);
  const typed = new Int16Array(4);
  typed[1] = -2;
  const growing = new Array<u32>();
  const all = pool
    .array()
    .append(pool.samples(arrayOf<i8>(-128, 127)))
    .append(pool.samples(arrayOf<u8>(0, 255)))
    .append(pool.samples(arrayOf<u16>(1, 65535)))
    .append(pool.samples(arrayOf<i32>(-1, i32.MAX_VALUE)))
    .append(pool.samples(arrayOf<i64>(i64.MIN_VALUE, 1)))
    .append(pool.samples(arrayOf<u64>(u64.MAX_VALUE, 1)))
    .append(pool.samples(arrayOf<f32>(23.8, NaN)))
    .append(pool.samples(arrayOf<f64>(0.1, 1e21)))
    .append(pool.samples(typed.subarray(1, 3)))
    .append(pool.samples(growing))
    .append(pool.samples(new Float64Array(0)));
  const copy = all.copy();
  all.free();
  // Enough other arrays that the unused ones are let go.
  for (let i = 0; i < 100; i++) pool.samples(new Uint8Array(100)).free();
  typed[2] = 3;
  growing.push(u32.MAX_VALUE);
  churn();
  say(copy.toString());
  say(
    pool.samples(growing).toString(Flag.Lines) +
      pool.samples(typed.subarray(1, 3)).toString(0, " "),
  );
}

export function samplesAreLetGo(): void {
  pool.create();
  for (let i = 0; i < 2000; i++) pool.samples(new Uint8Array(65536)).free();
  report(<f64>(memory.size() < 500));
}

export function resetLetsSamplesGo(): void {
  pool.create();
  for (let i = 0; i < 60; i++) {
    pool.reset();
    pool.samples(new Uint8Array(65536));
    __collect();
  }
  report(<f64>(memory.size() < 8));
}

/** Reports the status that was cleared, and that the object and the pool are as they were. */
function recover(object: ObjectNode, json: string, available: i32, bytes: i32): void {
  say(statusName(pool.clearStatus()));
  const isSame = object.toString() == json && pool.available == available;
  if (!isSame || pool.stringBytesUsed != bytes) say(object.toString());
}

export function recovering(): void {
  say(statusName(pool.clearStatus()) + statusName(pool.status));
  pool.create(12, 24);
  const text = pool.string("old");
  const object = pool.object().add("a", text).add("b", pool.array().append("x"));
  const list = pool.list().append(1).append(2);
  const long = "y".repeat(22);
  const json = object.toString();
  const free = pool.available;
  const bytes = pool.stringBytesUsed;

  text.set(long);
  recover(object, json, free, bytes);
  object.add("c", long);
  recover(object, json, free, bytes);
  object.add("c", text);
  recover(object, json, free, bytes);
  object.add("c", object);
  recover(object, json, free, bytes);
  object.add("c", list);
  recover(object, json, free, bytes);
  object.add(1, "c");
  recover(object, json, free, bytes);
  object.append(1);
  recover(object, json, free, bytes);
  object.put("a", long);
  recover(object, json, free, bytes);
  object.put("b", long);
  recover(object, json, free, bytes);
  object.put("c", long);
  recover(object, json, free, bytes);
  list.append(3).append(4);
  object.add("c", 1);
  recover(object, json, 1, bytes);
  list.append(5);
  object.put("a", 1);
  recover(object, json, 0, bytes);
  say(statusName(pool.clearStatus()));
  say(object.put("b", "y".repeat(19)).toString() + list.toString());
}

export function secondPool(): void {
  const region = memory.data(4096);
  pool.init(region, 4096, 8, 8, 8);
  const first = pool.array().append(1);
  for (let round = 0; round < 3; round++) {
    if (round == 2) pool.create(20);
    else pool.init(round ? memory.data(4096) : region, 4096, 8, 8, 8);
    const second = pool.array().append(2);
    say(first.toString() + statusName(pool.toStringStatus));
    first.append(3);
    say(statusName(pool.clearStatus()) + second.toString() + statusName(pool.toStringStatus));
  }
}

let row: JemiNode | null = null;

export function each(): void {
  pool.create(64, 64, 5);
  const inner = pool.each((index) => (index < 2 ? pool.integer(index) : null));
  row = pool.object().add("id", 0).add("inner", inner);
  const rows = pool.each((index) => {
    if (index == 2) return null;
    changetype<ObjectNode>(row)
      .get("id")!
      .asInteger()
      .set(index + 7);
    return row;
  });
  say(rows.toString(Flag.Lines));
  say(pool.object().add("rows", rows).add("end", true).toString());
  say(
    pool
      .each((index) => (index < 3 ? (index ? pool.list().append(1).append(2) : pool.list()) : null))
      .toString(),
  );
}

export function eachMisused(): void {
  pool.create();
  row = pool.array().append(pool.each(() => row));
  say(statusName(row!.byteLength()));
  row = pool
    .array()
    .append(1)
    .append(pool.each(() => changetype<ArrayNode>(row).at(0)!.asInteger().set(2)));
  say(statusName(row!.byteLength()));
  say(statusName(pool.each(() => (pool.null().byteLength() ? pool.null() : null)).byteLength()));
  say(statusName(pool.each(deeper).byteLength()));
}

function deeper(index: i32): JemiNode | null {
  return index ? null : pool.each(deeper);
}

/** Writes a million samples and a hundred thousand rows, inside one document, from 4 KiB. */
export function million(): void {
  const readings = new Int32Array(1_000_000);
  for (let i = 0; i < readings.length; i++) readings[i] = i - 500_000;
  report(pool.init(memory.data(4096), 4096, 16, 64, 2048));
  row = pool.fixed(0, 1);
  const rows = pool.each((index) =>
    index < 100_000 ? changetype<FloatNode>(row).set(<f64>index / 2) : null,
  );
  const document = pool.object().add("samples", pool.samples(readings)).add("rows", rows);
  document.emit((address, size) => reportText(address, size));
}

export function countedSamples(): void {
  pool.create();
  const growing: i16[] = [1, 2, 3];
  const counts: i32[] = [0, 2, 3, 4, -1, i32.MAX_VALUE, i32.MIN_VALUE];
  for (let i = 0; i < counts.length; i++) {
    const node = pool.samples(growing, counts[i]);
    say(pool.status ? statusName(pool.clearStatus()) : node.toString());
  }
  const all = pool.array().append(pool.samples(growing, 3)).append(pool.samples(growing));
  all.append(pool.samples(arrayOf<f32>(23.8, 1), 1).copy());
  growing.push(4);
  say(all.toString());
  growing.length = 1;
  say(all.toString());
}

export function quote64(): void {
  pool.create();
  const time = pool.integer(<u64>1_700_000_000_000_000_001);
  const kind = pool.integer(2);
  const point = pool.object().add("time", time).add("kind", kind);
  say(point.toString(Flag.Quote64));
  time.set(u32.MAX_VALUE);
  kind.set(<i64>-2);
  say(point.copy().toString(Flag.Quote64));
  say(point.toString(Flag.Quote64 | Flag.QuoteBigints) + point.toString());

  const mixed = pool
    .array()
    .append(<i8>-1)
    .append(<i64>1)
    .append(1.5)
    .append(pool.date(0));
  mixed.append(arrayOf<u64>(1, 2)).append(pool.samples(arrayOf<i64>(-1, 2)));
  mixed.append(pool.samples(arrayOf<u32>(u32.MAX_VALUE, 2))).append(<u64>3);
  say(mixed.append(pool.samples(arrayOf<f64>(1, 2))).toString(Flag.Quote64));
}
