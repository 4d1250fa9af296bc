// Tables from each end of apache-arrow's versions.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { chooser, jsonOf, modelBy, treeOfRows } from "../support/arrow-model.js";
import {
  byApacheArrow,
  byFlechette,
  everyPart,
  isForFlechette,
  sliced,
} from "../support/arrow-writers.js";
import { range } from "../support/expect.js";
import { folderWith } from "./arrow-recipes.js";
import { typeCheck } from "./hosts.js";

const isIn17 = (type) =>
  everyPart(type, ({ is, layout, unit }) => {
    // It slices intervals of 16 bytes wrongly, which has a test of its own.
    if (is === "interval") return unit < 2;
    return layout !== "view" && !(is === "list" && layout === "large");
  });

describe.each([
  ["apache-arrow-17", isIn17],
  ["apache-arrow", () => true],
])("%s", (release, mayHave) => {
  let arrow, jemi, folder;
  beforeAll(async () => {
    folder = folderWith(release, [], { "apache-arrow": release });
    const all = 'export * as arrow from "apache-arrow"; export * as jemi from "jemi-wasm";';
    writeFileSync(join(folder, "all.mjs"), all);
    ({ arrow, jemi } = await import(pathToFileURL(join(folder, "all.mjs"))));
  });

  test("random tables of two writers are exact, whole and sliced", () => {
    for (const seed of range(300)) {
      const choose = chooser(seed);
      const [write, mayWrite] = choose.pick(
        [byApacheArrow, () => true],
        [byFlechette, isForFlechette],
      );
      const whole = modelBy(choose, (type) => mayHave(type) && mayWrite(type));
      const written = write(arrow, choose, whole);
      for (const [table, model] of [[written, whole], sliced(choose, written, whole)])
        expect(jemi.stringify(jemi.asRows(table)), `seed ${seed}`).toBe(jsonOf(treeOfRows(model)));
    }
  });

  test("intervals of 16 bytes are right or refused, also sliced and sent", () => {
    const type = { is: "struct", fields: [{ name: "a", type: { is: "interval", unit: 2 } }] };
    const model = { type, rows: range(4).map((n) => [[BigInt(n), 1n, 2n]]) };
    const table = byApacheArrow(arrow, { ...chooser(1), below: () => 0 }, model);
    expect(jemi.stringify(jemi.asRows(table))).toBe(jsonOf(treeOfRows(model)));
    const sent = arrow.tableFromIPC(arrow.tableToIPC(table));
    for (const [given, rows] of [
      [sent, model.rows],
      [table.slice(1, 2), model.rows.slice(1, 2)],
    ]) {
      const write = () => jemi.stringify(jemi.asRows(given));
      if (release === "apache-arrow") expect(write()).toBe(jsonOf(treeOfRows({ type, rows })));
      else expect(write).toThrow("outside its buffer");
    }
  });

  test("its types go into `asRows` with no cast", () => {
    const program = `
      import { Int32, type RecordBatch, type Table } from "apache-arrow";
      import { asPages, asRows, batches } from "jemi-wasm";
      declare const table: Table<{ id: Int32 }>, untyped: Table, batch: RecordBatch;
      for (const { items } of batches(asPages([asRows(table), asRows(untyped), asRows(batch)]), { maxBytes: 9 }))
        items[0]!.id satisfies unknown;
      // @ts-expect-error A table's types say which columns are dates.
      asRows(table, { dates: ["id"] });`;
    writeFileSync(join(folder, "types.ts"), program);
    expect(typeCheck(folder, ["types.ts"])).toBe("");
  });
});
