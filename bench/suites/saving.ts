// Dated columns saved to a file in a browser, against JSON.stringify in slices by hand. The file is in
// the origin's private file system, which has the writer of a picked file and needs no picker.

import { asRows, stream } from "jemi-wasm";
import { EPOCH, measurement } from "../data.js";
import { isPage } from "../host.js";
import { type Work, duration, isWanted, report, time } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

const JOB = "saving dated columns";
const ROWS = 200_000;
/** A slice has about 1 MB, as our large chunks have. */
const SLICE_ROWS = 12_500;

const measurements = (): Float64Array => Float64Array.from({ length: ROWS }, measurement);
const at = Float64Array.from({ length: ROWS }, (_, row) => EPOCH + 1000 * row);
const [x, y, z] = [measurements(), measurements(), measurements()];

async function inSlices(file: FileSystemWritableFileStream): Promise<void> {
  for (let start = 0; start < ROWS; start += SLICE_ROWS) {
    const rows = [];
    for (let i = start; i < start + SLICE_ROWS; i++)
      rows.push({ at: new Date(at[i]!), x: x[i], y: y[i], z: z[i] });
    await file.write((start ? "," : "[") + JSON.stringify(rows).slice(1, -1));
  }
  await file.write("]");
  await file.close();
}

const inChunks =
  (chunkBytes?: number) =>
  (file: FileSystemWritableFileStream): Promise<void> =>
    stream(asRows({ at, x, y, z }, { dates: ["at"] }), { chunkBytes }).pipeTo(file);

if (isPage && isWanted(JOB)) {
  meetOtherShapes();
  const folder = await navigator.storage.getDirectory();
  const handle = await folder.getFileHandle("rows.json", { create: true });
  const ways = [inSlices, inChunks(1 << 20), inChunks()].map(
    (write): Work =>
      async () => (await write(await handle.createWritable()), 0),
  );

  const outputs = new Set<string>();
  for (const save of ways) {
    await save(0);
    outputs.add(await (await handle.getFile()).text());
  }
  if (outputs.size > 1) throw new Error(`${JOB}: the files differ`);

  const [peer, ...ours] = await time(ways);
  for (const [index, size] of ["1 MiB", "16 KiB"].entries()) {
    const detail = `${duration(ours[index]!)} to ${duration(peer!)}`;
    report({ name: `${JOB} in chunks of ${size}`, value: peer! / ours[index]!, unit: "×", detail });
  }
}
