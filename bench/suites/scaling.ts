// How the time grows with ten times the nodes, depth or string bytes. Linear is 10.

import { type ArrayNode, type Pool, createPool } from "jemi-wasm";
import { duration, report, target } from "../race.js";

const SMALL = 100_000;
const ROUNDS = 5;

const shapes: Record<string, (j: Pool, size: number) => ArrayNode> = {
  nodes(j, size) {
    const array = j.array();
    for (let i = 0; i < size; i++) array.append(i);
    return array;
  },
  depth(j, size) {
    const root = j.array();
    for (let i = 0, tip = root; i < size; i += 2) tip.append((tip = j.array(i)));
    return root;
  },
  "string bytes": (j, size) => j.array("0123456é".repeat(size / 2)),
};

function timed(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) * 1e6;
}

function lifeCycle(
  build: (j: Pool, size: number) => ArrayNode,
  size: number,
): Record<string, number> {
  const j = createPool({ nodes: 2 * size + 2, stringBytes: 10 * size });
  const best = { build: Infinity, copy: Infinity, emit: Infinity, free: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    j.reset();
    let tree = j.array();
    tree.free();
    best.build = Math.min(
      best.build,
      timed(() => (tree = build(j, size))),
    );
    best.copy = Math.min(
      best.copy,
      timed(() => tree.copy()),
    );
    best.emit = Math.min(
      best.emit,
      timed(() => tree.emitInto(target)),
    );
    best.free = Math.min(
      best.free,
      timed(() => tree.free()),
    );
  }
  return best;
}

/** Sets every string once, in a store that has no byte to spare. */
function churn(size: number): number {
  const j = createPool({ nodes: size, stringBytes: 10 * size });
  const strings = Array.from({ length: size }, () => j.string("0123456789"));
  const pass = (): void => strings.forEach((node) => node.set("9876543210"));
  return timed(() => Array.from({ length: ROUNDS }, pass));
}

function compare(name: string, small: number, large: number): void {
  const detail = `${duration(small)} to ${duration(large)}`;
  report({ name, value: large / small, unit: " times as long", detail });
}

for (const [shape, build] of Object.entries(shapes)) {
  const [small, large] = [lifeCycle(build, SMALL), lifeCycle(build, 10 * SMALL)];
  for (const step in small) {
    if (small[step]! > 1e4) compare(`10 times the ${shape}: ${step}`, small[step]!, large[step]!);
  }
}
churn(SMALL);
compare("10 times the sets, in a full store", churn(SMALL), churn(10 * SMALL));
