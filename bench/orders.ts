// A table of orders in Arrow's IPC format, as a database or a file gives it.

import * as arrow from "@uwdata/flechette";
import { EPOCH, people, random } from "./data.js";

const ROWS = 100_000;
const BATCH_ROWS = 10_000;
const TAGS = ["gift", "express", "fragile", "returned", "bulk"];

const column = <Cell>(cellAt: (row: number) => Cell): Cell[] =>
  Array.from({ length: ROWS }, (_, row) => cellAt(row));
const orNull = <Cell>(cell: Cell): Cell | null => (random() < 0.1 ? null : cell);
const below = (end: number): number => Math.floor(random() * end);

export type Variant = "flat" | "dictionary" | "bools" | "nested";

/** Eight columns, three of them with nulls. "dictionary" and "bools" put one in a dictionary, and "nested" adds two. */
export function ordersOf(variant: Variant): Uint8Array {
  const columns = {
    id: column((row) => 2n ** 53n + BigInt(7 * row)),
    placed: column((row) => BigInt(1000 * (EPOCH + 1000 * row) + below(1e6))),
    customer: column((row) => people[row % people.length]!.name),
    city: column((row) => orNull(people[row % people.length]!.city)),
    quantity: column(() => 1 + below(200)),
    total: column(() => orNull(BigInt(below(1e6)))),
    weight: column(() => orNull(below(1e6) / 1e3)),
    paid: column(() => random() < 0.5),
    ...(variant === "nested" && {
      tags: column(() => TAGS.slice(below(TAGS.length))),
      place: column(() => ({ lat: below(9e7) / 1e6, lon: below(18e7) / 1e6 })),
    }),
  };
  const types = {
    id: arrow.int64(),
    placed: arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"),
    customer: arrow.utf8(),
    city: variant === "dictionary" ? arrow.dictionary(arrow.utf8()) : arrow.utf8(),
    quantity: arrow.int32(),
    total: arrow.decimal128(12, 2),
    weight: arrow.float64(),
    paid: variant === "bools" ? arrow.dictionary(arrow.bool()) : arrow.bool(),
    tags: arrow.list(arrow.utf8()),
    place: arrow.struct({ lat: arrow.float64(), lon: arrow.float64() }),
  };
  const table = arrow.tableFromArrays(columns, { types, maxBatchRows: BATCH_ROWS });
  return arrow.tableToIPC(table, { format: "stream" })!;
}

/**
 * Reads the JSON of any contestant as the same values. They differ in how they spell an id, a
 * decimal and a time, and only some keep a time's microseconds.
 */
export function readOrders(json: string): unknown {
  return JSON.parse(json, (key, value: string | null) => {
    if (key === "placed") return value!.replace(" ", "T").slice(0, 19);
    if (key === "total") return value === null ? null : Number(value).toFixed(2);
    return key === "id" ? Number(value) : value;
  });
}

export function readOrderLines(lines: string): unknown {
  return readOrders(`[${lines.trim().replaceAll("\n", ",")}]`);
}
