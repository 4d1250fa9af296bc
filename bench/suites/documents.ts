// The JSON files in the folders given: as built trees, and as plain values.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { createPool, encode, stringify } from "jemi-wasm";
import { FAST, peersFor } from "../peers.js";
import { race, report, target } from "../race.js";

const files = process.argv.slice(2).flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".json"))
    .map((name) => ({ name, source: readFileSync(join(folder, name)) })),
);
const readers = { [FAST]: JSON.parse };
let product = 1;

for (const { name, source } of files) {
  // A counter beside the document makes every iteration's output differ.
  const value: [number, unknown] = [0, JSON.parse(source.toString())];
  const valueAt = (i: number): unknown => ((value[0] = i), value);
  const j = createPool({
    nodes: source.length + 2,
    stringBytes: source.length,
    bufferBytes: 16384,
  });
  const counter = j.integer(0);
  const tree = j.array(counter, value[1]);
  const lazy = j.lazy(value);
  const { bytes, text } = peersFor(valueAt);
  const indented = {
    "JSON.stringify": (i: number) => target.write(JSON.stringify(valueAt(i), null, 2)),
  };

  await race(`emit built ${name}`, (i) => (counter.set(i), tree.emitInto(target)), bytes, readers);
  product *= await race(`encode ${name}`, (i) => encode(valueAt(i)), bytes, readers);
  await race(`lazy ${name}`, (i) => (valueAt(i), lazy.emitInto(target)), bytes, readers);
  await race(`built ${name}, to a string`, (i) => (counter.set(i), tree.toString()), text, readers);
  await race(`stringify ${name}`, (i) => stringify(valueAt(i)), text, readers);
  await race(
    `emit built ${name}, indented`,
    (i) => (counter.set(i), tree.emitInto(target, { indent: 2 })),
    indented,
  );
}
if (files.length) {
  report({
    name: "encode, geometric mean",
    value: product ** (1 / files.length),
    unit: "×",
    detail: "",
  });
}
