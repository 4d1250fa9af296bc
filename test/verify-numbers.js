// `npm run verify:numbers`: checks too long for CI. Any mismatch ends it with status 1.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";
import { createPool } from "jemi-wasm";
import { shortestFloat32 } from "./support/numbers.js";

const BLOCK = 1 << 16;
const pools = ["jemi.wasm", "jemi-scalar.wasm"].map((name) =>
  createPool({ module: readFileSync(new URL(`../build/${name}`, import.meta.url)) }),
);

const floats = new Float32Array(BLOCK);
const floatBits = new Uint32Array(floats.buffer);
const doubles = new Float64Array(BLOCK);
const doubleWords = new Uint32Array(doubles.buffer);
const [floatNodes, doubleNodes] = [floats, doubles].map((items) =>
  pools.map((pool) => pool.lazy(items)),
);

/** xorshift32, seeded by the block, so that every run checks the same values. */
let state;
const word = () => (
  (state ^= state << 13),
  (state ^= state >>> 17),
  (state ^= state << 5),
  state >>> 0
);
const below = (n) => word() % n;
const digits = (count) => Math.floor((word() / 2 ** 32 + word() / 2 ** 64) * 10 ** count);
const withExponent = (from, to) =>
  (1 + word() / 2 ** 32 + word() / 2 ** 64) * 2 ** (from + below(to - from + 1));

/** Each aims at one path of assembly/number/float.ts, or at the border between two. */
const makers = [
  () => withExponent(-1074, 1023),
  () => withExponent(-22, 54),
  () => digits(1 + below(17)),
  () => digits(1 + below(16)) / 1e4,
  () => Number(`${digits(1 + below(17))}e${below(44) - 22}`),
  () => Number(`${digits(1 + below(17))}e${below(620) - 330}`),
  () => digits(1 + below(16)) / 2 ** below(70),
  () =>
    [1e-6, 1e-4, 1e4, 2 ** 52, 2 ** 53, 1e16, 1e21, 2 ** -1022, 1][below(9)] *
    (1 + (below(2e5) - 1e5) * 2 ** -53),
];

const checks = {
  "float32 values read back exactly": [
    2 ** 32 / BLOCK,
    (block, notes) => {
      for (let i = 0; i < BLOCK; i++) floatBits[i] = block * BLOCK + i;
      const read = JSON.parse(floatNodes[0].toString());
      for (let i = 0; i < BLOCK; i++) {
        if (
          Number.isFinite(floats[i])
            ? Math.fround(read[i]) === floats[i] && read[i] !== null
            : read[i] === null
        )
          continue;
        // Reading through a double rounds twice. Exact arithmetic has the last word.
        assert.equal(`${Math.abs(read[i])}`, shortestFloat32(floatBits[i] & 0x7fffffff));
        notes.push(`${read[i]} is right, but only for a reader that rounds straight to float32`);
      }
    },
  ],
  "float32 values are shortest and closest, in both builds": [
    160,
    () => {
      for (let i = 0; i < BLOCK; i++) floatBits[i] = 1 + below(0x7f7fffff);
      const json = `[${Array.from(floatBits, shortestFloat32)}]`;
      for (const node of floatNodes) assert.equal(node.toString(), json);
    },
  ],
  "doubles equal String(x), in both builds": [
    1536,
    () => {
      for (let i = 0; i < BLOCK; i++) {
        doubles[i] = makers[i % makers.length]() * (below(2) ? 1 : -1);
        if (!below(3)) doubleWords[2 * i] += below(5) - 2; // a neighbour
      }
      const json = `[${Array.from(doubles, (x) => (Number.isFinite(x) ? String(x) : "null"))}]`;
      for (const node of doubleNodes) assert.equal(node.toString(), json);
    },
  ],
};

if (isMainThread) {
  const workers = availableParallelism();
  for (const [name, [blocks]] of Object.entries(checks)) {
    const share = (first) =>
      new Promise((resolve, reject) => {
        new Worker(import.meta.filename, { workerData: { name, first, workers } })
          .on("message", resolve)
          .on("error", reject);
      });
    const notes = await Promise.all(Array.from({ length: workers }, (_, first) => share(first)));
    console.log([`${(blocks * BLOCK).toLocaleString("en")} ${name}`, ...notes.flat()].join("\n  "));
  }
} else {
  const [blocks, check] = checks[workerData.name];
  const notes = [];
  for (let block = workerData.first; block < blocks; block += workerData.workers) {
    state = Math.imul(block + 1, 0x9e3779b1);
    check(block, notes);
  }
  parentPort.postMessage(notes);
}
