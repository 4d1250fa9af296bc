// The vector of a struct. The rows of a table are one too.

import { Cell, StructFlag, Token } from "../../assembly/abi.js";
import type { Format } from "../reader/format.js";
import type { Wrapper } from "../sources/wrapper.js";
import { RecordBuilder, keepOrder } from "../values/key-order.js";
import { mayBeIndex } from "../wasm/keys.js";
import type { Block } from "./block.js";
import type { CellReader } from "./cell-reader.js";
import { Holder, Member } from "./member.js";
import { isNullValue, mayHideNull } from "./nulls.js";
import { type Cursor, type Members, addPlainMembers } from "./plain-members.js";
import type { Extent } from "./validity.js";
import { CELL_BYTES, type CellValues } from "./values.js";
import { Vector } from "./vector.js";

/** A member of a struct, as its type declares it. */
export interface Child {
  readonly name: string;
  readonly vector: Vector;
}

/** The checked options of `asRows` that shape a struct. */
export interface Shape {
  readonly omitNulls: boolean;
  readonly isArray: boolean;
}

export class StructVector extends Vector {
  readonly #children: Child[];
  readonly #isArray: boolean;
  readonly #members: Members;
  /** A record with each key, to copy. Assigning the key `__proto__` would not add it. */
  #blank: Record<string, unknown> | undefined;
  /** The names, if a record would have them in another order. */
  #order: string[] | undefined;
  /** The reader for which the members are prepared. `batches` starts a new one after a dropped row. */
  #cells: CellReader | undefined;

  /** `column` is the name of the table's column that this is a part of. */
  constructor(column: string, extent: Extent, children: Child[], shape: Shape, format: Format) {
    const { isArray } = shape;
    const omitsNulls = shape.omitNulls && !isArray;
    const scale = (omitsNulls ? StructFlag.OmitNulls : 0) | (isArray ? StructFlag.AsArray : 0);
    super({ type: Cell.Struct, width: 0, scale, column, needsValues: false }, extent);
    const written = (isArray ? children : inWrittenOrder(children, format)).map(
      ({ name, vector }, place) => new Member(isArray ? place : name, vector),
    );
    this.#children = children;
    this.#isArray = isArray;
    this.#members = {
      written,
      omitsNulls,
      opening: isArray ? Token.OpenArray : Token.OpenObject,
      closing: isArray ? Token.CloseArray : Token.CloseObject,
    };
    for (const { name, vector, isWellFormed } of written) {
      const keyBytes = typeof name === "string" ? name.length : 0;
      this.headerBytes += isWellFormed ? keyBytes + vector.headerBytes : Infinity;
    }
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (!this.addColumn(block, from, count, key)) return false;
    const { written, omitsNulls } = this.#members;
    block.level++;
    for (const { vector, bytes } of written) {
      const findsNulls = omitsNulls && mayHideNull(vector.layout.type);
      block.needsValidity = findsNulls;
      if (!vector.copy(block, from, count, bytes)) return false;
      if (findsNulls) block.findNulls(vector.layout, count);
    }
    block.needsValidity = false;
    block.level--;
    return true;
  }

  addTokens(cells: CellReader, index: number, head: number, depth: number): boolean {
    this.#open(cells, head, depth);
    this.#readMembers(cells, { row: index, place: 0 }, depth);
    return true;
  }

  override addRows(
    cells: CellReader,
    from: number,
    end: number,
    name: number,
    depth: number,
  ): number {
    if (this.validity.bitmap || end > this.length) return 0;
    const cursor = { row: from, place: 0 };
    this.#open(cells, 0, depth);
    addPlainMembers(cells.reader, this.#members, cursor, end - 1);
    const count = cursor.row + 1 - from;
    cells.reader.trail.note(name + count - 1, depth);
    this.#readMembers(cells, cursor, depth);
    return count;
  }

  override wrapperAt(cells: CellReader, index: number): Wrapper {
    return this.wrapperOf(cells, index);
  }

  valueAt(index: number, values: CellValues, depth: number): unknown {
    values.spend(this.layout, CELL_BYTES * this.#children.length);
    if (this.#isArray)
      return this.#children.map(({ vector }, place) => values.of(vector, index, place, depth + 1));
    if (this.#members.omitsNulls) return this.#recordWithoutNulls(index, values, depth);
    const record = { ...(this.#blank ?? this.#makeBlank()) };
    if (this.#order) keepOrder(record, this.#order);
    for (const { name, vector } of this.#children)
      record[name] = values.of(vector, index, name, depth + 1);
    return record;
  }

  #makeBlank(): Record<string, unknown> {
    const names = this.#children.map(({ name }) => name);
    if (names.some(mayBeIndex)) this.#order = names;
    return (this.#blank = Object.fromEntries(names.map((name) => [name, null])));
  }

  #recordWithoutNulls(index: number, values: CellValues, depth: number): object {
    const builder = new RecordBuilder();
    for (const { name, vector } of this.#children) {
      const value = values.of(vector, index, name, depth + 1);
      if (!isNullValue(values.reader, value)) builder.add(name, value);
    }
    return builder.record;
  }

  #open(cells: CellReader, head: number, depth: number): void {
    const { written, opening, omitsNulls } = this.#members;
    if (this.#cells !== cells)
      for (const member of written) member.prepare(cells, this.length, omitsNulls);
    this.#cells = cells;
    cells.open(this, head | opening, depth);
  }

  #readMembers(cells: CellReader, cursor: Cursor, depth: number): void {
    const { reader } = cells;
    const { written, omitsNulls, closing } = this.#members;
    while (reader.mayContinue(depth)) {
      const { row, place } = cursor;
      if (place === written.length) return reader.tokens.add(closing);
      if (written[place]!.holder !== Holder.None)
        addPlainMembers(reader, this.#members, cursor, row);
      if (cursor.place === place) written[cursor.place++]!.read(cells, row, depth + 1, omitsNulls);
    }
    reader.resumeLater(depth, this.#readMembers.bind(this, cells, cursor, depth));
  }
}

/** Applies a list of keys and `sortKeys`, as `readRecord` does. */
function inWrittenOrder(children: Child[], { keyList, sortKeys }: Format): Child[] {
  if (!keyList && !sortKeys) return children;
  const byName = new Map(children.map((child) => [child.name, child]));
  const written = [...(keyList ?? byName.keys())].flatMap((name) => byName.get(name) ?? []);
  return sortKeys ? written.sort((a, b) => (a.name < b.name ? -1 : 1)) : written;
}
