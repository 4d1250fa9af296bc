// Arrow tables, from IPC bytes to JSON bytes, against the quickest way in JavaScript.

import { tableFromIPC as readByFlechette } from "@uwdata/flechette";
import { tableFromIPC } from "apache-arrow";
import { asRows, batches, encodeInto } from "jemi-wasm";
import { target, write } from "../host.js";
import { type Variant, ordersOf, readOrderLines, readOrders } from "../orders.js";
import { NATIVE, isWanted, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";
import { textsOf, wideOf } from "../tables.js";

type Row = Record<string, unknown>;

const rowsIn = (bytes: Uint8Array): Row[] =>
  readByFlechette(bytes, { useBigInt: true }).toArray() as Row[];

function ordersIn(bytes: Uint8Array): Row[] {
  const rows = rowsIn(bytes);
  for (const row of rows) {
    row.id = `${row.id as bigint}`;
    row.placed = new Date(row.placed as number).toISOString();
  }
  return rows;
}

const QUOTED = { bigint: "string" } as const;

const ORDERS: Record<Variant, string> = {
  flat: "an Arrow table of orders",
  dictionary: "orders with the city in a dictionary",
  bools: "orders with a dictionary of bools",
  nested: "orders with a list and a struct",
};

for (const [variant, name] of Object.entries(ORDERS)) {
  if (!isWanted(name)) continue;
  meetOtherShapes();
  const bytes = ordersOf(variant as Variant);
  await race(
    name,
    () => encodeInto(asRows(tableFromIPC(bytes)), target, QUOTED),
    { [NATIVE]: () => write(JSON.stringify(ordersIn(bytes))) },
    { [NATIVE]: readOrders },
  );
}

const WITHOUT_NULLS = "orders without their nulls";
if (isWanted(WITHOUT_NULLS)) {
  meetOtherShapes();
  const bytes = ordersOf("flat");
  const byFlechette = (): number => {
    const rows = ordersIn(bytes);
    for (const row of rows) {
      row.city ??= undefined;
      row.total ??= undefined;
      row.weight ??= undefined;
    }
    return write(JSON.stringify(rows));
  };
  await race(
    WITHOUT_NULLS,
    () => encodeInto(asRows(tableFromIPC(bytes), { omitNulls: true }), target, QUOTED),
    { [NATIVE]: byFlechette },
    { [NATIVE]: readOrders },
  );
}

// Both put their batches of lines one after another.
const IN_BATCHES = "orders in batches";
if (isWanted(IN_BATCHES)) {
  meetOtherShapes();
  const [bytes, maxBytes] = [ordersOf("flat"), 65_536];
  const encoder = new TextEncoder();
  const byUs = (): number => {
    let size = 0;
    for (const batch of batches(asRows(tableFromIPC(bytes)), {
      maxBytes,
      lines: true,
      ...QUOTED,
    })) {
      target.set(batch.bytes, size);
      size += batch.bytes.length;
    }
    return size;
  };
  const byLoop = (): number => {
    const batch = new Uint8Array(2 * maxBytes);
    let [size, used] = [0, 0];
    const send = (end: number): void => {
      target.set(batch.subarray(0, end), size);
      batch.copyWithin(0, end, used);
      [size, used] = [size + end, used - end];
    };
    for (const row of ordersIn(bytes)) {
      const start = used;
      used += encoder.encodeInto(`${JSON.stringify(row)}\n`, batch.subarray(used)).written;
      if (used > maxBytes) send(start);
    }
    send(used);
    return size;
  };
  await race(IN_BATCHES, byUs, { [NATIVE]: byLoop }, { [NATIVE]: readOrderLines });
}

const OTHERS = {
  "an Arrow table of 1,000 floats a row": () => wideOf(1000),
  "an Arrow table of long texts": () => textsOf(20_000),
};

for (const [name, make] of Object.entries(OTHERS)) {
  if (!isWanted(name)) continue;
  meetOtherShapes();
  const bytes = make();
  await race(name, () => encodeInto(asRows(tableFromIPC(bytes)), target), {
    [NATIVE]: () => write(JSON.stringify(rowsIn(bytes))),
  });
}
