// Exports two million rows to a file, and times JSON.stringify in slices on the same job.
// examples/recipes/save.mjs has the recipe by itself.

import { asPages, asRows, stream } from "jemi-wasm";

export const ROWS = 2_000_000;
const SLICE_ROWS = 12_500;
const FILE_NAME = "readings.json";
const START = Date.UTC(2026, 0, 1);

/** @typedef {{ at: Float64Array, temp: Float64Array, rpm: Int32Array }} Columns */
/** @typedef {{ open(): Promise<WritableStream<BufferSource>>, remove(): Promise<void> }} Target */
/** @typedef {(job: "exported" | "sliced", rows: number, milliseconds: number) => void} OnProgress */

/** @returns {Columns} */
function makeColumns() {
  const [at, temp, rpm] = [new Float64Array(ROWS), new Float64Array(ROWS), new Int32Array(ROWS)];
  for (let row = 0; row < ROWS; row++) {
    at[row] = START + 1000 * row;
    temp[row] = ((row * 7919) % 6000) / 100;
    rpm[row] = 1400 + (row % 200);
  }
  return { at, temp, rpm };
}

/** @type {(columns: Columns, onRows: (rows: number) => void) => Generator<Columns>} */
function* slicesOf({ at, temp, rpm }, onRows) {
  for (let start = 0, end = SLICE_ROWS; start < ROWS; start = end, end += SLICE_ROWS) {
    onRows(start);
    yield {
      at: at.subarray(start, end),
      temp: temp.subarray(start, end),
      rpm: rpm.subarray(start, end),
    };
  }
}

/** @type {(slices: Generator<Columns>) => ReadableStream<BufferSource>} */
function ours(slices) {
  function* pages() {
    for (const slice of slices) yield asRows(slice, { dates: ["at"] });
  }
  return stream(asPages(pages()), { chunkBytes: 1 << 20 });
}

/** @type {(slices: Generator<Columns>) => ReadableStream<BufferSource>} */
function native(slices) {
  const encoder = new TextEncoder();
  let before = "[";
  return new ReadableStream({
    async pull(controller) {
      await nextTask(); // so that the page stays responsive
      const { done, value } = slices.next();
      if (done) {
        controller.enqueue(encoder.encode("]"));
        return controller.close();
      }
      const { at, temp, rpm } = value;
      const rows = Array.from(at, (time, row) => ({
        at: new Date(time),
        temp: temp[row],
        rpm: rpm[row],
      }));
      controller.enqueue(encoder.encode(before + JSON.stringify(rows).slice(1, -1)));
      before = ",";
    },
  });
}

/** Waits by a message, since a timer would add 4 ms to each slice. */
function nextTask() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

/** @type {Target} */
const DOWNLOAD = { open: async () => download(), remove: async () => {} };

/** @returns {Promise<Target>} a file that the user picks, or else a download */
async function chooseTarget() {
  if (!("showSaveFilePicker" in window)) return DOWNLOAD;
  const pick = /** @type {(options: object) => Promise<FileSystemFileHandle & Target>} */ (
    window.showSaveFilePicker
  );
  try {
    const handle = await pick({ suggestedName: FILE_NAME });
    return { open: () => handle.createWritable(), remove: () => handle.remove() };
  } catch (error) {
    // A cross-origin frame may not open the picker.
    if (/** @type {Error} */ (error).name === "SecurityError") return DOWNLOAD;
    throw error;
  }
}

/** @returns {WritableStream<BufferSource>} */
function download() {
  /** @type {Blob[]} */
  const parts = [];
  return new WritableStream({
    write: (chunk) => void parts.push(new Blob([chunk])),
    close() {
      const href = URL.createObjectURL(new Blob(parts));
      Object.assign(document.createElement("a"), { href, download: FILE_NAME }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
  });
}

/**
 * Writes the rows by JSON.stringify, and throws that output away. Then it writes and saves them by the
 * library. Each time runs up to the last write. After a failure or a cancel, no file is left.
 *
 * @type {(signal: AbortSignal, onProgress: OnProgress) => Promise<{ sliced: number, exported: number, isDownload: boolean }>}
 */
export async function exportRows(signal, onProgress) {
  const target = await chooseTarget();
  const columns = makeColumns();

  /** @type {(job: "exported" | "sliced", write: typeof ours) => Promise<number>} */
  async function time(job, write) {
    const file = await target.open();
    const start = performance.now();
    const report = (/** @type {number} */ rows) => onProgress(job, rows, performance.now() - start);
    await write(slicesOf(columns, report)).pipeTo(file, { signal, preventClose: true });
    const milliseconds = performance.now() - start;
    onProgress(job, ROWS, milliseconds);
    await (job === "exported" ? file.close() : file.abort());
    return milliseconds;
  }

  try {
    const sliced = await time("sliced", native);
    return { sliced, exported: await time("exported", ours), isDownload: target === DOWNLOAD };
  } catch (error) {
    await target.remove();
    throw error;
  }
}
