// A record of columns as a source of its rows.

import { Cell } from "../../../assembly/abi.js";
import type { Reader } from "../../reader/reader.js";
import type { Receiver } from "../../sources/source.js";
import { TableWrapper } from "../../sources/wrapper.js";
import type { CellReader } from "../cell-reader.js";
import { CellSource } from "../cell-source.js";
import { Member } from "../member.js";
import { StructVector } from "../struct.js";
import type { Layout } from "../vector.js";
import { type Column, columnsOf } from "./column.js";
import { type PlainColumn, addPlainRows, plainColumnsOf } from "./plain-rows.js";
import { ColumnVector } from "./vector.js";

const ROW: Layout = { type: Cell.Struct, width: 0, scale: 0, column: "", needsValues: false };

/** A buffer with less room is sent, since a row that does not fit would be read cell by cell. */
const MIN_USEFUL_ROOM = 512;

export function wrapColumns(record: object, dates: ReadonlySet<string>): TableWrapper {
  // A column of the wrong type mostly shows in its first cell, and is then refused at the call.
  for (const column of columnsOf(record, dates))
    if (!["number", "bigint"].includes(typeof column.cells[0])) column.valueAt(0);
  return new TableWrapper(() => new ColumnSource(record, columnsOf(record, dates)));
}

class ColumnSource extends CellSource {
  readonly #columns: Column[];

  constructor(record: object, columns: Column[]) {
    super(record, (reader) => [new RowVector(columns, reader)].values());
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

class RowVector extends StructVector {
  /** The reader for which `#plainColumns` was made. */
  #reader: Reader | undefined;
  #plainColumns: PlainColumn[] | undefined;

  constructor(columns: Column[], reader: Reader) {
    const members = columns.map((it) => new Member(it.name, new ColumnVector(it, reader)));
    super(ROW, { length: columns[0]?.length ?? 0, offset: 0 }, members, reader.format);
  }

  override addRows(
    { reader, tokens }: CellReader,
    from: number,
    end: number,
    depth: number,
  ): number {
    if (this.#reader !== reader) this.#plainColumns = plainColumnsOf(this.written, reader);
    this.#reader = reader;
    if (!this.#plainColumns) return 0;
    reader.enter(this, depth); // which checks the depth
    const count = addPlainRows(tokens, this.#plainColumns, from, end);
    if (count && from + count < end && tokens.room < MIN_USEFUL_ROOM) tokens.markFull();
    return count;
  }
}
