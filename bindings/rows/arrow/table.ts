// An Arrow table as a source of its rows.

import { TableWrapper } from "../../sources/wrapper.js";
import { CellSource, type Run } from "../cell-source.js";
import { vectorOfRows } from "./layouts.js";
import { type Data, type Table, chunksOf } from "./shapes.js";

const NO_ROWS = { length: 0, offset: 0, children: [] } as unknown as Data;

export function wrapTable(table: Table): TableWrapper {
  const { fields } = table.schema;
  vectorOfRows(fields, chunksOf(table)[0] ?? NO_ROWS); // so that a bad type is refused at the call
  function* runs(): Generator<Run> {
    for (const data of chunksOf(table))
      yield { vector: vectorOfRows(fields, data), start: 0, end: data.length };
  }
  return new TableWrapper(() => new CellSource(table, runs()));
}
