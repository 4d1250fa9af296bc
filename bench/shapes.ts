// A real program serializes many kinds of value, and the engine then stops predicting any one.

import { createPool, encodeInto } from "jemi-wasm";
import { writeRow } from "./barest.js";
import { people, readings, samples } from "./data.js";
import { target } from "./host.js";

const SHAPES = 20;
const ROUNDS = 2000;

/** Takes the library through other records, arrays, strings and sources before a job is timed. */
export function meetOtherShapes(): void {
  const records = Array.from({ length: SHAPES }, (_, index) => ({
    [`key${index}`]: index,
    text: ["plain", "é", "語", `joined ${index} `.repeat(3)][index % 4],
    items: [[1, 2], [0.5], ["a", null], new Set([index])][index % 4],
  }));
  const values = [...records, people[0], readings[0], samples[0]];
  const rows = records.map((record) => ({
    ...record,
    text: record.text!.replace("語", "ř"),
    items: 1,
  }));
  const j = createPool();
  const template = j.from(records[0]);
  const nodes = [j.each(records, (record) => record), j.each(new Set([1, 2]), () => template)];
  for (let round = 0; round < ROUNDS; round++) {
    for (const value of values) encodeInto(value, target);
    for (const row of rows) writeRow(row, 0, 0);
    for (const node of nodes) node.emitInto(target);
  }
}
