// A record of columns as a source of its rows.

import type { Reader } from "../../reader/reader.js";
import type { Receiver } from "../../sources/source.js";
import { TableWrapper } from "../../sources/wrapper.js";
import { CellSource } from "../cell-source.js";
import { type Shape, StructVector } from "../struct.js";
import { type Column, columnsOf } from "./column.js";
import { ColumnVector } from "./vector.js";

export function wrapColumns(
  record: object,
  dates: ReadonlySet<string>,
  shape: Shape,
): TableWrapper {
  // A column of the wrong type mostly shows in its first cell, and is then refused at the call.
  for (const column of columnsOf(record, dates))
    if (!["number", "bigint"].includes(typeof column.cells[0])) column.valueAt(0);
  return new TableWrapper(() => new ColumnSource(record, columnsOf(record, dates), shape));
}

class ColumnSource extends CellSource {
  readonly #columns: Column[];

  constructor(record: object, columns: Column[], shape: Shape) {
    super(record, (reader) => [vectorOfRows(columns, shape, reader)].values());
    this.#columns = columns;
  }

  override pull(reader: Reader, depth: number, receiver: Receiver): void {
    try {
      for (const column of this.#columns) column.checkLength();
    } catch (error) {
      this.close();
      throw reader.withPath(error, depth);
    }
    super.pull(reader, depth, receiver);
  }
}

function vectorOfRows(columns: Column[], shape: Shape, reader: Reader): StructVector {
  const children = columns.map((it) => ({ name: it.name, vector: new ColumnVector(it, reader) }));
  const extent = { length: columns[0]?.length ?? 0, offset: 0 };
  return new StructVector("", extent, children, shape, reader.format);
}
