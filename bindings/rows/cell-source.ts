// Arrow's cells as a source: the rows of a table, or the items of a list that no block can hold.
//
// It adds as many cells as fit in one block, which the module writes by itself. A cell that fits no
// block is read as a value, whose lists are again sources like this one.

import { MAX_CELLS, MAX_DEPTH } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Reader } from "../reader/reader.js";
import { type ReadItem, type Receiver, type Source, State } from "../sources/source.js";
import { readChild } from "../values/containers.js";
import { Block } from "./block.js";
import { NO_BYTES } from "./arrow/shapes.js";
import { CellValues, Use } from "./values.js";
import type { Vector } from "./vector.js";

/** The most levels of a table's types. Vectors are made and read by recursion. */
export const MAX_TYPE_DEPTH = 1000;

/** Each block is planned to be this much smaller than its room, since cells vary in size. */
const MARGIN = 1.05;

/** A cell that does not fit beside more tokens than this is tried again in an empty buffer. */
const NEARLY_EMPTY_BYTES = 1024;

/** The most that a record may take, unless its receiver has a limit. */
const MAX_RECORD_BYTES = 1 << 28;

/** How far the output is counted beyond a target, since a few bytes of Arrow can stand for any number. */
const MAX_COUNTED_BYTES = 1 << 27;

/** Some consecutive cells. */
export interface Run {
  readonly vector: Vector;
  readonly start: number;
  readonly end: number;
}

export class CellSource implements Source {
  readonly isAsync = false;
  readonly isFinite = true;
  state = State.Open;
  readonly #runs: Iterator<Run>;
  #vector!: Vector;
  #next = 0;
  #end = 0;
  #block: Block | undefined;
  /** The bytes that a cell is expected to take in a block, as the last one showed. */
  #cellBytes = 64;

  constructor(
    readonly value: object,
    runs: Iterator<Run>,
  ) {
    this.#runs = runs;
  }

  pull(reader: Reader, depth: number, receiver: Receiver): void {
    if (this.#next === this.#end) return this.#startRun(reader, depth);
    if (!receiver.takesTokens || reader.format.replacer)
      return this.#giveRecord(reader, depth + 1, receiver);

    let count = this.#addBlock(reader, this.#next, this.#end, receiver.count, depth + 1);
    if (!count) {
      if (reader.tokens.size > NEARLY_EMPTY_BYTES) return reader.tokens.markFull();
      this.#readAsValue(reader, this.#next, receiver.count, depth + 1);
      count = 1;
    }
    this.#next += count;
    receiver.count += count;
  }

  close(): void {
    this.state = State.Over;
  }

  #startRun(reader: Reader, depth: number): void {
    reader.maxCounted = Math.min(reader.maxCounted, MAX_COUNTED_BYTES);
    try {
      const { done, value } = this.#runs.next();
      if (done) this.close();
      else ({ vector: this.#vector, start: this.#next, end: this.#end } = value);
    } catch (error) {
      this.close();
      throw reader.withPath(error, depth);
    }
  }

  #giveRecord(reader: Reader, depth: number, receiver: Receiver): void {
    const index = receiver.count++;
    const values = new CellValues(reader, Use.Record, receiver.maxRecordBytes ?? MAX_RECORD_BYTES);
    const record = values.of(this.#vector, this.#next++, index, depth);
    if (!values.fault) receiver.take(record, index, this.#readLastCell);
    else if (receiver.takeFaulty) receiver.takeFaulty(record, values.fault);
    else throw values.fault;
  }

  /** Reads the row from its buffers, since its record has lost digits and the order of its keys. */
  readonly #readLastCell: ReadItem = (reader, _record, index, depth) => {
    const cell = this.#next - 1;
    if (!this.#addBlock(reader, cell, cell + 1, index, depth))
      this.#readAsValue(reader, cell, index, depth);
  };

  #readAsValue(reader: Reader, cell: number, index: number, depth: number): void {
    const value = new CellValues(reader, Use.Write).of(this.#vector, cell, index, depth);
    readChild(reader, undefined, index, value, reader.tokens.keys.unlisted, depth);
  }

  /**
   * Adds a block of cells from `from` towards `end`, and returns how many. `index` is the first
   * one's number in a path, and `depth` its depth.
   */
  #addBlock(reader: Reader, from: number, end: number, index: number, depth: number): number {
    // The reader counts the depth of values, and not of what lies inside a block.
    if (!reader.job.takesRows || depth - reader.base + MAX_TYPE_DEPTH >= MAX_DEPTH) return 0;
    // `batches` starts a new reader after it has dropped a row.
    const block = this.#block?.reader === reader ? this.#block : (this.#block = new Block(reader));
    const { room } = reader.tokens;
    let count = Math.max(Math.min(end - from, Math.floor(room / this.#cellBytes), MAX_CELLS), 1);
    while (count && !this.#copy(block, from, count)) count >>= 1;
    this.#cellBytes = count ? (MARGIN * block.finish()) / count : Infinity;
    if (!count) return 0;

    // The module checks the text and the numbers as it writes them. The block is sent at once, so
    // that the reader is still here if that fails.
    const explain = (): never => this.#throwFault(reader, from, count, index, depth);
    reader.push({ step: () => reader.pop(), explain }, depth);
    reader.tokens.markFull();
    return count;
  }

  #copy(block: Block, from: number, count: number): boolean {
    block.start();
    try {
      return this.#vector.copy(block, from, count, NO_BYTES);
    } catch (error) {
      // The damage may lie under a null. If it does not, reading the cell as a value finds its path.
      if (error instanceof JemiError) return false;
      throw error;
    }
  }

  #throwFault(reader: Reader, from: number, count: number, index: number, depth: number): never {
    const values = new CellValues(reader, Use.Check);
    for (let cell = 0; cell < count && !values.fault; cell++)
      values.of(this.#vector, from + cell, index + cell, depth);
    const changed = "A table changed while it was being written";
    throw values.fault ?? reader.error("DOCUMENT_CHANGED", changed, depth - 1);
  }
}
