// Arrow tables, from IPC bytes to JSON bytes, against the quickest way in JavaScript.

import { tableFromIPC as readByFlechette } from "@uwdata/flechette";
import { tableFromIPC } from "apache-arrow";
import { asRows, encodeInto } from "jemi-wasm";
import { target, write } from "../host.js";
import { type Variant, ordersOf, readOrders } from "../orders.js";
import { NATIVE, isWanted, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

function byFlechette(bytes: Uint8Array): number {
  const rows = readByFlechette(bytes, { useBigInt: true }).toArray() as Record<string, unknown>[];
  for (const row of rows) {
    row.id = `${row.id as bigint}`;
    row.placed = new Date(row.placed as number).toISOString();
  }
  return write(JSON.stringify(rows));
}

const JOBS: Record<Variant, string> = {
  flat: "an Arrow table of orders",
  dictionary: "orders with the city in a dictionary",
  nested: "orders with a list and a struct",
};

for (const [variant, name] of Object.entries(JOBS)) {
  if (!isWanted(name)) continue;
  meetOtherShapes();
  const bytes = ordersOf(variant as Variant);
  await race(
    name,
    () => encodeInto(asRows(tableFromIPC(bytes)), target, { bigint: "string" }),
    { [NATIVE]: () => byFlechette(bytes) },
    { [NATIVE]: readOrders },
  );
}
