// Picks the vector for each of Arrow's types. This is the only file that knows them.
//
// A chunk is read by its own type. The schema's may be out of date, since apache-arrow keeps it when
// it replaces a column or joins two tables.

import { Cell, MAX_SCALE } from "../../../assembly/abi.js";
import { JemiError } from "../../errors.js";
import { type Format, looksAtKeys } from "../../reader/format.js";
import { toJsonOf } from "../../reader/json-rules.js";
import { type Layout, MAX_TYPE_DEPTH, isContainer } from "../layout.js";
import { type Child, type Shape, StructVector } from "../struct.js";
import type { Vector } from "../vector.js";
import { DictionaryVector } from "./dictionary.js";
import {
  BoolVector,
  ByteBoolVector,
  FixedVector,
  NullVector,
  NumberVector,
  OffsetVector,
  ViewVector,
} from "./flat.js";
import { ListVector, MapVector } from "./lists.js";
import { Offsets, Spacing } from "./offsets.js";
import {
  type Data,
  type DataType,
  type Field,
  NO_BYTES,
  bytesIn,
  childOf,
  emptyData,
} from "./shapes.js";

/** The numbers of the types in Arrow's Schema.fbs. The one for a dictionary is apache-arrow's. */
const enum Type {
  Dictionary = -1,
  Null = 1,
  Int,
  Float,
  Binary,
  Utf8,
  Bool,
  Decimal,
  Date,
  Time,
  Timestamp,
  Interval,
  List,
  Struct,
  FixedSizeBinary = 15,
  FixedSizeList,
  Map,
  Duration,
  LargeBinary,
  LargeUtf8,
  LargeList,
  BinaryView = 23,
  Utf8View,
}

const WIDTHS = [1, 2, 4, 8, 16, 32];
const TIME_SCALES = [0, 3, 6, 9];

/** The fields of an interval, with their widths, for each of its units. */
const INTERVALS: Record<string, number>[] = [
  { months: 4 },
  { days: 4, milliseconds: 4 },
  { months: 4, days: 4, nanoseconds: 8 },
];

/** Makes the vectors of one table's record batches, for one emit or build. */
export class Vectors {
  /** The vectors of the dictionaries' chunks, which record batches share. */
  readonly #shared = new WeakMap<Field, Map<Data, Vector>>();

  constructor(
    readonly format: Format,
    readonly shape: Shape,
  ) {}

  /** Returns the vector of a record batch's rows, and throws for a column that cannot be written. */
  ofRows(fields: readonly Field[], data: Data): Vector {
    if (!this.shape.isArray) checkNames(fields, undefined);
    const children = fields.map((field, index) => {
      const name = field.name ?? `${index}`;
      return { name, vector: this.ofColumn(name, field, childOf(data, index, field)) };
    });
    return new StructVector("", data, children, this.shape, this.format);
  }

  ofColumn(name: string, field: Field, data: Data): Vector {
    return new Column(name, this).vectorOf(data, field, 1);
  }

  /** Returns the vectors that have been made of the chunks of a field's dictionary. */
  sharedBy(field: Field): Map<Data, Vector> {
    if (!this.#shared.has(field)) this.#shared.set(field, new Map());
    return this.#shared.get(field)!;
  }
}

/** Checks the names of a struct's members. Without a `column` they are the table's own. */
function checkNames(fields: readonly Field[], column: string | undefined): void {
  const names = new Set<string>();
  for (const { name } of fields) {
    if (typeof name !== "string")
      throw refusal(column ?? `${names.size}`, "has a field with no name: give it one");
    if (names.has(name)) throw refusal(column ?? name, `repeats the name \`${name}\`: rename one`);
    names.add(name);
  }
}

function refusal(column: string, fault: string): JemiError {
  return new JemiError("WRONG_TYPE", `The column \`${column}\` ${fault}`);
}

/** Makes the vectors of one column and of its parts. */
class Column {
  constructor(
    readonly name: string,
    readonly vectors: Vectors,
  ) {}

  layout(type: Cell, width = 0, scale = 0): Layout {
    return {
      type,
      width,
      scale,
      column: this.name,
      needsValues: needsValues(type, width, this.vectors.format),
    };
  }

