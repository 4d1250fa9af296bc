// A template of about 250 bytes: 11 sets and an emit.

import { GCProfiler, getHeapStatistics } from "node:v8";
import { stringify } from "jemi-wasm";
import { plainFrame, templateFrame } from "../frame.js";
import { peersFor } from "../peers.js";
import { type Work, race, report, target } from "../race.js";

const FRAMES = 1e6;

function reportGarbage(name: string, work: Work): void {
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
  report({ name: `garbage a frame, ${name}`, value: allocated / FRAMES, unit: " B", detail });
}

const { bytes, text } = peersFor(plainFrame);
const ours: Work = (i) => templateFrame(i).emitInto(target);
await race("frame", ours, bytes);
reportGarbage("ours", ours);
reportGarbage("JSON.stringify", bytes["JSON.stringify"]!);
await race("frame, to a string", (i) => templateFrame(i).toString(), text);
await race("stringify(frame), no template", (i) => stringify(plainFrame(i)), text);
