// Lazy typed arrays of 10,000 full-precision values, against ready plain arrays.

import { createPool } from "jemi-wasm";
import { random } from "../frame.js";
import { FAST, peersFor } from "../peers.js";
import { race, target } from "../race.js";

const SETS = 8;
const j = createPool();

/** We print a float32's own shortest digits, so the values are compared as float32. */
const asFloat32 = (json: string): unknown => Float32Array.from(JSON.parse(json) as number[]);

for (const Type of [Float64Array, Float32Array]) {
  const arrays = Array.from({ length: SETS }, () =>
    new Type(10_000).map(() => (random() + random() / 2 ** 31) * 2000 - 1000),
  );
  const plain = arrays.map((array) => Array.from(array));
  const nodes = arrays.map((array) => j.lazy(array));
  const readers = Type === Float32Array ? { "JSON.stringify": asFloat32, [FAST]: asFloat32 } : {};
  const { bytes } = peersFor((i) => plain[i % SETS]);
  await race(`lazy ${Type.name}`, (i) => nodes[i % SETS]!.emitInto(target), bytes, readers);
}
