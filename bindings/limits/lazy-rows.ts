// The records of a table's rows in `batches`, which are made only if the user's code asks for them.

import type { RowRun } from "../sources/source.js";
import type { Bytes } from "../types/output.js";
import type { Packing } from "./packing.js";

export interface Packed {
  bytes: Bytes;
  count: number;
  items: unknown[];
}

/** Stands in the queue for a row's record. `index` is the row's number in a path. */
export class LazyRow {
  constructor(
    readonly run: RowRun,
    readonly row: number,
    readonly index: number,
  ) {}
}

/** An item of the queue, as `onDrop` and `onUnsent` get it. A cell that has a fault is null. */
export function valueOfItem(item: unknown, { maxRecordBytes }: Packing): unknown {
  if (!(item instanceof LazyRow)) return item;
  return item.run.recordAt(item.row, item.index, maxRecordBytes).record;
}

export function batchOf(bytes: Bytes, items: unknown[], packing: Packing): Packed {
  const count = items.length;
  if (!items.some((item) => item instanceof LazyRow)) return { bytes, count, items };
  let records: unknown[] | undefined;
  return {
    bytes,
    count,
    get items(): unknown[] {
      return (records ??= items.map((item) => valueOfWritten(item, packing)));
    },
    set items(given) {
      records = given;
    },
  };
}

/** A row that was written has no fault, unless its table has changed or a list of keys left that out. */
function valueOfWritten(item: unknown, { maxRecordBytes, format }: Packing): unknown {
  if (!(item instanceof LazyRow)) return item;
  const { record, fault } = item.run.recordAt(item.row, item.index, maxRecordBytes);
  if (fault && !format.keyList) throw fault;
  return record;
}
