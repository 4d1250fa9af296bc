// The vector of a dictionary, whose cells are indices into another column. A block gets the values
// themselves, so the dictionary may have any size.

import { Cell, Token } from "../../../assembly/abi.js";
import type { Block } from "../block.js";
import type { Data } from "./shapes.js";
import type { CellReader } from "../cell-reader.js";
import type { NumberVector } from "./flat.js";
import type { CellValues, Span } from "../values.js";
import { Vector } from "../vector.js";
import { type CellFormat, isContainer } from "../layout.js";

export class DictionaryVector extends Vector {
  readonly #indices: NumberVector;
  /** The values lie in chunks, and each chunk's vector is made on first use. */
  readonly #chunks: readonly Data[];
  readonly #vectors: Vector[] = [];
  /** The index at which each chunk starts, and then the number of all values. */
  readonly #starts = [0];
  /** The place in its chunk of the value that `#find` has found. */
  #place = 0;

  readonly #open: (chunk: Data) => Vector;

  constructor(
    data: Data,
    indices: NumberVector,
    chunks: readonly Data[],
    open: (chunk: Data) => Vector,
  ) {
    const first = open(chunks[0]!);
    super(first.layout, data);
    this.#indices = indices;
    this.#chunks = chunks;
    this.#open = open;
    this.#vectors[0] = first;
    for (const { length } of chunks) this.#starts.push(this.#starts.at(-1)! + length);
    // Only flat values can be gathered into a block.
    const { type } = this.layout;
    if (type === Cell.Null || isContainer(type)) this.headerBytes = Infinity;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (this.layout.type === Cell.Bool) return this.gatherBools(block, from, count, key);
    return this.gather(block, from, count, key);
  }

  override spanAt(index: number): Span | undefined {
    return this.#findAlike(index)?.spanAt!(this.#place);
  }

  override boolAt(index: number): boolean | null {
    return this.#findAlike(index)?.boolAt!(this.#place) ?? null;
  }

  addTokens(cells: CellReader, index: number, head: number, depth: number): boolean {
    const chunk = this.#find(index);
    if (chunk) return chunk.addTokens(cells, this.#place, head, depth);
    cells.tokens.add(head | Token.Null);
    return true;
  }

  valueAt(index: number, values: CellValues, depth: number): unknown {
    const chunk = this.#find(index);
    return chunk ? chunk.valueAt(this.#place, values, depth) : null;
  }

  /** `#find` for a block, which a chunk of another type fails. */
  #findAlike(index: number): Vector | undefined {
    const chunk = this.#find(index);
    this.check(!chunk || isSameFormat(chunk.layout, this.layout));
    return chunk;
  }

  /** Returns the chunk that has a cell's value, or undefined for a null. */
  #find(index: number): Vector | undefined {
    if (!this.validity.has(index)) return undefined;
    const wanted = this.#indices.integerAt(index);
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
    const vector = (this.#vectors[chunk] ??= this.#open(this.#chunks[chunk]!));
    return vector.validity.has(this.#place) ? vector : undefined;
  }
}

function isSameFormat(one: CellFormat, other: CellFormat): boolean {
  return one.type === other.type && one.width === other.width && one.scale === other.scale;
}
