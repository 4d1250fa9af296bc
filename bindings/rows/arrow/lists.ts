// The vectors of lists and maps.

import { Token } from "../../../assembly/abi.js";
import { COMPACT } from "../../reader/format.js";
import type { Position, Reader } from "../../reader/reader.js";
import { IteratorSource } from "../../sources/iterator.js";
import type { Wrapper } from "../../sources/wrapper.js";
import { openPairs } from "../../values/containers.js";
import { RecordBuilder } from "../../values/key-order.js";
import { sortedPairs } from "../../values/sorted.js";
import { type Block, NO_KEY } from "../block.js";
import type { BlockPlan, Copyable } from "../blocks.js";
import type { CellReader } from "../cell-reader.js";
import { type Layout, faultIn } from "../layout.js";
import { CELL_BYTES, CellValues, Use, writtenBy } from "../values.js";
import { Vector } from "../vector.js";
import type { Offsets } from "./offsets.js";
import type { Data } from "./shapes.js";

/** The longest key of a Map, which is held as a string. */
const MAX_KEY_BYTES = 1 << 20;

/** A list has one child, its items. A map is a list with two, its keys and its values. */
export class ListVector extends Vector {
  readonly #offsets: Offsets;
  protected readonly children: Vector[];

  constructor(layout: Layout, data: Data, offsets: Offsets, children: Vector[]) {
    super(layout, data);
    this.#offsets = offsets;
    this.children = children;
    for (const child of children) this.headerBytes += child.headerBytes;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (!this.addColumn(block, from, count, key) || !this.#offsets.copy(block, from, count))
      return false;
    const [start, end] = this.rangeOf(from, count);
    return copyChildren(block, this.children, start, end - start);
  }

  addTokens(cells: CellReader, index: number, head: number, depth: number): boolean {
    const [start, end] = this.rangeOf(index, 1);
    cells.open(this, head | Token.OpenArray, depth);
    this.#readItems(cells, start, start, end, depth);
    return true;
  }

  override wrapperAt(cells: CellReader, index: number): Wrapper {
    return this.wrapperOf(cells, index);
  }

  valueAt(index: number, values: CellValues, depth: number): unknown {
    const [start, end] = this.rangeOf(index, 1);
    values.spend(this.layout, CELL_BYTES * (end - start));
    const items = [];
    for (let item = start; item < end; item++)
      items.push(values.of(this.children[0]!, item, item - start, depth + 1));
    return items;
  }

  /** Where some cells start and end among the children's. */
  protected rangeOf(from: number, count: number): [start: number, end: number] {
    const start = this.#offsets.at(from);
    const end = this.#offsets.at(from + count);
    this.checkRange(start, end, this.children[0]!.length);
    return [start, end];
  }

  #readItems(cells: CellReader, start: number, next: number, end: number, depth: number): void {
    const { reader } = cells;
    next = cells.readItems(this.children[0]!, next, end, -start, depth);
    if (reader.mayContinue(depth)) return reader.tokens.add(Token.CloseArray);
    reader.resumeLater(depth, this.#readItems.bind(this, cells, start, next, end, depth));
  }
}

function copyChildren(block: Block, children: Vector[], from: number, count: number): boolean {
  block.level++;
  for (const child of children) if (!child.copy(block, from, count, NO_KEY)) return false;
  block.level--;
  return true;
}

type Pair = [key: string, value: unknown];

export class MapVector extends ListVector {
  #entries: Entries | undefined;

  override addTokens(cells: CellReader, index: number, head: number, depth: number): boolean {
    if (this.layout.needsValues) return false;
    const [start, end] = this.rangeOf(index, 1);
    cells.open(this, head | Token.OpenObject, depth);
    this.#readEntries(cells, start, start, end, depth);
    return true;
  }

  override wrapperAt(cells: CellReader, index: number): Wrapper {
    if (!this.layout.needsValues) return this.wrapperOf(cells, index);
    const [start, end] = this.rangeOf(index, 1);
    return writtenBy((position) =>
      openObject(position, this.#pairsIn(cells, start, end, position.depth + 1)),
    );
  }

  override valueAt(index: number, values: CellValues, depth: number): unknown {
    const [start, end] = this.rangeOf(index, 1);
    values.spend(this.layout, 2 * CELL_BYTES * (end - start));
    const pairs: Pair[] = [];
    for (let entry = start; entry < end; entry++) {
      const { name, fault } = this.#keyAt(values.reader, entry, start, depth + 1);
      values.fault ??= fault;
      if (fault) break;
      values.spend(this.layout, name.length);
      pairs.push([name, values.of(this.children[1]!, entry, name, depth + 1)]);
    }
    const builder = new RecordBuilder();
    // A record would lose the values of a key that comes twice.
    if (pairs.every((pair) => builder.add(...pair))) return builder.record;
    return writtenBy((position) => openObject(position, pairs));
  }

  #readEntries(cells: CellReader, start: number, next: number, end: number, depth: number): void {
    const { reader, tokens } = cells;
    this.#entries ??= new Entries(this, this.children);
    while (reader.mayContinue(depth)) {
      if (next === end) return tokens.add(Token.CloseObject);
      const count = cells.blocks?.add(this.#entries, next, end, depth, Token.Entries) ?? 0;
      next += count;
      if (count || tokens.isFull) continue;
      const { name, fault } = this.#keyAt(reader, next, start, depth + 1);
      if (fault) throw fault;
      cells.readValue(this.children[1]!, next++, name, tokens.keys.unlisted, depth + 1);
    }
    reader.resumeLater(depth, this.#readEntries.bind(this, cells, start, next, end, depth));
  }

  *#pairsIn(cells: CellReader, start: number, end: number, depth: number): Generator<Pair> {
    const { keyList } = cells.reader.format;
    for (let entry = start; entry < end; entry++) {
      const { name, fault } = this.#keyAt(cells.reader, entry, start, depth);
      if (fault) throw fault;
      if (keyList?.has(name) === false) continue;
      let value;
      try {
        value = cells.cellOf(this.children[1]!, entry, name, depth);
      } catch (error) {
        // The pairs may be sorted, so another one's fault may come first.
        value = writtenBy(() => {
          throw error;
        });
      }
      yield [name, value];
    }
  }

  /** No option changes a key's text. `start` is the first entry of its map. */
  #keyAt(
    reader: Reader,
    entry: number,
    start: number,
    depth: number,
  ): { name: string; fault: unknown } {
    const values = new CellValues(reader, Use.Record, MAX_KEY_BYTES, COMPACT);
    const key = values.of(this.children[0]!, entry, entry - start, depth);
    if (key === null || (typeof key === "number" && !Number.isFinite(key)))
      values.fail(faultIn(this.layout, "has a key that is written as null"), depth);
    return { name: String(key), fault: values.fault };
  }
}

/** The entries of a map. A block of them continues an object that is open. */
class Entries implements Copyable {
  plan: BlockPlan | undefined;
  readonly headerBytes: number;

  constructor(
    readonly map: Vector,
    readonly children: Vector[],
  ) {
    this.headerBytes = map.headerBytes;
  }

  copy(block: Block, from: number, count: number): boolean {
    return (
      block.addLoneCell(this.map.layout, count) && copyChildren(block, this.children, from, count)
    );
  }
}

function openObject(position: Position, pairs: Iterable<Pair> & object): void {
  const source = new IteratorSource(pairs, false, pairs[Symbol.iterator], true);
  openPairs(position, position.reader.format.sortKeys ? sortedPairs(source) : source);
}
