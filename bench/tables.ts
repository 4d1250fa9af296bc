// Arrow tables of unusual shapes.

import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { measurement, random } from "./data.js";

export const column = <Cell>(length: number, cellAt: (row: number) => Cell): Cell[] =>
  Array.from({ length }, (_, row) => cellAt(row));

export function ipcOf(columns: Record<string, unknown[]>, type: flechette.DataType): Uint8Array {
  const types = Object.fromEntries(Object.keys(columns).map((name) => [name, type]));
  return flechette.tableToIPC(flechette.tableFromArrays(columns, { types }), { format: "stream" })!;
}

/** 500,000 cells in so many columns. */
export function wideOf(
  width: number,
  type: flechette.DataType = flechette.float64(),
  cellAt: (row: number) => unknown = measurement,
): Uint8Array {
  const entries = column(width, (place) => [`c${place}`, column(500_000 / width, cellAt)] as const);
  return ipcOf(Object.fromEntries(entries), type);
}

/** 10 MB of text in cells of about this size. Each is a document of JSON too. */
export function textsOf(size: number): Uint8Array {
  const cellAt = (row: number): string => `[${Array(Math.floor(size / 8)).fill(1_000_000 + row)}]`;
  return ipcOf({ value: column(1e7 / size, cellAt) }, flechette.utf8());
}

/** Record batches of 100 rows, each of which adds ten values to the dictionary that they share. */
export function deltasOf(batchCount: number): arrow.Table {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
  const builder = arrow.makeBuilder({ type });
  const chunks = column(batchCount, (batch) => {
    for (let row = 0; row < 100; row++)
      builder.append(row < 10 ? `new ${batch}-${row}` : `usual ${Math.floor(50 * random())}`);
    return builder.flush();
  });
  return new arrow.Table({ value: new arrow.Vector(chunks) });
}

/** 200 rows, each an integer inside so many lists. */
export function nestedOf(depth: number): arrow.RecordBatch {
  const length = 200;
  const valueOffsets = Int32Array.from({ length: length + 1 }, (_, row) => row);
  let child: arrow.Data = arrow.makeData({
    type: new arrow.Int32(),
    data: valueOffsets.subarray(1),
  });
  for (let level = 0; level < depth; level++) {
    const type = new arrow.List(new arrow.Field("item", child.type));
    child = arrow.makeData({ type, length, valueOffsets, child });
  }
  const fields = [new arrow.Field("value", child.type)];
  const data = arrow.makeData({ type: new arrow.Struct(fields), children: [child] });
  return new arrow.RecordBatch(new arrow.Schema(fields), data);
}
