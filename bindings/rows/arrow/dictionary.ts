// The vector of a dictionary, whose cells are indices into another column. A block gets the values
// themselves, so the dictionary may have any size.

import { Cell } from "../../../assembly/abi.js";
import type { Block, CellFormat } from "../block.js";
import type { Data } from "./shapes.js";
import { type CellValues, type Span, integerAt } from "../values.js";
import { Vector, isContainer } from "../vector.js";

export class DictionaryVector extends Vector {
  readonly #indices: Vector;
  /** The values lie in chunks, and each chunk's vector is made on first use. */
  readonly #chunks: readonly Data[];
  readonly #vectors: Vector[] = [];
  /** The index at which each chunk starts, and then the number of all values. */
  readonly #starts = [0];
  /** The place in its chunk of the value that `#find` has found. */
  #place = 0;

  readonly #open: (chunk: Data) => Vector;

  constructor(data: Data, indices: Vector, chunks: readonly Data[], open: (chunk: Data) => Vector) {
    const first = open(chunks[0]!);
    super(first.layout, data);
    this.#indices = indices;
    this.#chunks = chunks;
    this.#open = open;
    this.#vectors[0] = first;
    for (const { length } of chunks) this.#starts.push(this.#starts.at(-1)! + length);
  }

  /** Only values that are runs of bytes can be gathered. */
  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const { type } = this.layout;
    return type > Cell.Bool && !isContainer(type) && this.gather(block, from, count, key);
  }

  override spanAt(index: number): Span | undefined {
    const chunk = this.#find(index);
    // A chunk of another type fails the block, and its cell is then read as a value.
    this.check(!chunk || isSameFormat(chunk.layout, this.layout));
    return chunk?.spanAt!(this.#place);
  }

  protected valueAt(index: number, values: CellValues, depth: number): unknown {
    return this.#find(index)!.cellAt(this.#place, values, depth);
  }

  /** Returns the chunk that has a cell's value, or undefined for a null. */
  #find(index: number): Vector | undefined {
    const indices = this.#indices;
    const span = indices.spanAt!(index);
    if (!span) return undefined;
    const { type, width } = indices.layout;
    const wanted = integerAt(span.bytes, span.start, width, type === Cell.Signed);
    const starts = this.#starts;
    let chunk = 0;
    let end = starts.length - 1;
    this.check(wanted >= 0 && wanted < starts[end]!);
    while (end - chunk > 1) {
      const middle = (chunk + end) >> 1;
      if (starts[middle]! <= wanted) chunk = middle;
      else end = middle;
    }
    this.#place = wanted - starts[chunk]!;
    return (this.#vectors[chunk] ??= this.#open(this.#chunks[chunk]!));
  }
}

function isSameFormat(one: CellFormat, other: CellFormat): boolean {
  return one.type === other.type && one.width === other.width && one.scale === other.scale;
}
