// The vectors of values that hold no others.

import { Cell, Token } from "../../../assembly/abi.js";
import { type TypedArray, stillHolds, typedArrayClass } from "../../reader/typed-arrays.js";
import type { Wrapper } from "../../sources/wrapper.js";
import { writeParts } from "../../values/parts.js";
import { type Block, bitmapBytes } from "../block.js";
import { ByteCells } from "../byte-cells.js";
import type { CellReader } from "../cell-reader.js";
import type { Layout } from "../layout.js";
import { type Span, integerAt } from "../spans.js";
import { type CellValues, writtenBy } from "../values.js";
import { type PlainCells, Vector } from "../vector.js";
import { stringParts } from "./long-strings.js";
import type { Offsets } from "./offsets.js";
import { type Data, NO_BYTES, bytesIn } from "./shapes.js";

export class NullVector extends Vector {
  constructor(layout: Layout, { length }: Data) {
    super(layout, { length, offset: 0 }); // its nulls have no bitmap
  }

  copy(block: Block, _from: number, count: number, key: Uint8Array): boolean {
    return block.addColumn(this.layout, count, key, false);
  }

  addTokens({ tokens }: CellReader, _index: number, head: number): boolean {
    tokens.add(head | Token.Null);
    return true;
  }

  override isNullAt(): boolean {
    return true;
  }

  valueAt(): null {
    return null;
  }
}

abstract class AnyBoolVector extends Vector {
  protected readonly bytes: Uint8Array;

  constructor(layout: Layout, data: Data) {
    super(layout, data);
    this.bytes = bytesIn(data.values);
  }

  abstract override valueAt(index: number): boolean;

  override boolAt(index: number): boolean | null {
    return this.validity.has(index) ? this.valueAt(index) : null;
  }

  addTokens({ tokens }: CellReader, index: number, head: number): boolean {
    tokens.add(head | (this.valueAt(index) ? Token.True : Token.False));
    return true;
  }
}

export class BoolVector extends AnyBoolVector {
  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const at = this.addColumn(block, from, count, key) && block.reserve(bitmapBytes(count));
    if (at) this.validity.copyBits(block, at, this.bytes, from, count);
    return !!at;
  }

  valueAt(index: number): boolean {
    return this.validity.bitAt(this.bytes, index);
  }
}

/** Bools of a byte each, as the extension type `arrow.bool8` has them. */
export class ByteBoolVector extends AnyBoolVector {
  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    return this.gatherBools(block, from, count, key);
  }

  valueAt(index: number): boolean {
    this.check(index < this.bytes.length);
    return this.bytes[index] !== 0;
  }
}

/** A vector whose values are runs of bytes. */
abstract class SpanVector extends Vector {
  abstract override spanAt(index: number): Span | undefined;

  addTokens(cells: CellReader, index: number, head: number): boolean {
    return cells.addFlat(this.layout, this.spanAt(index)!, head);
  }

  override wrapperAt(cells: CellReader, index: number): Wrapper | undefined {
    const { layout } = this;
    if (layout.width || layout.needsValues) return undefined;
    const { bytes, start, end } = this.liveSpanAt(index);
    const cell = bytes.subarray(start, end);
    return writtenBy(({ reader, head, depth }) =>
      writeParts(reader, depth, stringParts(cells, head, depth, layout, cell)),
    );
  }

  valueAt(index: number, values: CellValues): unknown {
    return values.flatValueOf(this.layout, this.liveSpanAt(index));
  }

  /** An empty range is inside a detached buffer too, of which no view can be made. */
  private liveSpanAt(index: number): Span {
    const span = this.spanAt(index)!;
    this.check(stillHolds(span.bytes, span.end));
    return span;
  }

  protected span(bytes: Uint8Array, start: number, end: number): Span {
    this.checkRange(start, end, bytes.length);
    return { bytes, start, end };
  }

  protected addValues(block: Block, bytes: Uint8Array, start: number, end: number): boolean {
    this.checkRange(start, end, bytes.length);
    return block.addValues(bytes, start, end);
  }
}

/** Numbers and times. They lie `stride` bytes apart, which is more than their width in an interval. */
export class FixedVector extends SpanVector {
  protected readonly values: ArrayBufferView | undefined;
  readonly #stride: number;
  #bytes: Uint8Array | undefined;

  constructor(layout: Layout, data: Data, values = data.values, stride = layout.width) {
    super(layout, data);
    this.values = values;
    this.#stride = stride;
  }

