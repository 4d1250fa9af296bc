// Arrow tables and calls that could be slow, each against its easy twin. The tables are ready.

import * as flechette from "@uwdata/flechette";
import { type RecordBatch, type Table, tableFromIPC } from "apache-arrow";
import { type BatchOptions, asRows, batches, encodeInto } from "jemi-wasm";
import { EPOCH, dated, measurement, people, random } from "../../data.js";
import { target } from "../../host.js";
import { ordersOf } from "../../orders.js";
import { type Work, compare, isWanted } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";
import { column, deltasOf, ipcOf, nestedOf, textsOf, wideOf } from "../../tables.js";

const ROWS = 50_000;

const tableOf = (bytes: Uint8Array): Table => tableFromIPC(bytes);
const strings = (value: string[]): Table => tableOf(ipcOf({ value }, flechette.utf8()));

function extended(table: Table, extension: string): Table {
  table.schema.fields[0]!.metadata.set("ARROW:extension:name", extension);
  return table;
}

function writing(
  table: Table | RecordBatch,
  options?: { omitNulls?: boolean; rowMode?: "array" },
): Work {
  return () => encodeInto(asRows(table, options), target);
}

function packing(table: Table, options?: Partial<BatchOptions>): Work {
  return () => {
    let size = 0;
    for (const { bytes } of batches(asRows(table), { maxBytes: 65_536, ...options }))
      size += bytes.length;
    return size;
  };
}

/** Runs a job in a program that has given bigints a `toJSON`. */
function withBigIntJson(work: Work): Work {
  const prototype = BigInt.prototype as { toJSON?: unknown };
  return (i) => {
    prototype.toJSON = function (this: bigint): string {
      return `${this}`;
    };
    try {
      return work(i);
    } finally {
      delete prototype.toJSON;
    }
  };
}

function widths(
  type: flechette.DataType,
  cellAt: (row: number) => unknown,
): [Work, Record<string, Work>] {
  const at = (width: number): Work => writing(tableOf(wideOf(width, type, cellAt)));
  return [at(10), { "in 1,000": at(1000), "in 10,000": at(10_000) }];
}

/** Each makes the easy twin, and the jobs that are compared with it. */
const TWINS: Record<string, () => [Work, Record<string, Work>]> = {
  "the orders"() {
    const table = tableOf(ordersOf("flat"));
    const ignore = (): void => {};
    const guards = { envelope: (items: unknown) => ({ items }), onDrop: ignore, onUnsent: ignore };
    const vectors = table.schema.names.map((name) => asRows(table.getChild(name)!));
    return [
      writing(table),
      {
        "in batches": packing(table),
        "in batches, with an envelope and both callbacks": packing(table, guards),
        "with `omitNulls`": writing(table, { omitNulls: true }),
        "with `rowMode`": writing(table, { rowMode: "array" }),
        "by column": () => encodeInto(vectors, target),
        "with a dictionary of bools": writing(tableOf(ordersOf("bools"))),
      },
    ];
  },
  "the orders, in blocks"() {
    const table = tableOf(ordersOf("flat"));
    return [
      writing(table),
      {
        "with a `toJSON` of bigints": withBigIntJson(writing(table)),
        "with a replacer": () => encodeInto(asRows(table), target, (_, value: unknown) => value),
      },
    ];
  },
  "floats in 10 columns": () => widths(flechette.float64(), measurement),
  "strings in 10 columns": () =>
    widths(flechette.utf8(), (row) => people[row % people.length]!.name),
  "timestamps in 10 columns": () => widths(flechette.timestamp(), (row) => EPOCH + row),
  "text in cells of 4 KB": () => [
    writing(tableOf(textsOf(4000))),
    { "of 20 KB": writing(tableOf(textsOf(20_000))) },
  ],
  "JSON in cells of 4 KB"() {
    const at = (size: number): Work => writing(extended(tableOf(textsOf(size)), "arrow.json"));
    return [at(4000), { "of 20 KB": at(20_000) }];
  },
  "100 record batches with dictionary deltas": () => [
    writing(deltasOf(100)),
    { "1,000": writing(deltasOf(1000)) },
  ],
  "lists 90 deep": () => [writing(nestedOf(90)), { "900 deep": writing(nestedOf(900)) }],
  "a column of strings"() {
    const value = column(ROWS, () => Uint8Array.from({ length: 16 }, () => 256 * random()));
    const uuids = extended(tableOf(ipcOf({ value }, flechette.fixedSizeBinary(16))), "arrow.uuid");
    const json = new TextDecoder().decode(target.subarray(0, encodeInto(asRows(uuids), target)));
    const texts = (JSON.parse(json) as { value: string }[]).map((row) => row.value);
    return [writing(strings(texts)), { "as UUIDs": writing(uuids) }];
  },
  "a column of documents in strings"() {
    const texts = column(ROWS, (row) => JSON.stringify(dated[row % dated.length]));
    return [
      writing(strings(texts)),
      { "as JSON": writing(extended(strings(texts), "arrow.json")) },
    ];
  },
};

for (const [name, make] of Object.entries(TWINS)) {
  if (!isWanted(name)) continue;
  meetOtherShapes();
  await compare(name, ...make());
}
