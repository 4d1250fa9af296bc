// A record of columns as a source of its rows.

import { Cell } from "../../../assembly/abi.js";
import type { Reader } from "../../reader/reader.js";
import type { Receiver } from "../../sources/source.js";
import { TableWrapper } from "../../sources/wrapper.js";
import { CellSource } from "../cell-source.js";
import { Member } from "../member.js";
import { StructVector } from "../struct.js";
import { type Column, columnsOf } from "./column.js";
import { ColumnVector } from "./vector.js";
import type { Layout } from "../layout.js";

const ROW: Layout = { type: Cell.Struct, width: 0, scale: 0, column: "", needsValues: false };

export function wrapColumns(record: object, dates: ReadonlySet<string>): TableWrapper {
  // A column of the wrong type mostly shows in its first cell, and is then refused at the call.
  for (const column of columnsOf(record, dates))
    if (!["number", "bigint"].includes(typeof column.cells[0])) column.valueAt(0);
  return new TableWrapper(() => new ColumnSource(record, columnsOf(record, dates)));
}

class ColumnSource extends CellSource {
  readonly #columns: Column[];

  constructor(record: object, columns: Column[]) {
    super(record, (reader) => [vectorOfRows(columns, reader)].values());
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

function vectorOfRows(columns: Column[], reader: Reader): StructVector {
  const members = columns.map((it) => new Member(it.name, new ColumnVector(it, reader)));
  return new StructVector(
    ROW,
    { length: columns[0]?.length ?? 0, offset: 0 },
    members,
    reader.format,
  );
}
