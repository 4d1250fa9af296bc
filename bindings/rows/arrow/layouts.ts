// Picks the vector for each of Arrow's types. This is the only file that knows them.

import { Cell, MAX_SCALE } from "../../../assembly/abi.js";
import { JemiError } from "../../errors.js";
import { UNIT_BYTES, encodeText, isWellFormed } from "../../wasm/text.js";
import { MAX_TYPE_DEPTH } from "./cell-source.js";
import { DictionaryVector } from "./dictionary.js";
import { BoolVector, FixedVector, NullVector, OffsetVector, ViewVector } from "./flat.js";
import { ListVector, MapVector, type Member, StructVector } from "./nested.js";
import { type Data, type DataType, type Field, bytesIn, childOf } from "./shapes.js";
import { type Layout, Offsets, type Vector } from "./vector.js";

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

/** The fields of an interval, with their widths, for each of its units. */
const INTERVALS: Record<string, number>[] = [
  { months: 4 },
  { days: 4, milliseconds: 4 },
  { months: 4, days: 4, nanoseconds: 8 },
];

const KEY_TYPES = [Cell.Text, Cell.Signed, Cell.Unsigned, Cell.Bool];

type Open = (layout: Layout, data: Data) => Vector;

/** A member of a struct, before it has data. */
interface MemberLayout extends Omit<Member, "vector"> {
  open(data: Data): Vector;
}

/** Returns the layout of a table's rows, and throws for a column that cannot be written. */
export function layoutOfRows(fields: readonly Field[]): Layout {
  return new Layouts("").struct(membersOf(fields, 1));
}

/** The members of a struct. Without a `column` they are the table's, and each is a column. */
function membersOf(fields: readonly Field[], depth: number, column?: string): MemberLayout[] {
  const names = new Set<string>();
  return fields.map(({ name, type }, index) => {
    const layouts = new Layouts(column ?? name);
    if (names.has(name)) throw layouts.refusal(`repeats the name \`${name}\`: rename one`);
    names.add(name);
    const layout = layouts.of(type, depth);
    return memberOf(name, (data) => layout.open(childOf(data, index)));
  });
}

/** Makes the layouts of one column and of its parts. */
class Layouts {
  constructor(readonly column: string) {}

