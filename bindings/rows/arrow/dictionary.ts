// The vector of a dictionary, whose cells are indices into another column. A block gets the values
// themselves, so the dictionary may have any size.

import { Cell, Token } from "../../../assembly/abi.js";
import type { Reader } from "../../reader/reader.js";
import type { Wrapper } from "../../sources/wrapper.js";
import type { Block } from "../block.js";
import type { CellReader } from "../cell-reader.js";
import { type CellFormat, isContainer } from "../layout.js";
import type { Span } from "../spans.js";
import type { CellValues } from "../values.js";
import { Vector } from "../vector.js";
import type { NumberVector } from "./flat.js";
import type { Chunks, Data } from "./shapes.js";

export class DictionaryVector extends Vector {
  readonly #indices: NumberVector;
  readonly #chunks: readonly Data[];
  /** apache-arrow's own list of where they start. Making one for each record batch is quadratic. */
  readonly #starts: ArrayLike<number>;
  readonly #open: (chunk: Data) => Vector;
  /** The chunk that `#find` has used last, and the index at which that starts. */
  #chunk: Vector;
  #start = 0;
  /** Whether that chunk has the type of the first, which is that of a block's column. */
  #isAlike = true;
  /** The place in that chunk of the value that `#find` has found. */
  #place = 0;

  constructor(data: Data, indices: NumberVector, values: Chunks, open: (chunk: Data) => Vector) {
    const first = open(values.data[0]!);
    super(first.layout, data);
    this.#indices = indices;
    this.#chunks = values.data;
    this.#starts = values._offsets ?? [0];
    this.#open = open;
    this.#chunk = first;
    // Only flat values can be gathered into a block.
    const { type } = this.layout;
    if (type === Cell.Null || isContainer(type)) this.headerBytes = Infinity;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    if (this.layout.type === Cell.Bool) return this.gatherBools(block, from, count, key);
    return this.gather(block, from, count, key);
  }

  override spanAt(index: number): Span | undefined {
    if (!this.#find(index)) return undefined;
    this.check(this.#isAlike);
    return this.#chunk.spanAt!(this.#place);
  }

  override boolAt(index: number): boolean | null {
    if (!this.#find(index)) return null;
    this.check(this.#isAlike);
    return this.#chunk.boolAt!(this.#place);
  }

  override isNullAt(index: number, reader: Reader): boolean {
    return !this.#find(index) || this.#chunk.isNullAt(this.#place, reader);
  }

  addTokens(cells: CellReader, index: number, head: number, depth: number): boolean {
    if (this.#findValue(index)) return this.#chunk.addTokens(cells, this.#place, head, depth);
    cells.tokens.add(head | Token.Null);
    return true;
  }

  override wrapperAt(cells: CellReader, index: number): Wrapper | undefined {
    return this.#findValue(index) ? this.#chunk.wrapperAt?.(cells, this.#place) : undefined;
  }

  valueAt(index: number, values: CellValues, depth: number): unknown {
    return this.#findValue(index) ? this.#chunk.valueAt(this.#place, values, depth) : null;
  }

  /** Like `#find`, but it also returns false for a null among the dictionary's values. */
  #findValue(index: number): boolean {
    return this.#find(index) && this.#chunk.validity.has(this.#place);
  }

  /** Finds the chunk and the place that a cell points to. Returns false if its index is null. */
  #find(index: number): boolean {
    if (!this.validity.has(index)) return false;
    const wanted = this.#indices.integerAt(index);
    if (wanted < this.#start || wanted >= this.#start + this.#chunk.length) this.#moveTo(wanted);
    this.#place = wanted - this.#start;
    return true;
  }

  #moveTo(wanted: number): void {
    const starts = this.#starts;
    let chunk = 0;
    for (let end = this.#chunks.length; end - chunk > 1;) {
      const middle = (chunk + end) >> 1;
      if (starts[middle]! <= wanted) chunk = middle;
      else end = middle;
    }
    this.#chunk = this.#open(this.#chunks[chunk]!);
    this.#start = starts[chunk]!;
    this.#isAlike = isSameFormat(this.#chunk.layout, this.layout);
    this.check(wanted >= this.#start && wanted < this.#start + this.#chunk.length);
  }
}

function isSameFormat(one: CellFormat, other: CellFormat): boolean {
  return one.type === other.type && one.width === other.width && one.scale === other.scale;
}
