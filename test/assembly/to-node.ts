// Cases for to-node.test.js: a `toNode` that recovers from a failure, changes its container or traps.

import { JemiNode, ListNode, Status, pool, statusName } from "../../assembly";
import { report, say } from "./report";

/** Prints a value, or the status that it fails with. */
function show<T>(value: T): void {
  const node = pool.from(value);
  say(pool.status ? statusName(pool.clearStatus()) : node.toString());
}

/** Falls back on a shorter text if its own does not fit. */
class Note {
  constructor(public text: string) {}

  toNode(): JemiNode {
    const whole = pool.string(this.text);
    return pool.clearStatus() == Status.Ok ? whole : pool.string("cut");
  }
}

class Detail {
  constructor(public text: string) {}

  toNode(): JemiNode {
    return pool.object().add("n", [1, 2]).add("text", this.text);
  }
}

/** Falls back on null if a whole value of its own does not fit. */
class Event {
  constructor(public detail: Detail) {}

  toNode(): JemiNode {
    const event = pool.object().add("id", 7);
    event.add("detail", this.detail);
    return pool.clearStatus() == Status.Ok ? event : event.add("detail", pool.null());
  }
}

export function fallingBack(length: i32): void {
  pool.create(32, 64);
  const text = "x".repeat(length);
  const document = pool.object().add("note", new Note(text));
  document.put("note", new Map<string, Note[]>().set("k", [new Note(text)]));
  document.add("event", new Event(new Detail(text)));
  say(statusName(pool.status) + document.toString());
  document.free();
  report(pool.available);
  report(pool.stringBytesUsed);
}

const enum Change {
  DeleteEarlier,
  DeleteSelf,
  DeleteLater,
  Add,
  Clear,
}

const map = new Map<i32, Changer>();
const set = new Set<Changer>();
const array = new Array<Changer>();
/** The items as they were at the start. */
let originals = new Array<Changer>();

/** Prints its id. One of them changes all three containers meanwhile. */
class Changer {
  change: i32 = -1;
  times: i32 = 0;

  constructor(public id: i32) {}

  toNode(): i32 {
    for (let time = 0; time < this.times; time++) {
      if (this.change == Change.DeleteEarlier) remove(time);
      else if (this.change == Change.DeleteSelf) remove(this.id);
      else if (this.change == Change.DeleteLater) remove(originals.length - 1 - time);
      else if (this.change == Change.Add) insert(new Changer(originals.length + time));
      else removeAll();
    }
    return this.id;
  }
}

function insert(item: Changer): void {
  map.set(item.id, item);
  set.add(item);
  array.push(item);
}

function remove(id: i32): void {
  map.delete(id);
  set.delete(originals[id]);
  if (array.includes(originals[id])) array.splice(array.indexOf(originals[id]), 1);
}

function removeAll(): void {
  map.clear();
  set.clear();
  array.length = 0;
}

/** Copies a Map, a Set and an array of `count` items, whose item `at` makes a change `times` times. */
export function changing(count: i32, at: i32, change: i32, times: i32): void {
  pool.create(1000, 1000);
  for (let container = 0; container < 3; container++) {
    removeAll();
    originals = [];
    for (let id = 0; id < count; id++) originals.push(new Changer(id));
    for (let id = 0; id < count; id++) insert(originals[id]);
    originals[at].change = change;
    originals[at].times = times;
    if (container == 0) show(map);
    else if (container == 1) show(set);
    else show(array);
  }
}

/** Nests so many levels deep, and then traps or ends. */
class Shaft {
  constructor(
    public levels: i32,
    public traps: bool,
  ) {}

  toNode(): JemiNode {
    const level = pool.array();
    if (this.levels > 1) return level.append(new Shaft(this.levels - 1, this.traps));
    if (this.traps) unreachable();
    return level;
  }
}

export function create(): void {
  pool.create(300, 16);
}

export function trap(levels: i32): void {
  pool.from(new Shaft(levels, true));
}

export function resetAndUse(): void {
  pool.reset();
  show(new Detail("far too long for the pool"));
  report(pool.available);
  report(pool.from(new Shaft(256, false)).byteLength());
}

/** Splices a list that is older than the call. */
class Splicer {
  constructor(
    public list: ListNode,
    public text: string,
  ) {}

  toNode(): JemiNode {
    return pool.array().append(this.list).append(this.text);
  }
}

export function splicing(length: i32): void {
  pool.create(32, 16);
  const inner = pool.array().append(pool.object().add("a", pool.integer(1)));
  const node = pool.from(new Splicer(pool.list().append(7).append(inner), "x".repeat(length)));
  say(pool.status ? statusName(pool.clearStatus()) : node.toString());
  report(pool.available);
  report(pool.stringBytesUsed);
}