  /** `field` has the extension type, if there is one. */
  vectorOf(data: Data, field: Field, depth: number): Vector {
    if (depth > MAX_TYPE_DEPTH) {
      const message = `The column \`${this.name}\` has more than ${MAX_TYPE_DEPTH} levels`;
      throw new JemiError("TOO_DEEP", message);
    }
    const { type } = data;
    const extension = extensionOf(field, type);
    if (extension === "arrow.opaque") throw this.#opaque(field);
    if (extension === "arrow.bool8") return new ByteBoolVector(this.layout(Cell.Bool), data);
    if (extension === "arrow.uuid") return new FixedVector(this.layout(Cell.Uuid, 16), data);
    const text = extension === "arrow.json" ? Cell.Json : Cell.Text;
    switch (type.typeId) {
      case Type.Null:
        return new NullVector(this.layout(Cell.Null), data);
      case Type.Bool:
        return new BoolVector(this.layout(Cell.Bool), data);
      case Type.Int:
        return this.#integers(data, type);
      case Type.Float:
        return new NumberVector(this.#checked(data, Cell.Float, 2 << type.precision), data);
      case Type.Decimal:
        return this.#fixed(data, Cell.Decimal, type.bitWidth / 8, type.scale);
      case Type.Date:
        return this.#fixed(data, Cell.Date, type.unit ? 8 : 4);
      case Type.Time:
        return this.#fixed(data, Cell.Time, type.bitWidth / 8, 3 * type.unit);
      case Type.Timestamp:
        return this.#fixed(
          data,
          type.timezone ? Cell.UtcTimestamp : Cell.Timestamp,
          8,
          3 * type.unit,
        );
      case Type.Duration:
        return this.#fixed(data, Cell.Duration, 8, 3 * type.unit);
      case Type.Interval:
        return this.#interval(data);
      case Type.Utf8:
        return this.#strings(data, text, Spacing.Offsets32);
      case Type.LargeUtf8:
        return this.#strings(data, text, Spacing.Offsets64);
      case Type.Utf8View:
        return new ViewVector(this.layout(text), data);
      case Type.Binary:
        return this.#strings(data, Cell.Bytes, Spacing.Offsets32);
      case Type.LargeBinary:
        return this.#strings(data, Cell.Bytes, Spacing.Offsets64);
      case Type.FixedSizeBinary:
        return this.#strings(data, Cell.Bytes, Spacing.Even);
      case Type.BinaryView:
        return new ViewVector(this.layout(Cell.Bytes), data);
      case Type.List:
        return this.#list(data, field, depth, Spacing.Offsets32);
      case Type.LargeList:
        return this.#list(data, field, depth, Spacing.Offsets64);
      case Type.FixedSizeList:
        return this.#list(data, field, depth, Spacing.Even);
      case Type.Map:
        return this.#map(data, field, depth);
      case Type.Struct:
        return this.#struct(data, field, depth);
      case Type.Dictionary:
        return this.#dictionary(data, field, depth);
    }
    throw this.#unknown(type);
  }

  #child(data: Data, field: Field, index: number, depth: number): Vector {
    const child = childFieldOf(field, data.type, index);
    return this.vectorOf(childOf(data, index, data.type.children[index]!), child, depth + 1);
  }

