// Output that must fit a limit, beside the best that a user has without us.

import { type BatchOptions, batches, deferred, encodeAtMost, encodeInto } from "jemi-wasm";
import truncateJson from "truncate-json";
import { dated, people } from "../data.js";
import { target } from "../host.js";
import { type Work, compare, isWanted, race } from "../race.js";
import { baseline, meetOtherShapes } from "../shapes.js";

meetOtherShapes();
if (baseline) meetOtherShapes(baseline);

const MAX_BYTES = 65_536;

/** Stands for the broker. Each contestant gives fresh bytes for each batch. */
function send(bytes: Uint8Array, offset: number): number {
  target.set(bytes, offset);
  return offset + bytes.length;
}

type Options = Partial<BatchOptions>;

function byBatches(rows: Iterable<unknown>, options?: Options, call = batches): number {
  let size = 0;
  for (const { bytes } of call(rows, { maxBytes: MAX_BYTES, ...options })) size = send(bytes, size);
  return size;
}

async function byAsyncBatches(rows: unknown[], options?: Options, call = batches): Promise<number> {
  let size = 0;
  for await (const { bytes } of call(asyncCursorOver(rows), { maxBytes: MAX_BYTES, ...options }))
    size = send(bytes, size);
  return size;
}

function byLoop(rows: unknown[]): number {
  let [size, bytes, texts] = [0, 1, [] as string[]];
  for (const row of rows) {
    const text = JSON.stringify(row);
    const more = Buffer.byteLength(text) + 1;
    if (bytes + more > MAX_BYTES) {
      size = send(Buffer.from(`[${texts.join()}]`), size);
      [bytes, texts] = [1, []];
    }
    texts.push(text);
    bytes += more;
  }
  return send(Buffer.from(`[${texts.join()}]`), size);
}

function* cursorOver(rows: unknown[]): Generator<unknown> {
  for (const row of rows) yield row;
}

async function* asyncCursorOver(rows: unknown[]): AsyncGenerator<unknown> {
  for (const row of rows) yield row;
}

/** The options that a pipeline adds. None of them changes the output here. */
const GUARDED: Options = { maxWaitMs: 1000, signal: new AbortController().signal, onDrop() {} };
const GROUPED: Options = { ...GUARDED, linesOf: (row) => [row] };
const NUMBERED: Options = {
  ...GUARDED,
  envelope: (items) => ({ part: deferred(() => 7), items }),
  itemOverhead: 1,
  onUnsent() {},
};

/** Times this build, with and without a pipeline's options, against another version with none. */
async function compareWithBaseline(name: string, rows: unknown[]): Promise<void> {
  const jobs: Record<string, (options?: Options, call?: typeof batches) => ReturnType<Work>> = {
    "an array": (options, call) => byBatches(rows, options, call),
    "a generator": (options, call) => byBatches(cursorOver(rows), options, call),
    "an async generator": (options, call) => byAsyncBatches(rows, options, call),
  };
  for (const [source, job] of Object.entries(jobs)) {
    await compare(
      `the baseline's batches of ${name}, from ${source}`,
      () => job({}, baseline!.batches),
      {
        ours: () => job(),
        "ours with a timer, a signal and onDrop": () => job(GUARDED),
        "ours with linesOf too": () => job(GROUPED),
        "ours with a deferred envelope, itemOverhead and onUnsent too": () => job(NUMBERED),
        "the baseline with a timer, a signal and onDrop": () => job(GUARDED, baseline!.batches),
      },
    );
  }
}

for (const [name, rows] of Object.entries({ people, "rows with two dates": dated })) {
  await race(`${name} in batches`, () => byBatches(rows), { "a loop": () => byLoop(rows) });
  const lines = (source: unknown): number => encodeInto(source, target, { lines: true });
  await compare(`NDJSON of ${name}`, () => lines(rows), { batches: () => byBatches(rows) });
  await compare(`NDJSON of ${name} from a generator`, () => lines(cursorOver(rows)), {
    batches: () => byBatches(cursorOver(rows)),
  });
  if (baseline) await compareWithBaseline(name, rows);
}

const BULKS: Record<string, (megabytes: number) => unknown> = {
  rows: (megabytes) =>
    Array.from({ length: 6250 * megabytes }, (_, i) => people[i % people.length]),
  "one string": (megabytes) => Buffer.alloc(1e6 * megabytes, "log text ").toString(),
};

for (const [name, bulkOf] of Object.entries(BULKS)) {
  const entryOf = (megabytes: number): object => ({ level: "error", body: bulkOf(megabytes) });
  const cut = (value: unknown): Uint8Array => encodeAtMost(value, 1024).bytes;
  const growth = `4 MB of ${name} cut to 1 KB`;
  if (isWanted(growth)) {
    const [small, large] = [entryOf(4), entryOf(40)];
    await compare(growth, () => cut(small), { "40 MB": () => cut(large) });
  }
  const entry = entryOf(0.04);
  // The peer takes seconds for megabytes of rows. The two cut at different places, so only their beginnings are held equal.
  await race(
    `40 KB of ${name} cut to 1 KB`,
    () => cut(entry),
    { "truncate-json": () => Buffer.from(truncateJson(JSON.stringify(entry), 1024).jsonString) },
    { "truncate-json": (json) => json.slice(0, 16) },
  );
}
