// Cases for own-values.test.js: the program's own arrays, Sets, Maps and objects as items.

import { FloatNode, JemiNode, ObjectNode, Status, pool, statusName } from "../../assembly";
import { report, say } from "./report";

function show<T>(value: T): void {
  say(pool.from(value).toString() + (pool.status ? statusName(pool.clearStatus()) : ""));
}

interface Shape {
  toNode(): ObjectNode;
}

class Point implements Shape {
  constructor(
    public x: f64,
    public label: string | null = null,
  ) {}

  toNode(): ObjectNode {
    return pool.object().add("x", pool.fixed(this.x, 1)).add("label", this.label);
  }
}

class Name {
  constructor(public text: string) {}

  toNode(): string {
    return this.text + "!"; // allocates, so a collector may run
  }
}

class Route {
  points: Array<Point | null> = [new Point(1, "start"), null, new Point(2)];
  counts: Map<string, i32[]> = new Map<string, i32[]>().set("a", [1, 2]).set("b", []);
  names: Set<Name> = new Set<Name>().add(new Name("ann"));

  toNode(): JemiNode {
    const more = pool.list().append("names").append(this.names);
    const origin = pool.array().append(pool.array().append("zero"));
    const route = pool.object().add("points", this.points).add("counts", this.counts);
    return route.append(more).add("origin", origin).add("twin", origin.copy());
  }
}

class Link {
  next: Link | null = null;

  toNode(): JemiNode {
    return pool.array().append(this.next);
  }
}

export function arrays(): void {
  pool.create();
  show([[1, 2], [], [3]]);
  show(["é\n", null] as Array<string | null>);
  show([true, false] as StaticArray<bool>);
  show([0, 1] as usize[]);
  show([u64.MAX_VALUE]);
  show(new Uint8Array(4).fill(255).subarray(1, 3));
  show(new Float32Array(1).fill(23.8));
  show([0.1, NaN]);
  show<i32[] | null>(null);
}

export function tables(): void {
  pool.create();
  const set = new Set<u8>().add(3).add(1).add(2);
  set.delete(1);
  show(set);
  show(new Set<f64>().add(0.5).add(2));
  show(new Set<string>());
  const map = new Map<string, i64>().set('"', i64.MIN_VALUE).set("gone", 1).set("a", 2);
  map.delete("gone");
  show(map);
  show(new Map<i8, bool>().set(-128, true).set(0, false));
  show(new Map<u64, Set<i16>>().set(u64.MAX_VALUE, new Set<i16>().add(-1)));
  const grown = new Map<i32, u8>();
  for (let i = 0; i < 100; i++) grown.set(i, <u8>i);
  for (let i = 1; i < 99; i++) grown.delete(i);
  show(grown);
}

export function dates(): void {
  pool.create();
  show(new Date(-1));
  show([new Date(0), null] as Array<Date | null>);
  say(pool.object().add("at", 0).put("at", new Date(1000)).toString());
}

export function objects(): void {
  pool.create();
  const route = new Route();
  const document = pool
    .object()
    .add("route", route)
    .put("at", new Point(3) as Shape);
  route.points.pop(); // it was copied
  say(document.put("at", [new Name("x")]).toString());
}

export function depth(levels: i32): void {
  pool.create(1000, 0);
  const first = new Link();
  let last = first;
  for (let i = 1; i < levels; i++) last = last.next = new Link();
  if (!levels) first.next = first;
  report(pool.from(first).byteLength());
  pool.clearStatus();
  report(pool.available);
}

/** Tries each way to add a value in a pool of this size. Reports what must not change, before and after. */
export function crowded(nodes: i32, stringBytes: i32, way: i32): void {
  pool.create(nodes, stringBytes);
  const temp = pool.float(1.5);
  const key = pool.string("k");
  const list = pool.list().append(7);
  const document = pool.object().add("old", [1]);
  const value = new Map<i32, Array<Route>>().set(1, [new Route()]);
  const state = (): void => {
    report(pool.available);
    report(pool.stringBytesUsed);
  };
  state();
  if (way == 0) document.add("new", value);
  else if (way == 1) document.put("old", value);
  else if (way == 2) pool.from(value);
  else if (way == 3)
    document.append(value); // no key
  else document.add("new", new Holder(key, temp, [list as JemiNode], new Route()));
  say(statusName(pool.clearStatus()));
  state();
  say(document.toString());
  if (document.length == 1) say(pool.array().append(temp).append(key).append(list).toString());
}

/** Takes nodes that the program made earlier. */
class Holder {
  constructor(
    public key: JemiNode,
    public temp: FloatNode,
    public nodes: JemiNode[],
    public route: Route,
  ) {}

  toNode(): JemiNode {
    return pool.object().add(this.key, this.temp).add("nodes", this.nodes).add("route", this.route);
  }
}

/** A value that was added is the program's from then on, whatever fails later. */
export function keeping(): void {
  pool.create(8, 8);
  const kept = pool.from([1, 2]);
  pool.from(["far too long"]);
  say(statusName(pool.clearStatus()) + kept.toString());
  report(pool.available);
}

export function failingOften(): void {
  pool.create(16, 64);
  const event = pool.object().add("detail", new Point(0));
  const good = new Point(1, "ok");
  const bad = new Point(2, "x".repeat(64));
  let failures = 0;
  for (let i = 0; i < 10_000; i++) {
    event.put("detail", bad);
    if (pool.clearStatus() == Status.StringsFull) failures++;
    event.put("detail", good);
  }
  report(failures);
  report(pool.available);
  say(event.toString());
}

export function withoutAllocating(): void {
  pool.create();
  const value = new Map<i32, Set<string>>().set(1, new Set<string>().add("a"));
  const before = heap.alloc(1);
  const step = heap.alloc(1) - before;
  for (let i = 0; i < 1000; i++) pool.from(value).free();
  report(<f64>(heap.alloc(1) - before - 2 * step));
}

export function besideGarbage(): void {
  pool.create(4000, 40_000);
  const names = new Map<string, Name>();
  for (let i = 0; i < 1500; i++) names.set("k" + i.toString(), new Name(i.toString()));
  for (let i = 0; i < 30; i++) pool.from(names).free();
  show(names);
}