  /** It is made on first use, since a wide row reads its numbers from `values`. */
  protected get bytes(): Uint8Array {
    return (this.#bytes ??= bytesIn(this.values));
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const { width } = this.layout;
    if (this.#stride !== width) return this.gather(block, from, count, key);
    return (
      this.addColumn(block, from, count, key) &&
      this.addValues(block, this.bytes, from * width, (from + count) * width)
    );
  }

  spanAt(index: number): Span | undefined {
    if (!this.validity.has(index)) return undefined;
    const start = this.startOf(index);
    return this.span(this.bytes, start, start + this.layout.width);
  }

  override byteCells(): ByteCells | undefined {
    return this.#stride === this.layout.width ? ByteCells.of(this.layout, this.bytes) : undefined;
  }

  protected startOf(index: number): number {
    const start = index * this.#stride;
    this.check(start + this.layout.width <= this.bytes.length);
    return start;
  }
}

/** The typed array for each type and width of numbers. */
const CLASSES: Partial<Record<Cell, Record<number, string>>> = {
  [Cell.Signed]: { 1: "Int8Array", 2: "Int16Array", 4: "Int32Array", 8: "BigInt64Array" },
  [Cell.Unsigned]: { 1: "Uint8Array", 2: "Uint16Array", 4: "Uint32Array", 8: "BigUint64Array" },
  [Cell.Float]: { 2: "Float16Array", 4: "Float32Array", 8: "Float64Array" },
};

export class NumberVector extends FixedVector {
  override plainCells(): PlainCells | undefined {
    const { type, width, needsValues } = this.layout;
    const isPlain = !needsValues && typedArrayClass(this.values) === CLASSES[type]![width];
    return isPlain ? { cells: this.values as TypedArray, hasDates: false } : undefined;
  }

  /** The value of a cell of integers, which is exact if it is a safe one. */
  integerAt(index: number): number {
    const { type, width } = this.layout;
    return integerAt(this.bytes, this.startOf(index), width, type === Cell.Signed);
  }
}

/** Strings or bytes that lie one after another. */
export class OffsetVector extends SpanVector {
  readonly #bytes: Uint8Array;
  readonly #offsets: Offsets;

  constructor(layout: Layout, data: Data, offsets: Offsets) {
    super(layout, data);
    this.#bytes = bytesIn(data.values);
    this.#offsets = offsets;
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    const offsets = this.#offsets;
    return (
      this.addColumn(block, from, count, key) &&
      offsets.copy(block, from, count) &&
      this.addValues(block, this.#bytes, offsets.at(from), offsets.at(from + count))
    );
  }

  spanAt(index: number): Span | undefined {
    if (!this.validity.has(index)) return undefined;
    return this.span(this.#bytes, this.#offsets.at(index), this.#offsets.at(index + 1));
  }

  override byteCells(): ByteCells | undefined {
    const offsets = this.#offsets.plain;
    if (!offsets || this.layout.type !== Cell.Text) return undefined;
    return ByteCells.of(this.layout, this.#bytes, offsets);
  }
}

/** A view has a size, and then up to 12 bytes, or else their first four, a buffer and an offset. */
const [VIEW_BYTES, MAX_INLINE_BYTES] = [16, 12];

/** Strings or bytes, each of which a view locates. */
export class ViewVector extends SpanVector {
  readonly #views: Uint8Array;
  readonly #buffers: Uint8Array[];

  constructor(layout: Layout, data: Data) {
    super(layout, data);
    this.#views = bytesIn(data.values);
    this.#buffers = (data.variadicBuffers ?? []).map(bytesIn);
  }

  copy(block: Block, from: number, count: number, key: Uint8Array): boolean {
    return this.gather(block, from, count, key);
  }

  spanAt(index: number): Span | undefined {
    if (!this.validity.has(index)) return undefined;
    const views = this.#views;
    const view = index * VIEW_BYTES;
    this.check(view + VIEW_BYTES <= views.length);
    const size = integerAt(views, view, 4, true);
    if (size <= MAX_INLINE_BYTES) return this.span(views, view + 4, view + 4 + size);
    const buffer = this.#buffers[integerAt(views, view + 8, 4, true)] ?? NO_BYTES;
    const start = integerAt(views, view + 12, 4, true);
    return this.span(buffer, start, start + size);
  }
}