  /** The layout of values of one width, if the module has a formatter for them. */
  #checked(data: Data, type: Cell, width: number, scale = 0): Layout {
    if (!isFormat(type, width, scale)) throw this.#unknown(data.type);
    return this.layout(type, width, scale);
  }

  #fixed(data: Data, type: Cell, width: number, scale = 0): FixedVector {
    return new FixedVector(this.#checked(data, type, width, scale), data);
  }

  #integers(data: Data, { isSigned, bitWidth }: DataType): NumberVector {
    const type = isSigned ? Cell.Signed : Cell.Unsigned;
    return new NumberVector(this.#checked(data, type, bitWidth / 8), data);
  }

  #strings(data: Data, type: Cell, spacing: Spacing): Vector {
    return new OffsetVector(
      this.layout(type),
      data,
      new Offsets(data, spacing, data.type.byteWidth),
    );
  }

  /** An interval is a struct of integers, which share one buffer. */
  #interval(data: Data): Vector {
    const fields = INTERVALS[data.type.unit];
    if (!fields) throw this.#unknown(data.type);
    const stride = 4 << data.type.unit;
    // Older versions of apache-arrow, such as 17, slice intervals of 16 bytes as if they had 12. Such
    // a slice starts at a wrong byte, so none of its cells is inside it.
    const bytes = data.stride === 3 && data.offset ? NO_BYTES : bytesIn(data.values);
    const members = Object.entries(fields).map(([name, width], index) => {
      const layout = this.layout(Cell.Signed, width);
      return { name, vector: new FixedVector(layout, data, bytes.subarray(4 * index), stride) };
    });
    return this.#objects(data, members);
  }

  #struct(data: Data, field: Field, depth: number): Vector {
    const fields = data.type.children;
    checkNames(fields, this.name);
    const members = fields.map(({ name }, index) => ({
      name,
      vector: this.#child(data, field, index, depth),
    }));
    return this.#objects(data, members);
  }

  /** Only a table's own rows may be arrays. */
  #objects(data: Data, members: Child[]): Vector {
    const { shape, format } = this.vectors;
    return new StructVector(this.name, data, members, { ...shape, isArray: false }, format);
  }

  #list(data: Data, field: Field, depth: number, spacing: Spacing): Vector {
    const offsets = new Offsets(data, spacing, data.type.listSize);
    return new ListVector(this.layout(Cell.List), data, offsets, [
      this.#child(data, field, 0, depth),
    ]);
  }

  /** A map is a list of structs, each of a key and a value. */
  #map(data: Data, field: Field, depth: number): Vector {
    const entries = childOf(data, 0, data.type.children[0]!);
    const entry = childFieldOf(field, data.type, 0);
    const parts = entries.type.children.map((_, index) =>
      this.#child(entries, entry, index, depth),
    );
    const keyType = parts[0]?.layout.type ?? Cell.Null;
    if (parts.length !== 2 || isContainer(keyType) || keyType === Cell.Json)
      throw refusal(this.name, "has a Map whose keys hold other values: cast them");
    return new MapVector(this.layout(Cell.Map), data, new Offsets(data, Spacing.Offsets32), parts);
  }

  #dictionary(data: Data, field: Field, depth: number): Vector {
    const { type, dictionary } = data;
    if (type.indices.typeId !== Type.Int) throw this.#unknown(type);
    const values = dictionary?.data.length ? dictionary : { data: [emptyData(type.dictionary)] };
    const shared = this.vectors.sharedBy(field);
    const open = (chunk: Data): Vector => {
      let vector = shared.get(chunk);
      if (!vector) shared.set(chunk, (vector = this.vectorOf(chunk, field, depth + 1)));
      return vector;
    };
    return new DictionaryVector(data, this.#integers(data, type.indices), values, open);
  }

  #opaque({ metadata }: Field): JemiError {
    const name = /"type_name"\s*:\s*"([^"]*)/.exec(
      metadata!.get("ARROW:extension:metadata") ?? "",
    )?.[1];
    return refusal(
      this.name,
      `has the opaque type ${name ?? ""}, whose storage is not its value: cast it`,
    );
  }

  #unknown(type: DataType): JemiError {
    // A type that has been cloned has lost its name.
    const name = `${type as unknown as string}`.replace("[object Object]", `number ${type.typeId}`);
    return refusal(this.name, `has the type ${name}, which has no JSON form: cast it`);
  }
}

/** The module can neither call a `toJSON` that a program has given to bigints, nor look at keys. */
function needsValues(type: Cell, width: number, format: Format): boolean {
  if (type === Cell.Map || type === Cell.Json) return looksAtKeys(format);
  const isBigInt = width === 8 && (type === Cell.Signed || type === Cell.Unsigned);
  return isBigInt && toJsonOf(0n) !== undefined;
}

/** The name of a field's extension type, if a chunk of this type is its storage. */
function extensionOf(field: Field, type: DataType): string | undefined {
  const name = field.metadata?.get("ARROW:extension:name");
  const { typeId, bitWidth, byteWidth } = type;
  if (name === "arrow.bool8") return typeId === Type.Int && bitWidth === 8 ? name : undefined;
  if (name === "arrow.uuid")
    return typeId === Type.FixedSizeBinary && byteWidth === 16 ? name : undefined;
  if (name !== "arrow.opaque") return name;
  const storage = field.type.dictionary ?? field.type;
  const isStorage =
    typeId === storage.typeId && bitWidth === storage.bitWidth && byteWidth === storage.byteWidth;
  return isStorage ? name : undefined;
}

/** The field of a chunk's child: the schema's, unless that describes another child. */
function childFieldOf({ type: declared }: Field, type: DataType, index: number): Field {
  const own = type.children[index]!;
  const field = declared.typeId === type.typeId ? declared.children[index] : undefined;
  return field && (type.typeId !== Type.Struct || field.name === own.name) ? field : own;
}

/** Whether the module has a formatter for values of this width and scale. */
function isFormat(type: Cell, width: number, scale: number): boolean {
  const isDecimal = type === Cell.Decimal;
  const minWidth = type >= Cell.Decimal ? 4 : type === Cell.Float ? 2 : 1;
  if (!WIDTHS.includes(width) || width < minWidth || width > (isDecimal ? 32 : 8)) return false;
  return isDecimal ? Math.abs(scale) <= MAX_SCALE : TIME_SCALES.includes(scale);
}
