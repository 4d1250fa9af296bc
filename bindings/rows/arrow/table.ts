// An Arrow table as a source of its rows.
//
// The module checks the text and the numbers of a row as it writes them, and cannot say where it has
// failed. So each pull's tokens are sent before the next pull, and after a failure the same rows are
// read again as values, which finds the fault and its path.

import { COMPACT } from "../../reader/format.js";
import { ignore } from "../../reader/closing.js";
import { Reader } from "../../reader/reader.js";
import type { Receiver } from "../../sources/source.js";
import { TableWrapper } from "../../sources/wrapper.js";
import { CellReader } from "../cell-reader.js";
import { CellSource } from "../cell-source.js";
import type { Vector } from "../vector.js";
import { Vectors } from "./layouts.js";
import { type Data, type Table, chunksOf } from "./shapes.js";

const NO_ROWS = { length: 0, offset: 0, children: [] } as unknown as Data;

/** How far the output is counted beyond a target, since a few bytes of Arrow can stand for any number. */
const MAX_COUNTED_BYTES = 1 << 27;

export function wrapTable(table: Table): TableWrapper {
  const { fields } = table.schema;
  // A bad type is refused at the call.
  new Vectors(COMPACT).ofRows(fields, chunksOf(table)[0] ?? NO_ROWS);
  function* runs({ format }: Reader): Generator<Vector> {
    const vectors = new Vectors(format);
    for (const data of chunksOf(table)) yield vectors.ofRows(fields, data);
  }
  return new TableWrapper(() => new ArrowSource(table, runs));
}

class ArrowSource extends CellSource {
  /** The first row of the last pull and its number in a path, until the module has taken its tokens. */
  #unchecked: { row: number; index: number } | undefined;

  override pull(reader: Reader, depth: number, receiver: Receiver): void {
    if (this.#unchecked && reader.tokens.size) return reader.tokens.markFull();
    this.#unchecked = undefined;
    reader.maxCounted = Math.min(reader.maxCounted, MAX_COUNTED_BYTES);
    super.pull(reader, depth, receiver);
  }

  explain(reader: Reader, depth: number, isRefused: boolean): void {
    if (!this.#unchecked) return;
    const vector = this.vector!;
    const scratch = scratchOf(reader);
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
}

/** Returns a reader that stands where this one does, and whose tokens go nowhere. */
function scratchOf({ job: { core }, trail, format, base }: Reader): Reader {
  const scratch = new Reader({ core, readAhead: Infinity, putNode: ignore }, trail);
  scratch.begin(core.input.take(), format);
  scratch.base = base;
  return scratch;
}
