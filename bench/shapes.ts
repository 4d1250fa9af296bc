// A lived-in process has met every kind of value, and the engine then stops predicting any one.

import {
  bool,
  dictionary,
  float32,
  int8,
  list,
  struct,
  tableFromArrays,
  tableToIPC,
  utf8,
} from "@uwdata/flechette";
import { tableFromIPC } from "apache-arrow";
import * as jemi from "jemi-wasm";
import { writeRow } from "./barest.js";
import { people, readings, samples } from "./data.js";
import { isPage, settings, target } from "./host.js";

export type Library = typeof jemi;

/** The other version that `--baseline` names. A page cannot import it, and has no job for it. */
export const baseline =
  settings.baseline && !isPage ? ((await import(settings.baseline)) as Library) : undefined;

const SHAPES = 20;
const ROUNDS = 2000;

const ODD_COLUMNS = {
  ...{ i8: Int8Array.of(1), u8: Uint8Array.of(1), i16: Int16Array.of(1), u32: Uint32Array.of(1) },
  ...{ f32: Float32Array.of(1), f64: Float64Array.of(1), i64: BigInt64Array.of(1n) },
  ...{ smis: [1], doubles: [0.5], holey: Array(1), values: [{}] },
};

/** An Arrow table with a column of each layout. */
function oddTable(): ReturnType<typeof tableFromIPC> {
  const columns = {
    a: ["é", null],
    b: [true, null],
    c: [[{ x: 1 }], null],
    d: ["x", null],
    e: [1, 2],
  };
  const types = {
    a: utf8(),
    b: bool(),
    c: list(struct({ x: float32() })),
    d: dictionary(utf8()),
    e: int8(),
  };
  return tableFromIPC(tableToIPC(tableFromArrays(columns, { types }), {})!);
}

/** One of each kind that sends an engine down a slower path. */
function oddValues({ asBase64, asRows, deferred, raw }: Library): unknown[] {
  const pruned: Record<string, number> = { gone: 1, kept: 2, last: 3 };
  delete pruned.gone;
  const holey = Object.assign([1], { 3: "far" });
  return [
    ...[
      pruned,
      holey,
      Object.assign(Object.create(null), pruned),
      { 1001: "by id", none: undefined },
    ],
    ...[new Map([["a", 1]]), new Error("odd"), new Proxy({ a: [1] }, {}), new Proxy([1], {})],
    ...[new Date(0), 1n, Object(1), Float32Array.of(1), { toJSON: (): number => 1 }],
    ...[raw("1"), asBase64(Uint8Array.of(1)), deferred(() => 1)],
    asRows(ODD_COLUMNS),
    asRows(oddTable()),
  ];
}

const same = (_: string, value: unknown): unknown => value;
const OPTIONS = [{}, { replacer: same }, { replacer: ["a", "kept"] }, { sortKeys: true }];

/** Takes the library through every kind of value and way of reading before a job is timed. */
export function meetOtherShapes(library = jemi): void {
  const { createPool, encodeInto } = library;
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
  const odd = oddValues(library);
  const pool = createPool();
  const template = pool.from(records[0]);
  const nodes = [
    pool.each(records, (record) => record),
    pool.each(new Set([1, 2]), () => template),
  ];
  for (let round = 0; round < ROUNDS; round++) {
    for (const value of values) encodeInto(value, target);
    encodeInto(odd, target, OPTIONS[round % OPTIONS.length]);
    for (const row of rows) writeRow(row, 0, 0);
    for (const node of nodes) node.emitInto(target);
  }
}
