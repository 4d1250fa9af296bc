// `asRows`: an Arrow table or a record of columns, as a source of their rows.

import { Token } from "../../assembly/abi.js";
import { checkOptions } from "../checks.js";
import { JemiError, wrongType } from "../errors.js";
import { hasMethod, probe } from "../reader/json-rules.js";
import type { Reader } from "../reader/reader.js";
import { type ReadItem, type Receiver, type Source, State } from "../sources/source.js";
import { OF_FLECHETTE } from "../sources/tables.js";
import { TableWrapper, Wrapper } from "../sources/wrapper.js";
import type { Rows } from "../types/values.js";
import { isTable } from "./arrow/shapes.js";
import { wrapTable } from "./arrow/table.js";
import { type Column, columnsOf } from "./columns/column.js";
import { doubleOfFloat32 } from "./formatted.js";
import { RowReader, valueWithPath } from "./columns/row-reader.js";

type AnyColumn = ArrayLike<unknown> & object;

/** The record of one row. A column that `dates` names gives dates, or what it has for none. */
type RowOf<Columns extends Record<keyof Columns, AnyColumn>, Dates> = {
  [Name in keyof Columns]: Name extends Dates
    ? Date | Extract<Columns[Name][number], null | undefined>
    : Columns[Name][number];
};

/** A `Table` or a `RecordBatch` of apache-arrow. */
interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly data: object;
}

/**
 * Writes a `Table` or a `RecordBatch` of apache-arrow as the array of its rows, straight from its
 * buffers. Decimals and times keep all their digits.
 *
 * @example
 * stringify(asRows(tableFromIPC(bytes))); // [{"total":12.50,"day":"2026-03-01"}]
 */
export function asRows(table: ArrowTable): Rows<Record<string, unknown>>;
/**
 * Writes columns as the array of their rows' records, without making those. The columns are typed
 * arrays and arrays of one length. One that `dates` names holds milliseconds, and is written as
 * dates.
 *
 * @example
 * stringify(asRows({ at: [0], temp: Float32Array.of(23.8) }, { dates: ["at"] }));
 * // [{"at":"1970-01-01T00:00:00.000Z","temp":23.8}]
 */
export function asRows<
  Columns extends Record<keyof Columns, AnyColumn>,
  Dates extends keyof Columns & string = never,
>(
  columns: Columns,
  options?: { dates?: readonly Dates[] | undefined },
): Rows<RowOf<Columns, Dates>>;
export function asRows(columns: object, options: { dates?: unknown } = {}): unknown {
  checkOptions(options, ["dates"]);
  if (isTable(columns)) {
    if (options.dates === undefined) return wrapTable(columns);
    throw new JemiError("WRONG_TYPE", "`dates` is not for an Arrow table, whose types say that");
  }
  if (hasMethod(columns, "getChildAt") && probe(columns, "schema"))
    throw new JemiError("WRONG_TYPE", OF_FLECHETTE);
  const { dates: given = [] } = options;
  if (!Array.isArray(given) || !given.every((name) => typeof name === "string"))
    throw wrongType("an array of column names for `dates`", given);
  const dates = new Set(given);
  // A column of the wrong type mostly shows in its first cell, and is then refused at the call.
  for (const column of columnsOf(columns, dates))
    if (!["number", "bigint"].includes(typeof column.cells[0])) column.valueAt(0);
  return new TableWrapper(() => new RowSource(columns, columnsOf(columns, dates)));
}

class RowSource implements Source {
  readonly isAsync = false;
  readonly isFinite = true;
  state = State.Open;
  readonly #columns: Column[];
  readonly #length: number;
  /** A record with each key, to copy. Assigning the key `__proto__` would not add it. */
  readonly #blank: Record<string, unknown>;
  /** The number of rows that have been given. */
  #row = 0;
  #rowReader: RowReader | undefined;

  constructor(
    readonly value: object,
    columns: Column[],
  ) {
    this.#columns = columns;
    this.#length = columns[0]?.length ?? 0;
    this.#blank = Object.fromEntries(columns.map(({ name }) => [name, null]));
  }

  pull(reader: Reader, depth: number, receiver: Receiver): void {
    try {
      for (const column of this.#columns) column.checkLength();
    } catch (error) {
      this.close();
      throw reader.withPath(error, depth);
    }
    if (this.#row === this.#length) {
      this.close();
    } else if (receiver.takesTokens && !reader.format.replacer) {
      const rowReader = this.#readerFor(reader, depth + 1);
      const count = rowReader.readRows(this.#row, this.#length, receiver.count);
      this.#row += count;
      receiver.count += count;
    } else {
      this.#giveRecord(reader, depth + 1, receiver);
    }
  }

  close(): void {
    this.state = State.Over;
  }

  /** Reads the row from its columns, which is faster than from its record. */
  readonly #readLastRow: ReadItem = (reader, _record, index, depth) => {
    this.#readerFor(reader, depth).readRows(this.#row - 1, this.#row, index);
  };

  /** `batches` starts a new reader after it has dropped a row. */
  #readerFor(reader: Reader, depth: number): RowReader {
    if (this.#rowReader?.reader !== reader)
      this.#rowReader = new RowReader(reader, this.#columns, depth);
    return this.#rowReader;
  }

  /** A cell's fault is thrown by whatever writes or uses it, so a row may leave it out. */
  #giveRecord(reader: Reader, depth: number, receiver: Receiver): void {
    const row = this.#row++;
    const index = receiver.count++;
    const record = { ...this.#blank };
    let faults: Record<string, FaultyCell> | undefined;
    for (const column of this.#columns) {
      let value;
      try {
        value = valueWithPath(reader, column, row, index, depth);
      } catch (fault) {
        value = column.cells[row];
        faults = { ...faults, [column.name]: new FaultyCell(fault) };
      }
      if (column.type === Token.Float32 && typeof value === "number")
        value = doubleOfFloat32(reader.job.core, reader.format, value);
      record[column.name] = value;
    }
    receiver.take(faults ? { ...record, ...faults } : record, index, this.#readLastRow, record);
  }
}

class FaultyCell extends Wrapper {
  constructor(readonly fault: unknown) {
    super(undefined, () => this.valueOf());
  }

  override valueOf(): never {
    throw this.fault;
  }

  override toString(): never {
    throw this.fault;
  }
}