  of(type: DataType, depth: number): Layout {
    if (depth > MAX_TYPE_DEPTH) {
      const message = `The column \`${this.column}\` has more than ${MAX_TYPE_DEPTH} levels`;
      throw new JemiError("TOO_DEEP", message);
    }
    switch (type.typeId) {
      case Type.Null:
        return this.#layout(Cell.Null, (layout, data) => new NullVector(layout, data));
      case Type.Bool:
        return this.#layout(Cell.Bool, (layout, data) => new BoolVector(layout, data));
      case Type.Int:
        return this.#fixed(type, type.isSigned ? Cell.Signed : Cell.Unsigned, type.bitWidth / 8);
      case Type.Float:
        return this.#fixed(type, Cell.Float, 2 << type.precision);
      case Type.Decimal:
        return this.#fixed(type, Cell.Decimal, type.bitWidth / 8, type.scale);
      case Type.Date:
        return this.#fixed(type, Cell.Date, type.unit ? 8 : 4);
      case Type.Time:
        return this.#fixed(type, Cell.Time, type.bitWidth / 8, 3 * type.unit);
      case Type.Timestamp:
        return this.#fixed(
          type,
          type.timezone ? Cell.UtcTimestamp : Cell.Timestamp,
          8,
          3 * type.unit,
        );
      case Type.Duration:
        return this.#fixed(type, Cell.Duration, 8, 3 * type.unit);
      case Type.Interval:
        return this.#interval(type);
      case Type.Utf8:
        return this.#withOffsets(Cell.Text, 1);
      case Type.LargeUtf8:
        return this.#withOffsets(Cell.Text, 2);
      case Type.Utf8View:
        return this.#layout(Cell.Text, (layout, data) => new ViewVector(layout, data));
      case Type.Binary:
        return this.#withOffsets(Cell.Bytes, 1);
      case Type.LargeBinary:
        return this.#withOffsets(Cell.Bytes, 2);
      case Type.FixedSizeBinary:
        return this.#withOffsets(Cell.Bytes, 0, type.byteWidth);
      case Type.BinaryView:
        return this.#layout(Cell.Bytes, (layout, data) => new ViewVector(layout, data));
      case Type.List:
        return this.#list(type, depth, 1);
      case Type.LargeList:
        return this.#list(type, depth, 2);
      case Type.FixedSizeList:
        return this.#list(type, depth, 0, type.listSize);
      case Type.Map:
        return this.#map(type, depth);
      case Type.Struct:
        return this.struct(membersOf(type.children, depth + 1, this.column));
      case Type.Dictionary:
        return this.#dictionary(type, depth);
    }
    throw this.#unknown(type);
  }

  struct(members: MemberLayout[]): Layout {
    return this.#layout(Cell.Struct, (layout, data) => {
      const opened = members.map(({ name, key, open }) => ({ name, key, vector: open(data) }));
      return new StructVector(layout, data, opened);
    });
  }

  refusal(fault: string): JemiError {
    return new JemiError("WRONG_TYPE", `The column \`${this.column}\` ${fault}`);
  }

  #layout(type: Cell, open: Open, width = 0, scale = 0): Layout {
    const { column } = this;
    const layout: Layout = { type, width, scale, column, open: (data) => open(layout, data) };
    return layout;
  }

  #fixed(given: DataType, type: Cell, width: number, scale = 0): Layout {
    if (!isFormat(type, width, scale)) throw this.#unknown(given);
    return this.#layout(type, (layout, data) => new FixedVector(layout, data), width, scale);
  }

  #withOffsets(type: Cell, wordCount: number, size?: number): Layout {
    const open: Open = (layout, data) =>
      new OffsetVector(layout, data, new Offsets(data, wordCount, size));
    return this.#layout(type, open);
  }

  /** An interval is a struct of integers, which share one buffer. */
  #interval(type: DataType): Layout {
    const fields = INTERVALS[type.unit];
    if (!fields) throw this.#unknown(type);
    const stride = 4 << type.unit;
    const members = Object.entries(fields).map(([name, width], index) => {
      const layout = this.#fixed(type, Cell.Signed, width);
      return memberOf(name, (data) => {
        const bytes = bytesOfIntervals(data).subarray(4 * index);
        return new FixedVector(layout, data, bytes, stride);
      });
    });
    return this.struct(members);
  }

  #list(type: DataType, depth: number, wordCount: number, size?: number): Layout {
    const items = this.of(type.children[0]!.type, depth + 1);
    return this.#layout(Cell.List, (layout, data) => {
      const children = [items.open(childOf(data, 0))];
      return new ListVector(layout, data, new Offsets(data, wordCount, size), children);
    });
  }

  /** A map is a list of structs, each of a key and a value. */
  #map(type: DataType, depth: number): Layout {
    const parts = type.children[0]!.type.children.map((part) => this.of(part.type, depth + 1));
    if (parts.length !== 2 || !KEY_TYPES.includes(parts[0]!.type))
      throw this.refusal("has a Map whose keys are no strings, integers or bools");
    return this.#layout(Cell.Map, (layout, data) => {
      const children = parts.map((part, index) => part.open(childOf(childOf(data, 0), index)));
      return new MapVector(layout, data, new Offsets(data, 1), children);
    });
  }

  #dictionary(type: DataType, depth: number): Layout {
    if (type.indices.typeId !== Type.Int) throw this.#unknown(type);
    const [values, indices] = [this.of(type.dictionary, depth + 1), this.of(type.indices, depth)];
    return { ...values, open: (data) => new DictionaryVector(values, indices, data) };
  }

  #unknown(type: DataType): JemiError {
    return this.refusal(`has the type ${String(type)}, which has no JSON form: cast it`);
  }
}

/** Whether the module has a formatter for values of this width and scale. */
function isFormat(type: Cell, width: number, scale: number): boolean {
  if (type === Cell.Decimal) return [4, 8, 16, 32].includes(width) && Math.abs(scale) <= MAX_SCALE;
  const widths = type >= Cell.Date ? [4, 8] : type === Cell.Float ? [2, 4, 8] : [1, 2, 4, 8];
  return widths.includes(width) && [0, 3, 6, 9].includes(scale);
}

function memberOf(name: string, open: MemberLayout["open"]): MemberLayout {
  const key = new Uint8Array(UNIT_BYTES * name.length);
  const size = encodeText(key, 0, name);
  return { name, key: isWellFormed(name) ? key.subarray(0, size) : undefined, open };
}

/**
 * Older versions of apache-arrow, such as 17, slice intervals of 16 bytes as if they had 12. The
 * right bytes are then found in the buffer from which the slice was cut.
 */
function bytesOfIntervals({ values, stride, offset, length }: Data): Uint8Array {
  const bytes = bytesIn(values);
  if (stride !== 3 || bytes.length !== 12 * length) return bytes;
  const start = bytes.byteOffset + 4 * offset;
  return new Uint8Array(bytes.buffer).subarray(start, start + 16 * length);
}
