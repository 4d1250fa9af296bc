// A table as a source of its rows. They go into tokens with no records, unless the user's code
// needs those.

import type { Reader } from "../reader/reader.js";
import { type ReadItem, type Receiver, type Source, State } from "../sources/source.js";
import { BlockPlan } from "./blocks.js";
import { CellReader } from "./cell-reader.js";
import { CellValues, Use } from "./values.js";
import type { Vector } from "./vector.js";

/** The most that a record may take, unless its receiver has a limit. */
const MAX_RECORD_BYTES = 1 << 28;

/** Makes the vector of each of a table's runs of rows, in turn. */
export type OpenRuns = (reader: Reader) => Iterator<Vector>;

export class CellSource implements Source {
  readonly isAsync = false;
  readonly isCollection = true;
  state = State.Open;
  /** The current run, and its next row. */
  protected vector: Vector | undefined;
  protected next: number;
  readonly #openRuns: OpenRuns;
  #runs: Iterator<Vector> | undefined;
  #cells: CellReader | undefined;

  constructor(
    readonly value: object,
    openRuns: OpenRuns,
    firstRow = 0,
  ) {
    this.next = firstRow;
    this.#openRuns = openRuns;
  }

  pull(reader: Reader, depth: number, receiver: Receiver): void {
    const { vector } = this;
    if (!vector || this.next >= vector.length) this.#startRun(reader, depth);
    else if (receiver.takesTokens && !reader.format.replacer)
      this.readRows(reader, depth, receiver);
    else this.giveRows(reader, depth + 1, receiver);
  }

  close(): void {
    this.state = State.Over;
  }

  protected readRows(reader: Reader, depth: number, receiver: Receiver): void {
    const vector = this.vector!;
    const shift = receiver.count - this.next;
    // `batches` starts a new reader after it has dropped a row.
    if (this.#cells?.reader !== reader) this.#cells = new CellReader(reader);
    this.next = this.#cells.readItems(vector, this.next, vector.length, shift, depth);
    receiver.count = shift + this.next;
  }

  #startRun(reader: Reader, depth: number): void {
    try {
      const { done, value } = (this.#runs ??= this.#openRuns(reader)).next();
      if (done) return this.close();
      if (this.vector?.plan) value.plan = new BlockPlan(this.vector.plan.cellBytes);
      if (this.vector) this.next = 0;
      this.vector = value;
    } catch (error) {
      this.close();
      throw reader.withPath(error, depth);
    }
  }

  /** Gives the receiver at least one row, as its record. */
  protected giveRows(reader: Reader, depth: number, receiver: Receiver): void {
    const index = receiver.count++;
    const values = new CellValues(reader, Use.Record, receiver.maxRecordBytes ?? MAX_RECORD_BYTES);
    const record = values.of(this.vector!, this.next++, index, depth);
    if (!values.fault)
      receiver.take(record, index, this.#readLastRow, values.withoutFaults(record));
    else if (receiver.takeFaulty) receiver.takeFaulty(record, values.fault);
    else throw values.fault;
  }

  /** Reads the row from its columns, since its record may have lost digits. */
  readonly #readLastRow: ReadItem = (reader, _record, index, depth) => {
    if (this.#cells?.reader !== reader) this.#cells = new CellReader(reader, false);
    this.#cells.readSome(this.vector!, this.next - 1, this.next, index, depth);
  };
}
