// An Arrow table as a source of its rows.

import { TableWrapper } from "../../sources/wrapper.js";
import { CellSource, type Run } from "./cell-source.js";
import { layoutOfRows } from "./layouts.js";
import type { Table } from "./shapes.js";

export function wrapTable(table: Table): TableWrapper {
  const layout = layoutOfRows(table.schema.fields);
  function* runs(): Generator<Run> {
    for (const data of [table.data].flat())
      yield { vector: layout.open(data), start: 0, end: data.length };
  }
  return new TableWrapper(() => new CellSource(table, runs()));
}
