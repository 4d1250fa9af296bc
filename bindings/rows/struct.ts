// The vector of a struct. The rows of a table are one too.

import { Token } from "../../assembly/abi.js";
import type { Format } from "../reader/format.js";
import { keepOrder, mayBeIndex } from "../values/key-order.js";
import type { Block } from "./block.js";
import type { CellReader } from "./cell-reader.js";
import { Holder, type Member } from "./member.js";
import { type Cursor, addPlainMembers } from "./plain-members.js";
import { CELL_BYTES, type CellValues } from "./values.js";
import type { Extent } from "./validity.js";
import { Vector } from "./vector.js";
import type { Layout } from "./layout.js";

export class StructVector extends Vector {
  readonly #members: Member[];
  /** The members that are written, in their order. */
  readonly #written: Member[];
  /** A record with each key, to copy. Assigning the key `__proto__` would not add it. */
  #blank: Record<string, unknown> | undefined;
  /** The names, if a record would have them in another order. */
  readonly #order: string[] | undefined;
  /** The reader for which the members are prepared. `batches` starts a new one after a dropped row. */
  #cells: CellReader | undefined;

  constructor(layout: Layout, data: Extent, members: Member[], format: Format) {
    super(layout, data);
    this.#members = members;
    this.#written = inWrittenOrder(members, format);
    if (members.some(({ name }) => mayBeIndex(name))) this.#order = members.map(({ name }) => name);
    for (const { name, vector, isWellFormed } of this.#written)
      this.headerBytes += isWellFormed ? name.length + vector.headerBytes : Infinity;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (!this.addColumn(block, from, count, key)) return false;
    block.level++;
    for (const { vector, bytes } of this.#written)
      if (!vector.copy(block, from, count, bytes)) return false;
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
    addPlainMembers(cells.reader, this.#written, cursor, end - 1);
    const count = cursor.row + 1 - from;
    cells.reader.trail.note(name + count - 1, depth);
    this.#readMembers(cells, cursor, depth);
    return count;
  }

  valueAt(index: number, values: CellValues, depth: number): unknown {
    if (values.writer) return this.wrapperOf(values.writer, index);
    this.#blank ??= Object.fromEntries(this.#members.map(({ name }) => [name, null]));
    values.spend(this.layout, CELL_BYTES * this.#members.length);
    const record = { ...this.#blank };
    if (this.#order) keepOrder(record, this.#order);
    for (const { name, vector } of this.#members)
      record[name] = values.of(vector, index, name, depth + 1);
    return record;
  }

  #open(cells: CellReader, head: number, depth: number): void {
    if (this.#cells !== cells)
      for (const member of this.#written) member.prepare(cells.tokens.keys, this.length);
    this.#cells = cells;
    cells.open(this, head | Token.OpenObject, depth);
  }

  #readMembers(cells: CellReader, cursor: Cursor, depth: number): void {
    const { reader } = cells;
    const members = this.#written;
    while (reader.mayContinue(depth)) {
      const { row, place } = cursor;
      if (place === members.length) return reader.tokens.add(Token.CloseObject);
      if (members[place]!.holder !== Holder.None) addPlainMembers(reader, members, cursor, row);
      if (cursor.place === place) cells.readMember(members[cursor.place++]!, row, depth + 1);
    }
    reader.resumeLater(depth, this.#readMembers.bind(this, cells, cursor, depth));
  }
}

/** Applies a list of keys and `sortKeys`, as `readRecord` does. */
function inWrittenOrder(members: Member[], { keyList, sortKeys }: Format): Member[] {
  if (!keyList && !sortKeys) return members;
  const byName = new Map(members.map((member) => [member.name, member]));
  const written = [...(keyList ?? byName.keys())].flatMap((name) => byName.get(name) ?? []);
  return sortKeys ? written.sort((a, b) => (a.name < b.name ? -1 : 1)) : written;
}
