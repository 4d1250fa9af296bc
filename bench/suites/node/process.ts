// What only a whole process shows: garbage, start-up, and peak memory while streaming.

import { execFileSync } from "node:child_process";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { READINGS, frameOf } from "../../frame.js";
import { native } from "../../peers.js";
import { NATIVE, type Work, duration, isWanted, report } from "../../race.js";

const FRAMES = 1e6;

function reportGarbage(name: string, work: Work): void {
  if (!isWanted(name)) return;
  for (let i = 0; i < FRAMES; i++) work(i); // until it is optimized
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
reportGarbage("garbage a frame", frame.ours);
reportGarbage("garbage a frame of JSON.stringify", native(frame.object)[NATIVE]!);

function run(program: string): number {
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", program]));
}

/** In milliseconds. */
function startUp(specifier: string): number {
  // Another import comes first, as in any program: the first one also sets up Node's own loader.
  return run(`
    await import("./bench/suites/node/empty.js");
    const start = performance.now();
    const { createPool } = await import("${specifier}");
    createPool().object({ temp: 21.5 }).toString();
    const took = performance.now() - start;
    console.log(took);`);
}

const entries = { "main entry": "jemi-wasm", "single file": "./build/jemi.min.js" };
if (isWanted("import to first output")) {
  const rounds = Array.from({ length: 21 }, () => Object.values(entries).map(startUp));
  Object.keys(entries).forEach((entry, index) => {
    const times = rounds.map((round) => round[index]!).sort((a, b) => a - b);
    const detail = `least ${duration(times[0]! * 1e6)}`;
    report({ name: `import to first output, ${entry}`, value: times[10]!, unit: " ms", detail });
  });
}

/** Reports the peak memory of a run that is ten times as long, beside that of the shorter one. */
function reportGrowth(name: string, peakOf: (length: number) => number, length: number): void {
  if (!isWanted(name)) return;
  const [small, large] = [peakOf(length), peakOf(10 * length)];
  const detail = `${large.toFixed(0)} MiB against ${small.toFixed(0)} MiB`;
  report({ name, value: large / small, unit: " times as much", detail });
}

/** In MiB. */
function peakMemory(bytes: number): number {
  return run(`
    import { createPool } from "jemi-wasm";
    let total = 0;
    function* rows() {
      for (let id = 0; total < ${bytes}; id++) yield { id, name: "pump-7", temp: id / 7, tags: ["a", "b"] };
    }
    for await (const chunk of createPool().lazy(rows()).stream({ lines: true })) total += chunk.length;
    console.log(process.resourceUsage().maxRSS / 1024);`);
}

/** In MiB, beside the columns themselves. */
function peakMemoryOfColumns(rows: number): number {
  return run(`
    import { asRows, stream } from "jemi-wasm";
    const level = new Uint8Array(${rows}).fill(7);
    for await (const chunk of stream(asRows({ at: level, level }, { dates: ["at"] })));
    console.log((process.resourceUsage().maxRSS * 1024 - level.byteLength) / 2 ** 20);`);
}

/** In MiB, beside the table itself, which has strings and nulls. */
function peakMemoryOfArrow(rows: number): number {
  return run(`
    import { Table, Uint8, Utf8, makeData, makeVector } from "apache-arrow";
    import { asRows, stream } from "jemi-wasm";
    const data = new Uint8Array(${rows}).fill(97);
    const nullBitmap = new Uint8Array(${rows} / 8).fill(0xfe);
    const valueOffsets = new Int32Array(${rows} + 1);
    for (let row = 0; row <= ${rows}; row++) valueOffsets[row] = row;
    const name = makeVector(makeData({ type: new Utf8(), data, valueOffsets, nullBitmap }));
    const level = makeVector(makeData({ type: new Uint8(), data }));
    for await (const chunk of stream(asRows(new Table({ name, level }))));
    const tableBytes = data.byteLength + nullBitmap.byteLength + valueOffsets.byteLength;
    console.log((process.resourceUsage().maxRSS * 1024 - tableBytes) / 2 ** 20);`);
}

/** In MiB, for a source that pauses, and has items to drop. */
function peakMemoryOfBatches(items: number): number {
  return run(`
    import { setTimeout as sleep } from "node:timers/promises";
    import { batches, deferred } from "jemi-wasm";
    async function* rows() {
      for (let id = 0; ; id++) {
        if (id % 10_000 === 0) await sleep(2);
        yield { id, temp: id % 500 ? id / 7 : NaN, note: id % 700 ? "ok" : "x".repeat(100_000) };
      }
    }
    let part = 0;
    const envelope = (items) => ({ part: deferred(() => part++), items });
    const limits = { maxBytes: 65_536, maxWaitMs: 1, itemOverhead: 26, signal: new AbortController().signal };
    const options = { ...limits, envelope, nonFinite: "error", onDrop() {}, onUnsent() {} };
    for await (const { items } of batches(rows(), options)) if (items[0].id > ${items}) break;
    console.log(process.resourceUsage().maxRSS / 1024);`);
}

/** In MiB, for a server whose client reads at most 64 KB in each millisecond. */
function peakMemoryOfExport(rows: number): number {
  const client = `
    import http from "node:http";
    const response = await new Promise((got) => http.get(process.argv[1], got));
    for await (const chunk of response) await new Promise((go) => setTimeout(go, 1));`;
  return run(`
    import { spawn } from "node:child_process";
    import { once } from "node:events";
    import { createServer } from "node:http";
    import { asPages, writeResponse } from "jemi-wasm";
    async function* pages() {
      for (let first = 0; first < ${rows}; first += 1000)
        yield Array.from({ length: 1000 }, (_, i) => ({ id: first + i, at: new Date(i), temp: i / 7 }));
    }
    const server = createServer((_, response) => writeResponse(response, asPages(pages())));
    await once(server.listen(0, "127.0.0.1"), "listening");
    const url = "http://127.0.0.1:" + server.address().port;
    const flags = ["--input-type=module", "-e", ${JSON.stringify(client)}];
    const [status] = await once(spawn(process.execPath, [...flags, url]), "exit");
    console.log(process.resourceUsage().maxRSS / 1024);
    process.exit(status);`);
}

reportGrowth("peak memory of an export, 20 million rows against 2", peakMemoryOfExport, 2e6);
reportGrowth("peak memory of columns, 100 million rows against 10", peakMemoryOfColumns, 1e7);
reportGrowth("peak memory of an Arrow table, 100 million rows against 10", peakMemoryOfArrow, 1e7);
reportGrowth("peak memory, 2 GB against 200 MB", peakMemory, 2e8);
reportGrowth("peak memory of batches, 20 million items against 2", peakMemoryOfBatches, 2e6);
