// Arrow tables and calls that could be slow, each against its easy twin.

import * as flechette from "@uwdata/flechette";
import { type Table, tableFromIPC } from "apache-arrow";
import { asRows, encodeInto } from "jemi-wasm";
import { dated, random } from "../../data.js";
import { target } from "../../host.js";
import { type Work, compare, isWanted } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";

const ROWS = 50_000;

const column = <Cell>(cellAt: (row: number) => Cell, length = ROWS): Cell[] =>
  Array.from({ length }, (_, row) => cellAt(row));

/** A table as a file gives it. */
function tableOf(
  columns: Record<string, unknown[]>,
  types: Record<string, flechette.DataType>,
): Table {
  return tableFromIPC(flechette.tableToIPC(flechette.tableFromArrays(columns, { types }), {})!);
}

function extended(table: Table, extension: string): Table {
  table.schema.fields[0]!.metadata.set("ARROW:extension:name", extension);
  return table;
}

const writing =
  (table: Table): Work =>
  () =>
    encodeInto(asRows(table), target);
const strings = (texts: string[]): Table => tableOf({ value: texts }, { value: flechette.utf8() });

/** Each makes the easy twin, and the jobs that are compared with it. */
const TWINS: Record<string, () => [Work, Record<string, Work>]> = {
  "a column of strings"() {
    const ids = column(() => Uint8Array.from({ length: 16 }, () => 256 * random()));
    const uuids = extended(
      tableOf({ value: ids }, { value: flechette.fixedSizeBinary(16) }),
      "arrow.uuid",
    );
    const json = new TextDecoder().decode(target.subarray(0, encodeInto(asRows(uuids), target)));
    const texts = (JSON.parse(json) as { value: string }[]).map(({ value }) => value);
    return [writing(strings(texts)), { "as UUIDs": writing(uuids) }];
  },
  "a column of documents in strings"() {
    const texts = column((row) => JSON.stringify(dated[row % dated.length]));
    return [
      writing(strings(texts)),
      { "as JSON": writing(extended(strings(texts), "arrow.json")) },
    ];
  },
};

for (const [name, make] of Object.entries(TWINS)) {
  if (!isWanted(name)) continue;
  meetOtherShapes();
  await compare(name, ...make());
}
