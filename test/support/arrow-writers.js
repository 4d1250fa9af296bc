// Two independent writers of the tables of arrow-model.js. `arrow` is a version of apache-arrow.

import * as flechette from "@uwdata/flechette";
import { INTERVALS, cellBy, halfOf } from "./arrow-model.js";

const partsOf = (type) => [
  type.item,
  type.key,
  type.value,
  ...(type.fields ?? []).map((it) => it.type),
];

/** Whether a type, and each inside it, passes a test. */
export const everyPart = (type, test) =>
  test(type) && partsOf(type).every((part) => !part || everyPart(part, test));

function littleEndian(integers, bits) {
  const bytes = new Uint8Array((integers.length * bits) / 8);
  integers.forEach((integer, index) => {
    for (let at = 0; at < bits / 8; at++)
      bytes[(index * bits) / 8 + at] = Number(BigInt.asUintN(8, integer >> BigInt(8 * at)));
  });
  return bytes;
}

function bitmapOf(flags) {
  const bytes = new Uint8Array(Math.ceil(flags.length / 8));
  flags.forEach((flag, index) => (bytes[index >> 3] |= flag << (index & 7)));
  return bytes;
}

function offsetsOf(runs, layout) {
  const offsets = [0];
  for (const run of runs) offsets.push(offsets.at(-1) + run.length);
  return layout === "large" ? BigInt64Array.from(offsets, BigInt) : Int32Array.from(offsets);
}

/** Each long value has a buffer of its own, in which it starts at byte 3. */
function viewsOf(runs) {
  const [views, variadicBuffers] = [Buffer.alloc(16 * runs.length), []];
  runs.forEach((run, index) => {
    views.writeInt32LE(run.length, 16 * index);
    views.set(run.subarray(0, run.length > 12 ? 4 : 12), 16 * index + 4);
    if (run.length <= 12) return;
    views.writeInt32LE(variadicBuffers.length, 16 * index + 8);
    views.writeInt32LE(3, 16 * index + 12);
    variadicBuffers.push(Uint8Array.from([0, 0, 0, ...run]));
  });
  return { views, variadicBuffers };
}

/** A dictionary's field has the extension type of its values. */
function metadataOf(type) {
  const { extension } = type.is === "dictionary" ? type.value : type;
  return new Map(extension ? [["ARROW:extension:name", extension]] : []);
}

function arrowTypeOf(arrow, type) {
  const field = (name, part) =>
    new arrow.Field(name, arrowTypeOf(arrow, part), true, metadataOf(part));
  const named = (name) => ({ large: `Large${name}`, view: `${name}View` })[type.layout] ?? name;
  const makers = {
    null: () => new arrow.Null(),
    bool: () => new arrow.Bool(),
    int: () => new arrow.Int(type.isSigned, type.bits),
    float: () => new arrow.Float(type.bits >> 5),
    decimal: () => new arrow.Decimal(type.scale, 9, type.bits),
    text: () => new arrow[named("Utf8")](),
    bytes: () => (type.size ? new arrow.FixedSizeBinary(type.size) : new arrow[named("Binary")]()),
    date: () => new arrow.Date_(type.bits >> 6),
    time: () => new arrow.Time(type.unit, type.unit < 2 ? 32 : 64),
    timestamp: () => new arrow.Timestamp(type.unit, type.zone),
    duration: () => new arrow.Duration(type.unit),
    interval: () => new arrow.Interval(type.unit),
    list: () =>
      type.size
        ? new arrow.FixedSizeList(type.size, field("item", type.item))
        : new arrow[named("List")](field("item", type.item)),
    struct: () => new arrow.Struct(type.fields.map((it) => field(it.name, it.type))),
    map: () => new arrow.Map_(field("entries", entriesOf(type))),
    dictionary: () =>
      new arrow.Dictionary(arrowTypeOf(arrow, type.value), arrowTypeOf(arrow, type.index)),
  };
  return makers[type.is]();
}

function entriesOf({ key, value }) {
  const fields = Object.entries({ key, value }).map(([name, type]) => ({ name, type }));
  return { is: "struct", fields };
}

