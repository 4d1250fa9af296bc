// The vectors of structs, lists and maps.

import type { Format } from "../../reader/format.js";
import { IteratorSource } from "../../sources/iterator.js";
import type { Source } from "../../sources/source.js";
import { openItems, openPairs } from "../../values/containers.js";
import { sortedPairs } from "../../values/sorted.js";
import { UNIT_BYTES, encodeText, isWellFormed } from "../../wasm/text.js";
import { inWrittenOrder } from "../order.js";
import type { Block } from "./block.js";
import { CellSource } from "./cell-source.js";
import { type Data, NO_BYTES } from "./shapes.js";
import { CellValues, Use, writtenBy } from "./values.js";
import { type Layout, type Offsets, Vector, faultIn } from "./vector.js";

export interface Member {
  readonly name: string;
  /** The name as UTF-8. One with a lone surrogate has none, and cannot go into a block. */
  readonly key: Uint8Array | undefined;
  readonly vector: Vector;
}

export function memberOf(name: string, vector: Vector): Member {
  const key = new Uint8Array(UNIT_BYTES * name.length);
  const size = encodeText(key, 0, name);
  return { name, key: isWellFormed(name) ? key.subarray(0, size) : undefined, vector };
}

type Pairs = Generator<[key: unknown, value: unknown]>;

function sourceOfPairs(pairs: Pairs): Source {
  return new IteratorSource(pairs, false, () => pairs, true);
}

export class StructVector extends Vector {
  readonly #members: Member[];
  /** A vector serves one emit or build, and so one format. */
  #written: Member[] | undefined;
  /** A record with each key, to copy. Assigning the key `__proto__` would not add it. */
  #blank: Record<string, unknown> | undefined;

  constructor(layout: Layout, data: Data, members: Member[]) {
    super(layout, data);
    this.#members = members;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (!this.addColumn(block, from, count, key)) return false;
    block.level++;
    for (const member of this.#writtenBy(block.format))
      if (!member.key || !member.vector.copy(block, from, count, member.key)) return false;
    block.level--;
    return true;
  }

  protected valueAt(index: number, values: CellValues, depth: number): unknown {
    if (values.use === Use.Write) {
      const pairs = sourceOfPairs(this.#pairsAt(index, values, depth));
      return writtenBy((position) => openPairs(position, pairs));
    }
    const members = values.use === Use.Check ? this.#writtenBy(values.format) : this.#members;
    this.#blank ??= Object.fromEntries(this.#members.map(({ name }) => [name, null]));
    const record = { ...this.#blank };
    for (const { name, vector } of members)
      record[name] = values.of(vector, index, name, depth + 1);
    return record;
  }

  *#pairsAt(index: number, values: CellValues, depth: number): Pairs {
    for (const { name, vector } of this.#writtenBy(values.format))
      yield [name, values.of(vector, index, name, depth + 1)];
  }

  #writtenBy(format: Format): Member[] {
    return (this.#written ??= inWrittenOrder(this.#members, format));
  }
}

/** A list has one child, its items. A map is a list with two, its keys and its values. */
export class ListVector extends Vector {
  readonly #offsets: Offsets;
  protected readonly children: Vector[];

  constructor(layout: Layout, data: Data, offsets: Offsets, children: Vector[]) {
    super(layout, data);
    this.#offsets = offsets;
    this.children = children;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (!this.addColumn(block, from, count, key) || !this.#offsets.copy(block, from, count))
      return false;
    const [start, end] = this.rangeOf(from, count);
    block.level++;
    for (const child of this.children)
      if (!child.copy(block, start, end - start, NO_BYTES)) return false;
    block.level--;
    return true;
  }

  protected valueAt(index: number, values: CellValues, depth: number): unknown {
    const vector = this.children[0]!;
    const [start, end] = this.rangeOf(index, 1);
    if (values.use === Use.Write) {
      const runs = [{ vector, start, end }];
      return writtenBy((position) => openItems(position, new CellSource(runs, runs.values())));
    }
    const items = [];
    for (let item = start; item < end; item++)
      items.push(values.of(vector, item, item - start, depth + 1));
    return items;
  }

  /** Where some cells start and end among the children's. */
  protected rangeOf(from: number, count: number): [start: number, end: number] {
    const start = this.#offsets.at(from);
    const end = this.#offsets.at(from + count);
    this.checkRange(start, end, this.children[0]!.length);
    return [start, end];
  }
}

export class MapVector extends ListVector {
  /** The module can neither sort keys nor leave any out. */
  override copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const { sortKeys, keyList } = block.format;
    return !sortKeys && !keyList && super.copy(block, from, count, key);
  }

  protected override valueAt(index: number, values: CellValues, depth: number): unknown {
    const pairs = this.#pairsIn(...this.rangeOf(index, 1), values, depth + 1);
    if (values.use !== Use.Write) return Object.fromEntries(pairs);
    const source = sourceOfPairs(pairs);
    const written = values.format.sortKeys ? sortedPairs(source) : source;
    return writtenBy((position) => openPairs(position, written));
  }

  *#pairsIn(start: number, end: number, values: CellValues, depth: number): Pairs {
    const [keys, members] = this.children as [Vector, Vector];
    const keyValues = new CellValues(values.reader, Use.Record);
    for (let entry = start; entry < end; entry++) {
      const key = keyValues.of(keys, entry, entry - start, depth);
      if (key === null) keyValues.fail(faultIn(this.layout, "has a null for a key"), depth);
      if (keyValues.fault) return values.raise(keyValues.fault);
      yield [key, values.of(members, entry, String(key), depth)];
    }
  }
}
