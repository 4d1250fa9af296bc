// Whole jobs through nodes: setting or building them is part of the time.

import { createPool } from "jemi-wasm";
import { writeNested } from "../barest.js";
import { TIME, jobsIn } from "../built.js";
import { documents } from "../data.js";
import { PRECISE, READINGS, frameOf } from "../frame.js";
import { native } from "../peers.js";
import { settings, target } from "../host.js";
import { BAREST, race } from "../race.js";
import { type Library, meetOtherShapes } from "../shapes.js";

meetOtherShapes();

const frame = frameOf(READINGS, false);
await race("frame", frame.ours, {
  ...native(frame.object),
  "a template literal": frame.literal,
});
const hard = frameOf(PRECISE, true);
await race("frame, 17 digits and changing strings", hard.ours, {
  ...native(hard.object),
  "a template literal": hard.literal,
});

const jobs = jobsIn(createPool());
const baseline = await baselineJobs();

/** They come from a second copy of built.ts, so that the engine tunes each to its own library. */
async function baselineJobs(): Promise<typeof jobs | undefined> {
  if (!settings.baseline || !globalThis.process?.versions.v8 || "Bun" in globalThis)
    return undefined;
  const library = (await import(settings.baseline)) as Library;
  meetOtherShapes(library);
  const copy = new URL("../built.ts?baseline", import.meta.url).href;
  return ((await import(copy)) as { jobsIn: typeof jobsIn }).jobsIn(library.createPool());
}

function nested(i: number): object {
  const full = i & 255;
  return { colors: { yellow: [full, full, 0], cyan: [0, full, full], magenta: [full, 0, full] } };
}

function report(i: number): object {
  const samples = [];
  for (let index = 0; index < 8; index++) samples.push(i + index / 2);
  return { device: "pump-7", at: TIME, ok: true, error: null, samples };
}

for (const [name, job, valueAt] of [
  ["jemi's nested example, built anew", "nested", nested],
  ["jemi's nested example, of integer nodes", "nestedOfNodes", nested],
  ["a report, built piece by piece", "report", report],
] as const) {
  await race(name, jobs[job], {
    ...native(valueAt),
    ...(job === "nestedOfNodes" && { [BAREST]: writeNested }),
    ...(baseline && { "the baseline": baseline[job] }),
  });
}

for (const { name, value, capacities } of documents) {
  const pool = createPool(capacities);
  await race(
    `${name}, built and emitted`,
    () => (pool.reset(), pool.from(value).emitInto(target)),
    native(() => value),
  );
}