/** Lays cells out as the columnar format says. What lies under a null is random, and may be bad. */
function dataOf(arrow, choose, type, arrowType, cells) {
  const junk = (size) => Uint8Array.from(choose.some(size, () => choose.below(256)));
  const child = (part, index, values) =>
    dataOf(arrow, choose, part, arrowType.children[index].type, values);
  const integers = (bits) => ({
    data: littleEndian(
      cells.map((cell) => cell ?? choose.bits(bits)),
      bits,
    ),
  });
  function runsOf(runs) {
    if (type.layout === "view") return viewsOf(runs);
    return { data: Buffer.concat(runs), valueOffsets: offsetsOf(runs, type.layout) };
  }
  function listsOf(part, lists) {
    return { valueOffsets: offsetsOf(lists, type.layout), child: child(part, 0, lists.flat()) };
  }
  const buffers = {
    null: () => ({}),
    bool: () => ({ data: bitmapOf(cells.map((cell) => cell ?? true)) }),
    int: () => integers(type.bits),
    float() {
      const Class = { 16: Uint16Array, 32: Float32Array, 64: Float64Array }[type.bits];
      return { data: Class.from(cells, (cell) => cell ?? NaN) };
    },
    decimal: () => integers(type.bits),
    text: () =>
      runsOf(cells.map((cell) => (cell === null ? junk(choose.below(3)) : Buffer.from(cell)))),
    bytes: () => runsOf(cells.map((cell) => cell ?? junk(type.size ?? 0))),
    date: () => integers(type.bits),
    time: () => integers(type.unit < 2 ? 32 : 64),
    timestamp: () => integers(64),
    duration: () => integers(64),
    interval() {
      const widths = Object.values(INTERVALS[type.unit]);
      const fields = (cell) =>
        widths.flatMap((bits, at) => [...littleEndian([cell?.[at] ?? 7n], bits)]);
      return { data: Uint8Array.from(cells.flatMap(fields)) };
    },
    list() {
      const filler = () =>
        choose.some(type.size ?? choose.below(2), () => cellBy(choose, type.item));
      return listsOf(
        type.item,
        cells.map((cell) => cell ?? filler()),
      );
    },
    struct() {
      const memberOf = (cell, part, at) => (cell ? cell[at] : cellBy(choose, part));
      const columnOf = ({ type: part }, at) =>
        child(
          part,
          at,
          cells.map((cell) => memberOf(cell, part, at)),
        );
      return { children: type.fields.map(columnOf) };
    },
    map: () =>
      listsOf(
        entriesOf(type),
        cells.map((cell) => cell ?? []),
      ),
    /** The values lie in three chunks. A null is one of them, or else a null index. */
    dictionary() {
      const values = [...new Map([null, ...cells].map((cell) => [keyOf(cell), cell])).values()];
      const places = new Map(values.map((value, index) => [keyOf(value), BigInt(index)]));
      const chunks = [values.slice(0, 2), [], values.slice(2)].map((chunk) =>
        dataOf(arrow, choose, type.value, arrowType.dictionary, chunk),
      );
      const isValid = cells.map((cell) => cell !== null || choose.below(2) === 0);
      const indices = cells.map((cell, at) => (isValid[at] ? places.get(keyOf(cell)) : -1n));
      const data = littleEndian(indices, type.index.bits);
      return { data, dictionary: new arrow.Vector(chunks), ...validityOf(isValid) };
    },
  };
  const validity = validityOf(cells.map((cell) => cell !== null));
  const made = buffers[type.is]();
  // A copy, since apache-arrow takes a Buffer's bytes where they lie, which may be unaligned.
  if (made.data instanceof Uint8Array) made.data = Uint8Array.from(made.data);
  return arrow.makeData({ type: arrowType, length: cells.length, ...validity, ...made });
}

const keyOf = (cell) =>
  JSON.stringify(cell, (_, it) =>
    ["bigint", "number"].includes(typeof it) ? `${Object.is(it, -0) ? "-0" : it}` : it,
  );

function validityOf(flags) {
  const nullCount = flags.filter((flag) => !flag).length;
  return { nullCount, nullBitmap: nullCount ? bitmapOf(flags) : undefined };
}

