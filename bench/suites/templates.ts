// Whole jobs through nodes: setting or building them is part of the time.

import { GCProfiler, getHeapStatistics } from "node:v8";
import { createPool } from "jemi-wasm";
import { documents } from "../data.js";
import { PRECISE, READINGS, frameOf } from "../frame.js";
import { native, nativeAndFast } from "../peers.js";
import { NATIVE, type Work, isWanted, race, report, target } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

const FRAMES = 1e6;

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
