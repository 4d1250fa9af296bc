// The vectors of structs, lists and maps.

import { COMPACT, type Format } from "../../reader/format.js";
import { IteratorSource } from "../../sources/iterator.js";
import type { Source } from "../../sources/source.js";
import type { Wrapper } from "../../sources/wrapper.js";
import { openItems, openPairs } from "../../values/containers.js";
import { RecordBuilder, keepOrder, mayBeIndex } from "../../values/key-order.js";
import { sortedPairs } from "../../values/sorted.js";
import { UNIT_BYTES, encodeText, isWellFormed } from "../../wasm/text.js";
import { inWrittenOrder } from "../order.js";
import type { Block } from "../block.js";
import { CellSource } from "../cell-source.js";
import { type Data, NO_BYTES } from "./shapes.js";
import { CELL_BYTES, CellValues, Use, writtenBy } from "../values.js";
import { type Layout, Vector, faultIn } from "../vector.js";
import type { Offsets } from "./offsets.js";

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

/** The longest key of a Map, which is held as a string. */
const MAX_KEY_BYTES = 1 << 20;

type Pairs = Generator<[key: string, value: unknown]>;

function sourceOfPairs(pairs: Iterable<unknown> & object): Source {
  return new IteratorSource(pairs, false, pairs[Symbol.iterator], true);
}

export class StructVector extends Vector {
  readonly #members: Member[];
  /** A vector serves one emit or build, and so one format. */
  #written: Member[] | undefined;
  /** A record with each key, to copy. Assigning the key `__proto__` would not add it. */
  #blank: Record<string, unknown> | undefined;
  /** The names, if a record would have them in another order. */
  readonly #order: string[] | undefined;

  constructor(layout: Layout, data: Data, members: Member[]) {
    super(layout, data);
    this.#members = members;
    if (members.some(({ name }) => mayBeIndex(name))) this.#order = members.map(({ name }) => name);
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
    values.spend(this.layout, CELL_BYTES * members.length);
    const record = { ...this.#blank };
    if (this.#order) keepOrder(record, this.#order);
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
    values.spend(this.layout, CELL_BYTES * (end - start));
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
    const [start, end] = this.rangeOf(index, 1);
    const pairs = this.#pairsIn(start, end, values, depth + 1);
    if (values.use === Use.Write) return objectOf(pairs);
    values.spend(this.layout, 2 * CELL_BYTES * (end - start));
    const all = [...pairs];
    const builder = new RecordBuilder();
    // A record would lose the values of a key that comes twice.
    return all.every((pair) => builder.add(...pair)) ? builder.record : objectOf(all);
  }

  *#pairsIn(start: number, end: number, values: CellValues, depth: number): Pairs {
    const [keys, members] = this.children as [Vector, Vector];
    const { keyList } = values.format;
    for (let entry = start; entry < end; entry++) {
      // No option changes a key's text.
      const keyValues = new CellValues(values.reader, Use.Record, MAX_KEY_BYTES, COMPACT);
      const key = keyValues.of(keys, entry, entry - start, depth);
      if (key === null || (typeof key === "number" && !Number.isFinite(key)))
        keyValues.fail(faultIn(this.layout, "has a key that is written as null"), depth);
      if (keyValues.fault) return values.raise(keyValues.fault);
      const name = String(key);
      values.spend(this.layout, name.length);
      if (values.use === Use.Record || keyList?.has(name) !== false)
        yield [name, values.of(members, entry, name, depth)];
    }
  }
}

/** Returns a value that is written as the object of some pairs. */
function objectOf(pairs: Iterable<unknown> & object): Wrapper {
  return writtenBy((position) => {
    const source = sourceOfPairs(pairs);
    openPairs(position, position.reader.format.sortKeys ? sortedPairs(source) : source);
  });
}