/** A table of three record batches, of which one is empty. */
export function byApacheArrow(arrow, choose, { type, rows }) {
  const struct = arrowTypeOf(arrow, type);
  const schema = new arrow.Schema(struct.children);
  const cut = choose.below(rows.length + 1);
  const batches = [rows.slice(0, cut), [], rows.slice(cut)].map(
    (part) => new arrow.RecordBatch(schema, dataOf(arrow, choose, type, struct, part)),
  );
  return new arrow.Table(schema, batches);
}

/** Returns flechette's type, and the function that gives its builder a value. */
function forFlechette(type) {
  const same = (value) => value;
  const cellOf = (convert) => (cell) => (cell === null ? null : convert(cell));
  const narrow = (bits) => (bits < 64 ? Number : same);
  const named = (name) => flechette[type.layout === "large" ? `large${name}` : name.toLowerCase()];
  const makers = {
    bool: () => [flechette.bool(), same],
    int: () => [flechette.int(type.bits, type.isSigned), narrow(type.bits)],
    float: () => [flechette.float(type.bits >> 5), type.bits === 16 ? halfOf : same],
    decimal: () => [flechette.decimal(9, type.scale, type.bits), same],
    text: () => [named("Utf8")(), same],
    bytes: () => [type.size ? flechette.fixedSizeBinary(type.size) : named("Binary")(), same],
    date: () => [
      flechette.date(type.bits >> 6),
      type.bits === 32 ? (days) => 864e5 * Number(days) : same,
    ],
    time: () => [flechette.time(type.unit), narrow(type.unit < 2 ? 32 : 64)],
    timestamp: () => [flechette.timestamp(type.unit, type.zone), same],
    duration: () => [flechette.duration(type.unit), same],
    interval: () => [
      flechette.interval(type.unit),
      (fields) =>
        type.unit ? fields.map((it, at) => (at < 2 ? Number(it) : it)) : Number(fields[0]),
    ],
    list() {
      const [item, convert] = forFlechette(type.item);
      return [named("List")(item), (items) => items.map(convert)];
    },
    struct() {
      const parts = type.fields.map((it) => [it.name, ...forFlechette(it.type)]);
      const struct = flechette.struct(parts.map(([name, part]) => flechette.field(name, part)));
      return [
        struct,
        (cells) =>
          Object.fromEntries(parts.map(([name, , convert], at) => [name, convert(cells[at])])),
      ];
    },
    map() {
      const [[key, keyOf], [value, valueOf]] = [type.key, type.value].map(forFlechette);
      return [flechette.map(key, value), (pairs) => pairs.map(([a, b]) => [keyOf(a), valueOf(b)])];
    },
    dictionary() {
      const [[value, convert], [index]] = [type.value, type.index].map(forFlechette);
      return [flechette.dictionary(value, index), convert];
    },
  };
  const [made, convert] = makers[type.is]();
  return [made, cellOf(convert)];
}

/** Whether flechette's builders take a type, and keep its values. */
export const isForFlechette = (type) =>
  everyPart(type, ({ is, layout, scale, value, index, extension }) => {
    if (extension || is === "null" || layout === "view" || scale < 0) return false;
    // After a null in a list of fixed size, it leaves offsets of the list's child unwritten.
    if (is === "list") return layout !== "fixed";
    return is !== "dictionary" || (value.is === "text" && index.bits < 64);
  });

/** The table as flechette builds and encodes it, and apache-arrow reads it. */
export function byFlechette(arrow, choose, { type, rows }) {
  const maxBatchRows = choose.pick(7, 1000);
  const columns = type.fields.map((field, at) => {
    const [made, convert] = forFlechette(field.type);
    const cells = rows.map((row) => convert(row[at]));
    return [field.name, flechette.columnFromArray(cells, made, { maxBatchRows })];
  });
  const format = choose.pick("stream", "file");
  return arrow.tableFromIPC(flechette.tableToIPC(flechette.tableFromColumns(columns), { format }));
}

/** Cuts some rows from each end of a table and its model, twice. */
export function sliced(choose, table, model) {
  for (let left = 2; left && model.rows.length > 2; left--) {
    const start = choose.below(Math.min(model.rows.length - 1, 12));
    const end = model.rows.length - choose.below(2);
    [table, model] = [table.slice(start, end), { ...model, rows: model.rows.slice(start, end) }];
  }
  return [table, model];
}
