// Whole jobs, streams and batches beside those of the other version that `--baseline` names.

import { tableFromIPC } from "apache-arrow";
import * as ours from "jemi-wasm";
import { EPOCH, cursorOver, dated, measurement, people } from "../../data.js";
import { target } from "../../host.js";
import { ordersOf } from "../../orders.js";
import { collect } from "../../peers.js";
import { type Work, compare, isWanted } from "../../race.js";
import { type Library, baseline, meetOtherShapes } from "../../shapes.js";

const ROWS = 20_000;
const PAGE_ROWS = 500;

type Job = (library: Library) => ReturnType<Work>;

const pagesOf = (rows: unknown[]): unknown[][] =>
  Array.from({ length: rows.length / PAGE_ROWS }, (_, page) =>
    rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS),
  );

async function* bytesOf(
  batches: Iterable<ours.Batch> | AsyncIterable<ours.Batch>,
): AsyncGenerator<Uint8Array> {
  for await (const { bytes } of batches) yield bytes;
}

const numbers = {
  time: Float64Array.from({ length: ROWS }, (_, row) => EPOCH + 1000 * row),
  x: Float64Array.from({ length: ROWS }, measurement),
};
const names = Array.from({ length: ROWS }, (_, row) => people[row % people.length]!.name);

type Items = Parameters<Library["batches"]>[0];
const sources: Record<string, (library: Library) => Items> = {
  "columns of numbers": ({ asRows }) => asRows(numbers, { dates: ["time"] }),
  "columns with strings": ({ asRows }) => asRows({ ...numbers, names }),
};
for (const [name, rows] of Object.entries<unknown[]>({ people, "dated rows": dated })) {
  const pages = pagesOf(rows);
  sources[`${name} in an array`] = ({ asArray }) => asArray(rows);
  sources[`${name} from an iterator`] = () => rows.values();
  sources[`${name} from an async generator`] = () => cursorOver(rows);
  sources[`${name} in pages`] = ({ asPages }) => asPages(cursorOver(pages));
}

// Through bytes, so that the text is flat, as a driver gives it.
const documents = dated.map((row) => Buffer.from(JSON.stringify(row)).toString());

/** Each prepares a whole job for one version. */
const wholeJobs: Record<string, (library: Library) => Work> = {
  "plain rows": (library) => () => library.encodeInto(people, target),
  "dated rows": (library) => () => library.encodeInto(dated, target),
  "raw rows": (library) => () => library.encodeInto(documents.map(library.raw), target),
  "typed columns": (library) => () =>
    library.encodeInto(sources["columns of numbers"]!(library), target),
  "Arrow orders"({ asRows, encodeInto }) {
    const bytes = ordersOf("flat");
    return () => encodeInto(asRows(tableFromIPC(bytes)), target, { bigint: "string" });
  },
  "template by each"({ createPool }) {
    const pool = createPool();
    const [at, id, name] = [pool.date(0), pool.integer(0), pool.string("")];
    const row = pool.object({ at, id, name });
    const each = pool.each(people, (person, index) => {
      at.set(EPOCH + index);
      id.set(index);
      name.set(person.name);
      return row;
    });
    return () => each.emitInto(target);
  },
};

/** The options that a pipeline adds. None of them changes the output here. */
const GUARDS = { maxWaitMs: 1000, signal: new AbortController().signal, onDrop(): void {} };

if (baseline) {
  const theirs = baseline;
  meetOtherShapes();
  meetOtherShapes(theirs);
  for (const [name, prepare] of Object.entries(wholeJobs)) {
    const title = `the baseline's ${name}`;
    if (isWanted(title)) await compare(title, prepare(theirs), { ours: prepare(ours) });
  }
  for (const [name, open] of Object.entries(sources)) {
    const packed =
      (options: object): Job =>
      (library) =>
        collect(bytesOf(library.batches(open(library), { maxBytes: 65_536, ...options })));
    const jobs: Record<string, Job> = {
      stream: (library) => collect(library.stream(open(library))),
      batches: packed({}),
      "guarded batches": packed(GUARDS),
    };
    for (const [call, job] of Object.entries(jobs))
      await compare(`the baseline's ${call} of ${name}`, () => job(theirs), {
        ours: () => job(ours),
      });
  }
}
