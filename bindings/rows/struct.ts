// The vector of a struct. The rows of a table are one too.

import { Token } from "../../assembly/abi.js";
import type { Format } from "../reader/format.js";
import { keepOrder, mayBeIndex } from "../values/key-order.js";
import type { Block } from "./block.js";
import type { CellReader } from "./cell-reader.js";
import type { Member } from "./member.js";
import { CELL_BYTES, type CellValues } from "./values.js";
import { type Extent, type Layout, Vector } from "./vector.js";

export class StructVector extends Vector {
  readonly #members: Member[];
  /** The members that are written, in their order. */
  protected readonly written: Member[];
  /** A record with each key, to copy. Assigning the key `__proto__` would not add it. */
  #blank: Record<string, unknown> | undefined;
  /** The names, if a record would have them in another order. */
  readonly #order: string[] | undefined;

  constructor(layout: Layout, data: Extent, members: Member[], format: Format) {
    super(layout, data);
    this.#members = members;
    this.written = inWrittenOrder(members, format);
    if (members.some(({ name }) => mayBeIndex(name))) this.#order = members.map(({ name }) => name);
    for (const { name, vector, isWellFormed } of this.written)
      this.headerBytes += isWellFormed ? name.length + vector.headerBytes : Infinity;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (!this.addColumn(block, from, count, key)) return false;
    block.level++;
    for (const { vector, bytes } of this.written)
      if (!vector.copy(block, from, count, bytes)) return false;
    block.level--;
    return true;
  }

  protected addTokens(cells: CellReader, index: number, head: number, depth: number): boolean {
    cells.open(this, head | Token.OpenObject, depth);
    this.#readMembers(cells, index, 0, depth);
    return true;
  }

  protected valueAt(index: number, values: CellValues, depth: number): unknown {
    if (values.writer) return this.wrapperOf(values.writer, index);
    this.#blank ??= Object.fromEntries(this.#members.map(({ name }) => [name, null]));
    values.spend(this.layout, CELL_BYTES * this.#members.length);
    const record = { ...this.#blank };
    if (this.#order) keepOrder(record, this.#order);
    for (const { name, vector } of this.#members)
      record[name] = values.of(vector, index, name, depth + 1);
    return record;
  }

  #readMembers(cells: CellReader, index: number, next: number, depth: number): void {
    const { reader } = cells;
    const members = this.written;
    for (; reader.mayContinue(depth); next++) {
      if (next === members.length) return reader.tokens.add(Token.CloseObject);
      cells.readMember(members[next]!, index, depth + 1);
    }
    reader.resumeLater(depth, this.#readMembers.bind(this, cells, index, next, depth));
  }
}

/** Applies a list of keys and `sortKeys`, as `readRecord` does. */
function inWrittenOrder(members: Member[], { keyList, sortKeys }: Format): Member[] {
  if (!keyList && !sortKeys) return members;
  const byName = new Map(members.map((member) => [member.name, member]));
  const written = [...(keyList ?? byName.keys())].flatMap((name) => byName.get(name) ?? []);
  return sortKeys ? written.sort((a, b) => (a.name < b.name ? -1 : 1)) : written;
}
