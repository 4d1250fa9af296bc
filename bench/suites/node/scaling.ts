// How the time grows with ten times the size or depth of each thing. Linear is 10.

import { type ArrayNode, type Pool, createPool, deferred, encodeInto, raw } from "jemi-wasm";
import { target } from "../../host.js";
import { duration, isWanted, report } from "../../race.js";

const SMALL = 100_000;
const ROUNDS = 5;

/** Made outside the timing, and flat. Both sizes are past the processor's nearer caches. */
const texts = new Map(
  [SMALL, 10 * SMALL].map((size) => [size, Buffer.from("0123456é".repeat(5 * size)).toString()]),
);

const shapes: Record<string, (pool: Pool, size: number) => ArrayNode> = {
  nodes(pool, size) {
    const array = pool.array();
    for (let i = 0; i < size; i++) array.append(i);
    return array;
  },
  depth(pool, size) {
    const root = pool.array();
    for (let i = 0, tip = root; i < size; i += 2) tip.append((tip = pool.array(i)));
    return root;
  },
  "string bytes": (pool, size) => pool.array(texts.get(size)),
  "deferred values": (pool, size) => pool.from(Array(size / 5).fill(deferred(() => 1))),
  "depth, with a lazy node at each level"(pool, size) {
    const root = pool.array();
    for (let i = 0, tip = root; i < size; i += 5) tip.append((tip = pool.array(pool.lazy(i))));
    return root;
  },
  "lazy nodes inside one another"(pool, size) {
    let root = pool.array();
    for (let i = 0; i < size; i += 20) root = pool.array(pool.lazy([root]));
    return root;
  },
};

function timed(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) * 1e6;
}

function lifeCycle(
  build: (pool: Pool, size: number) => ArrayNode,
  size: number,
): Record<string, number> {
  const pool = createPool({ nodes: 2 * size + 2, stringBytes: 90 * size });
  const best = { build: Infinity, copy: Infinity, emit: Infinity, free: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    pool.reset();
    let tree = pool.array();
    tree.free();
    best.build = Math.min(
      best.build,
      timed(() => (tree = build(pool, size))),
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
  const pool = createPool({ nodes: size, stringBytes: 10 * size });
  const strings = Array.from({ length: size }, () => pool.string("0123456789"));
  const pass = (): void => strings.forEach((node) => node.set("9876543210"));
  return timed(() => Array.from({ length: ROUNDS }, pass));
}

/** Takes one long result of `fill` through a small buffer. */
function longResult(size: number): number {
  const result = Array(size / 25).fill("x".repeat(97));
  const each = createPool({ bufferBytes: 64 }).each([result], (same) => same);
  return Math.min(...Array.from({ length: ROUNDS }, () => timed(() => each.emit(() => {}))));
}

/** The deepest level of a plain value is 4,096, and each level here has 20 records. */
function plainDepth(size: number): number {
  let value: unknown[] = [];
  for (let i = 0; i < size; i += 250) value = [value, ...Array.from({ length: 20 }, () => ({ i }))];
  return Math.min(
    ...Array.from({ length: 4 * ROUNDS }, () => timed(() => encodeInto(value, target))),
  );
}

/** Raw text of rows, which a replacer makes the library read into values. */
function rawUnderReplacer(size: number): number {
  const rows = raw(
    `[${Array(size / 5)
      .fill('{"id":1.50,"name":"a\\n"}')
      .join()}]`,
  );
  const write = (): number => encodeInto(rows, target, (_, same: unknown) => same);
  return Math.min(...Array.from({ length: ROUNDS }, () => timed(write)));
}

function compare(name: string, small: number, large: number): void {
  const detail = `${duration(small)} to ${duration(large)}`;
  report({ name, value: large / small, unit: " times as long", detail });
}

for (const [shape, build] of Object.entries(shapes)) {
  if (!isWanted(`10 times the ${shape}`)) continue;
  const [small, large] = [lifeCycle(build, SMALL), lifeCycle(build, 10 * SMALL)];
  for (const step in small) {
    if (small[step]! > 1e5) compare(`10 times the ${shape}: ${step}`, small[step]!, large[step]!);
  }
}
const jobs = {
  "sets, in a full store": churn,
  "bytes in a result of fill": longResult,
  "depth of a plain value": plainDepth,
  "raw text under a replacer": rawUnderReplacer,
};
for (const [name, job] of Object.entries(jobs)) {
  if (!isWanted(`10 times the ${name}`)) continue;
  job(SMALL);
  compare(`10 times the ${name}`, job(SMALL), job(10 * SMALL));
}
