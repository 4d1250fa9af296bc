// The source of an Arrow table's rows, or of a `Vector`'s cells.
//
// The module checks the text and the numbers of a row as it writes them, and cannot say where it has
// failed. So each pull's tokens are sent before the next pull, and after a failure the same rows are
// read again as values, which finds the fault and its path.

import { ignore } from "../../reader/closing.js";
import { Reader } from "../../reader/reader.js";
import type { Trail } from "../../reader/trail.js";
import type { Receiver, RowRun, Source } from "../../sources/source.js";
import type { Core } from "../../wasm/core.js";
import { CellReader } from "../cell-reader.js";
import { CellSource } from "../cell-source.js";
import { CellValues, Use } from "../values.js";
import type { Vector } from "../vector.js";

/** How far the output is counted beyond a target, since a few bytes of Arrow can stand for any number. */
const MAX_COUNTED_BYTES = 1 << 27;

export class ArrowSource extends CellSource {
  /** The first row of the last pull and its number in a path, until the module has taken its tokens. */
  #unchecked: { row: number; index: number } | undefined;

  /** The current run, as `batches` takes it. */
  #run: ArrowRun | undefined;

  override pull(reader: Reader, depth: number, receiver: Receiver): void {
    if (this.#unchecked && reader.tokens.size) return reader.tokens.markFull();
    this.#unchecked = undefined;
    reader.maxCounted = Math.min(reader.maxCounted, MAX_COUNTED_BYTES);
    super.pull(reader, depth, receiver);
  }

  explain(reader: Reader, depth: number, isRefused: boolean): void {
    if (!this.#unchecked) return;
    const vector = this.vector!;
    const { core } = reader.job;
    const scratch = scratchReader(core, reader.trail);
    scratch.begin(core.input.take(), reader.format);
    scratch.base = reader.base;
    const cells = new CellReader(scratch);
    let { row, index } = this.#unchecked;
    function step(): void {
      if (row < vector.length) cells.readSome(vector, row, ++row, index++, depth + 1);
      else scratch.top = 0;
    }
    for (scratch.push({ step }, depth); scratch.top; scratch.tokens.clear()) scratch.run();
    if (isRefused)
      throw reader.error("DOCUMENT_CHANGED", "A table changed while it was being written", depth);
  }

  protected override readRows(reader: Reader, depth: number, receiver: Receiver): void {
    if (reader.job.takesCells) this.#unchecked = { row: this.next, index: receiver.count };
    super.readRows(reader, depth, receiver);
  }

  protected override giveRows(reader: Reader, depth: number, receiver: Receiver): void {
    if (!receiver.takeRows) return super.giveRows(reader, depth, receiver);
    if (this.#run?.vector !== this.vector) this.#run = new ArrowRun(this.vector!, reader);
    const { count } = receiver;
    try {
      receiver.takeRows(this.#run!, this.next);
    } finally {
      this.next += receiver.count - count;
    }
  }
}

class ArrowRun implements RowRun {
  readonly length: number;
  readonly #reader: Reader;

  constructor(
    readonly vector: Vector,
    { job, format }: Reader,
  ) {
    this.length = vector.length;
    this.#reader = scratchReader(job.core);
    this.#reader.format = format;
  }

  from(row: number): Source {
    return new ArrowSource(this, () => [this.vector].values(), row);
  }

  recordAt(row: number, index: number, maxBytes: number): { record: unknown; fault: unknown } {
    const values = new CellValues(this.#reader, Use.Record, maxBytes);
    return { record: values.of(this.vector, row, index, 1), fault: values.fault };
  }
}

/** Returns a reader whose tokens go nowhere. */
function scratchReader(core: Core, trail?: Trail): Reader {
  return new Reader({ core, readAhead: Infinity, putNode: ignore }, trail);
}
