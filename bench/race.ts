// Times contestants against each other, and reports to index.ts.

import { deepStrictEqual } from "node:assert";
import { measure } from "mitata";

/** One line of the report. */
export interface Result {
  name: string;
  value: number;
  unit: string;
  detail: string;
}

export interface Work {
  /** Does iteration `i`, and returns text, bytes, or the size that it wrote. */
  (i: number): string | Uint8Array | number;
  /** Where it writes, if not to `target`. */
  written?: () => Buffer;
}

export const target = Buffer.alloc(1 << 26);

const ROUNDS = 7;
const ROUND_NANOSECONDS = 8e7;

export function report(result: Result): void {
  console.log(JSON.stringify(result));
}

function outputOf(work: Work, i: number): string {
  target.fill(0, 0, 1 << 22);
  const output = work(i);
  if (typeof output !== "number") return Buffer.from(output).toString();
  return (work.written?.() ?? target).toString("utf8", 0, output);
}

/** The nanoseconds of each: the lowest median of several rounds, taken in turns. */
export async function time(contestants: Work[]): Promise<number[]> {
  const best = contestants.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, work] of contestants.entries()) {
      let i = 0;
      const options = { min_cpu_time: ROUND_NANOSECONDS, min_samples: 5, gc: false };
      const { p50 } = await measure(() => work(i++ & 0xffffff), options);
      best[index] = Math.min(best[index]!, p50);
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
 * Checks that the outputs are equal, times them, and reports how many times as
 * fast as the best peer we are. A peer that reorders keys or respells numbers
 * has an entry in `readers`, and must give the same value as that reads it.
 */
export async function race(
  name: string,
  ours: Work,
  peers: Record<string, Work>,
  readers: Record<string, (json: string) => unknown> = {},
): Promise<number> {
  for (const i of [0, 1, 999]) {
    for (const [peer, work] of Object.entries(peers)) {
      const read = readers[peer] ?? String;
      deepStrictEqual(read(outputOf(ours, i)), read(outputOf(work, i)), `${name}: ${peer} differs`);
    }
  }
  const [mine, ...theirs] = await time([ours, ...Object.values(peers)]);
  const best = Math.min(...theirs);
  const peer = Object.keys(peers)[theirs.indexOf(best)]!;
  const detail = `${duration(mine!)}; ${peer} ${duration(best)}`;
  report({ name, value: best / mine!, unit: "×", detail });
  return best / mine!;
}
