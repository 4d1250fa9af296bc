// The wrappers of an Arrow table and of a `Vector`. Each emit reads their chunks anew.

import { COMPACT } from "../../reader/format.js";
import type { Reader } from "../../reader/reader.js";
import { TableWrapper } from "../../sources/wrapper.js";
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
import { ArrowSource } from "./source.js";

const NO_ROWS = { length: 0, offset: 0, children: [] } as unknown as Data;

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
