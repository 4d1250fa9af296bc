// An Arrow table as a source of its rows, and a `Vector` as one of its cells.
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
import type { Shape } from "../struct.js";
import type { Vector } from "../vector.js";
import { Vectors } from "./layouts.js";
import {
  type Chunks,
  type Data,
  type DataType,
  type Table,
  chunksOf,
  emptyData,
} from "./shapes.js";

const NO_ROWS = { length: 0, offset: 0, children: [] } as unknown as Data;

/** How far the output is counted beyond a target, since a few bytes of Arrow can stand for any number. */
const MAX_COUNTED_BYTES = 1 << 27;

export function wrapTable(table: Table, shape: Shape): TableWrapper {
  const { fields } = table.schema;
  return wrap(
    table,
    shape,
    () => chunksOf(table),
    NO_ROWS,
    (vectors, data) => vectors.ofRows(fields, data),
  );
}

/** A `Vector` has no field, and so no name and no extension type. */
export function wrapVector(vector: Chunks & { type: DataType }, shape: Shape): TableWrapper {
  const field = { name: "vector", type: vector.type };
  return wrap(
    vector,
    shape,
    () => vector.data,
    emptyData(vector.type),
    (vectors, data) => vectors.ofColumn(field.name, field, data),
  );
}

function wrap(
  value: object,
  shape: Shape,
  chunks: () => readonly Data[],
  empty: Data,
  vectorOf: (vectors: Vectors, chunk: Data) => Vector,
): TableWrapper {
  vectorOf(new Vectors(COMPACT, shape), chunks()[0] ?? empty); // so that a bad type is refused at the call
  function* runs({ format }: Reader): Generator<Vector> {
    const vectors = new Vectors(format, shape);
    for (const chunk of chunks()) yield vectorOf(vectors, chunk);
  }
  return new TableWrapper(() => new ArrowSource(value, runs));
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
