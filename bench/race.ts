// Times contestants against each other, and reports to index.ts.

import { measure } from "mitata";
import { settings, target } from "./host.js";

/** One line of the report. */
export interface Result {
  name: string;
  value: number;
  unit: string;
  detail: string;
}

type Output = string | Uint8Array | number;

export interface Work {
  /** Does iteration `i`, and returns text, bytes, or the size that it wrote. */
  (i: number): Output | Promise<Output>;
  /** Where it writes, if not to `target`. */
  written?: () => Uint8Array;
}

export const NATIVE = "JSON.stringify";

/** A peer from barest.ts. It is reported against JSON.stringify, beside us. */
export const BAREST = "the barest loop";

/**
 * Whether this process is to run the job. Each job gets a process or page of its own, since one job
 * can leave the engine in a state that slows another, and its peer most of all.
 */
export function isWanted(name: string): boolean {
  if (settings.job === undefined) console.log(JSON.stringify(name));
  return name === settings.job;
}

const ROUNDS = 11;
/** A slow job stops sooner, once it has had this many rounds and this much time. */
const MIN_ROUNDS = 5;
const ENOUGH_MILLISECONDS = 5000;
const ROUND_NANOSECONDS = 1.5e7;
/** A browser's clock moves in steps of up to 20 µs, so a sample is as many calls as take this long. */
const MIN_SAMPLE_NANOSECONDS = 1e6;

export function report(result: Result): void {
  console.log(JSON.stringify(result));
}

async function outputOf(work: Work, i: number): Promise<string> {
  target.fill(0, 0, 1 << 22);
  const output = await work(i);
  if (typeof output === "string") return output;
  const bytes =
    typeof output === "number" ? (work.written?.() ?? target).subarray(0, output) : output;
  return new TextDecoder().decode(bytes);
}

/** Calls `work` so many times, and gives a promise only if that does. */
function repeat(work: Work, first: number, count: number): Promise<unknown> | undefined {
  for (let i = first; i < first + count; i++) {
    const output = work(i & 0xffffff);
    if (output instanceof Promise)
      return output.then(() => repeat(work, i + 1, first + count - i - 1));
  }
}

/** The median nanoseconds of `count` calls. */
async function sample(work: Work, count: number): Promise<number> {
  let first = 0;
  const options = {
    min_cpu_time: ROUND_NANOSECONDS,
    min_samples: 3,
    gc: false,
    warmup_threshold: -1, // so that mitata makes no batches of its own
  };
  return (await measure(() => repeat(work, (first += count), count), options)).p50;
}

/** The nanoseconds of each: the lowest median of several rounds, taken in turns. */
export async function time(contestants: Work[]): Promise<number[]> {
  const best = contestants.map(() => Infinity);
  const counts = contestants.map(() => 1);
  const deadline = performance.now() + ENOUGH_MILLISECONDS;
  for (let round = 0; round < ROUNDS; round++) {
    if (round >= MIN_ROUNDS && performance.now() > deadline) break;
    for (const [index, work] of contestants.entries()) {
      let median: number;
      while ((median = await sample(work, counts[index]!)) < MIN_SAMPLE_NANOSECONDS)
        counts[index]! *= 4;
      best[index] = Math.min(best[index]!, median / counts[index]!);
    }
  }
  return best;
}

export function duration(nanoseconds: number): string {
  if (nanoseconds < 1e3) return `${nanoseconds.toFixed(0)} ns`;
  const [size, unit] =
    nanoseconds < 1e6 ? [1e3, "µs"] : nanoseconds < 1e9 ? [1e6, "ms"] : [1e9, "s"];
  return `${(nanoseconds / size).toPrecision(3)} ${unit}`;
}

/**
 * Checks that the outputs are equal, times them, and reports how many times as fast we
 * are as each peer. A peer that reorders keys or respells numbers has an entry in
 * `readers`, and must give the same value as that reads it.
 */
export async function race(
  name: string,
  ours: Work,
  peers: Record<string, Work>,
  readers: Record<string, (json: string) => unknown> = {},
): Promise<void> {
  if (!isWanted(name)) return;
  for (const i of [0, 1, 999]) {
    for (const [peer, work] of Object.entries(peers)) {
      const read = readers[peer] ?? String;
      const outputs = [await outputOf(ours, i), await outputOf(work, i)];
      if (new Set(outputs.map((json) => JSON.stringify(read(json)))).size > 1)
        throw new Error(`${name}: ${peer} differs`);
    }
  }
  const [mine, ...theirs] = await time([ours, ...Object.values(peers)]);
  const times = Object.fromEntries(Object.keys(peers).map((peer, index) => [peer, theirs[index]!]));
  for (const [peer, its] of Object.entries(times)) {
    const [first, second] = peer === BAREST ? [its, times[NATIVE]!] : [mine!, its];
    report({
      name: peer === NATIVE ? name : `${name}, ${peer === BAREST ? "by" : "against"} ${peer}`,
      value: second / first,
      unit: "×",
      detail: `${duration(first)} to ${duration(second)}`,
    });
  }
}

/** Reports how many times as long each variant of our own takes as the base. */
export async function compare(
  name: string,
  base: Work,
  variants: Record<string, Work>,
): Promise<void> {
  if (!isWanted(name)) return;
  const [mine, ...others] = await time([base, ...Object.values(variants)]);
  Object.keys(variants).forEach((variant, index) => {
    const detail = `${duration(others[index]!)} to ${duration(mine!)}`;
    report({
      name: `${name}: ${variant}`,
      value: others[index]! / mine!,
      unit: " times as long",
      detail,
    });
  });
}
