// Output that must fit a limit, beside the best that a user has without us.

import { batches, encodeAtMost, encodeInto } from "jemi-wasm";
import truncateJson from "truncate-json";
import { dated, people } from "../../data.js";
import { target } from "../../host.js";
import { compare, isWanted, race } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";

meetOtherShapes();

const MAX_BYTES = 65_536;

/** Stands for the broker. Each contestant gives fresh bytes for each batch. */
function send(bytes: Uint8Array, offset: number): number {
  target.set(bytes, offset);
  return offset + bytes.length;
}

function byBatches(rows: Iterable<unknown>, options?: object): number {
  let size = 0;
  for (const { bytes } of batches(rows, { maxBytes: MAX_BYTES, ...options }))
    size = send(bytes, size);
  return size;
}

function byLoop(rows: unknown[], maxBytes = MAX_BYTES): number {
  let [size, bytes, texts] = [0, 1, [] as string[]];
  for (const row of rows) {
    const text = JSON.stringify(row);
    const more = Buffer.byteLength(text) + 1;
    if (bytes + more > maxBytes) {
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

for (const [name, rows] of Object.entries({ people, "rows with two dates": dated })) {
  await race(`${name} in batches`, () => byBatches(rows), { "a loop": () => byLoop(rows) });
  const lines = (source: unknown): number => encodeInto(source, target, { lines: true });
  await compare(`NDJSON of ${name}`, () => lines(rows), { batches: () => byBatches(rows) });
  await compare(`NDJSON of ${name} from a generator`, () => lines(cursorOver(rows)), {
    batches: () => byBatches(cursorOver(rows)),
  });
}

// With `onDrop`, `batches` may not read ahead, which costs most where batches are small.
await race(
  "people in batches of 1 KB with onDrop",
  () => byBatches(people, { maxBytes: 1000, onDrop(): void {} }),
  {
    "a loop": () => byLoop(people, 1000),
    "no onDrop": () => byBatches(people, { maxBytes: 1000 }),
  },
);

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
