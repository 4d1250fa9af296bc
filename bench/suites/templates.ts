// Whole jobs through nodes: setting or building them is part of the time.

import { GCProfiler, getHeapStatistics } from "node:v8";
import { type BaseNode, createPool } from "jemi-wasm";
import { type Person, type Sample, documents, people, samples } from "../data.js";
import { PRECISE, READINGS, frameOf } from "../frame.js";
import { native, nativeAndFast, nativeLines } from "../peers.js";
import { NATIVE, type Work, compare, isWanted, race, report, target } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

const FRAMES = 1e6;
const LINES = { lines: true };

meetOtherShapes();

function reportGarbage(name: string, work: Work): void {
  if (!isWanted(name)) return;
  const profiler = new GCProfiler();
  profiler.start();
  let allocated = -getHeapStatistics().used_heap_size;
  for (let i = 0; i < FRAMES; i++) work(i);
  allocated += getHeapStatistics().used_heap_size;
  const collections = profiler.stop().statistics;
  for (const { beforeGC, afterGC } of collections) {
    allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  const detail = `${collections.length} collections in a million frames`;
  report({ name, value: allocated / FRAMES, unit: " B", detail });
}

const frame = frameOf(READINGS, false);
await race("frame", frame.ours, {
  ...nativeAndFast(frame.object),
  "a template literal": frame.literal,
});
reportGarbage("garbage a frame", frame.ours);
reportGarbage("garbage a frame of JSON.stringify", native(frame.object)[NATIVE]!);
const hard = frameOf(PRECISE, true);
await race("frame, 17 digits and changing strings", hard.ours, {
  ...native(hard.object),
  "a template literal": hard.literal,
});

const j = createPool();
const row = j.object(people[0]!);
const [id, age, balance, joined] = [
  row.get("id"),
  row.get("age"),
  row.get("balance"),
  row.get("joined"),
];
const [name, email, city, active] = [
  row.get("name"),
  row.get("email"),
  row.get("city"),
  row.get("active"),
];

function fill(person: Person): typeof row {
  id.set(person.id);
  name.set(person.name);
  email.set(person.email);
  city.set(person.city);
  age.set(person.age);
  balance.set(person.balance);
  joined.set(person.joined);
  active.set(person.active);
  return row;
}
const personAt = (i: number): Person => people[i % people.length]!;
await race(
  "one person through a template",
  (i) => fill(personAt(i)).emitInto(target),
  native(personAt),
);

const line = j.object(samples[0]!);
const [time, speed, count] = [line.get("time"), line.get("speed"), line.get("count")];
const [x, y, z] = [line.get("x"), line.get("y"), line.get("z")];

function fillLine(sample: Sample): typeof line {
  time.set(sample.time);
  x.set(sample.x);
  y.set(sample.y);
  z.set(sample.z);
  speed.set(sample.speed);
  count.set(sample.count);
  return line;
}

async function raceEach<Row>(
  name: string,
  rows: Row[],
  fillRow: (row: Row) => BaseNode,
): Promise<void> {
  const each = j.each(rows, fillRow);
  const ours = (): number => each.emitInto(target, LINES);
  await race(`${name} through each, as NDJSON`, ours, { [NATIVE]: () => nativeLines(rows) });
  // At its best: every row goes to the same place, so the loop makes no view.
  const byHand = (): number =>
    rows.reduce((sum, row) => sum + fillRow(row).emitInto(target, LINES), 0);
  await compare(`set and emitInto by hand, ${name}`, byHand, { each: ours });
}
await raceEach("people", people, fill);
await raceEach("six numbers", samples, fillLine);

const small = createPool();
await race(
  "jemi's nested example, built anew",
  (i) => {
    const full = i & 255;
    small.reset();
    const colors = small.object(
      "yellow",
      small.array(full, full, 0),
      "cyan",
      small.array(0, full, full),
      "magenta",
      small.array(full, 0, full),
    );
    return small.object("colors", colors).emitInto(target);
  },
  native((i) => {
    const full = i & 255;
    return { colors: { yellow: [full, full, 0], cyan: [0, full, full], magenta: [full, 0, full] } };
  }),
);

for (const { name, value, capacities } of documents) {
  const pool = createPool(capacities);
  await race(
    `${name}, built and emitted`,
    () => (pool.reset(), pool.from(value).emitInto(target)),
    native(() => value),
  );
}
