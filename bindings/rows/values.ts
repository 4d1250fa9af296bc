// Turns cells into JavaScript values: the members of a record, or values for the reader to write.

import { Cell, Flag, MAX_FORMATTED_BYTES } from "../../assembly/abi.js";
import type { JemiError } from "../errors.js";
import type { Format } from "../reader/format.js";
import type { Name } from "../reader/json-rules.js";
import type { Position, Reader } from "../reader/reader.js";
import { Wrapper } from "../sources/wrapper.js";
import { RawWrapper, minifier } from "../values/raw.js";
import { doubleOfFloat32, float32Of, formatted } from "./formatted.js";
import { type Layout, faultIn } from "./layout.js";
import { type Span, bigintIn, floatIn, integerAt } from "./spans.js";
import { checkJsonBytes, textOf } from "./strings.js";
import type { Validity } from "./validity.js";

/** What the values are for. */
export const enum Use {
  /** A record for the user's code. A cell that has a fault is null in it, and the fault is noted. */
  Record,
  /** The reader, which gets flat values alone. A fault is thrown. */
  Write,
}

/** Cells that have values. */
export interface Readable {
  readonly validity: Validity;
  /** The value of a cell that is not null. `depth` is its depth in the document. */
  valueAt(index: number, values: CellValues, depth: number): unknown;
}

/** What a cell is taken to cost in a record, besides its text. */
export const CELL_BYTES = 16;

/** The room that is left for each later column, once one has been too large for its record. */
const SPARE_BYTES = 4096;

export class CellValues {
  /** The first fault of a record, in which that cell is null. */
  fault: unknown;
  #hasPostponed = false;
  #room: number;
  #tooLarge: JemiError | undefined;
  /** The depth of the record's own cells. */
  #columnDepth: number | undefined;

  /** A record may take about `maxBytes`, since a few bytes of Arrow can stand for any number. */
  constructor(
    readonly reader: Reader,
    readonly use: Use,
    readonly maxBytes = Infinity,
    readonly format: Format = reader.format,
  ) {
    this.#room = maxBytes;
  }

  /** Returns the value, in a record, of a cell that has this name and depth in the document. */
  of(vector: Readable, index: number, name: Name, depth: number): unknown {
    this.reader.trail.note(name, depth);
    this.#columnDepth ??= depth + 1;
    try {
      return vector.validity.has(index) ? vector.valueAt(index, this, depth) : null;
    } catch (error) {
      if (error === this.#tooLarge && depth > this.#columnDepth) throw error;
      if (error === this.#tooLarge) this.#room = Math.max(this.#room, SPARE_BYTES);
      this.fail(error, depth);
      return null;
    }
  }

  /** Counts the size of a value that is about to be made, and throws if there is no room for it. */
  spend(layout: Layout, size: number): void {
    if (size <= this.#room) return void (this.#room -= size);
    const limit = `${Math.round(this.maxBytes / 2 ** 20)} MiB`;
    throw (this.#tooLarge ??= faultIn(
      layout,
      `is too large to be held in memory, where it may take ${limit}`,
    ));
  }

  /** Notes a fault, with the path of the value at this depth. */
  fail(error: unknown, depth: number): void {
    this.fault ??= this.reader.withPath(error, depth);
  }

  /**
   * Returns what stands for a row's faulty cell, in a record that may yet leave it out. That throws
   * the error when it is written or used.
   */
  postpone(error: unknown, cell: unknown, depth: number): FaultyCell {
    if (this.use === Use.Write) throw error;
    this.#hasPostponed = true;
    return new FaultyCell(this.reader.withPath(error, depth), cell);
  }

  /** Returns a row's record with the cells themselves in the place of postponed faults. */
  withoutFaults(record: unknown): unknown {
    if (!this.#hasPostponed) return record;
    const cellOf = (value: unknown): unknown => (value instanceof FaultyCell ? value.cell : value);
    if (Array.isArray(record)) return record.map(cellOf);
    return Object.fromEntries(
      Object.entries(record as object).map(([name, it]) => [name, cellOf(it)]),
    );
  }

  flatValueOf(layout: Layout, span: Span): unknown {
    const { type, width } = layout;
    switch (type) {
      case Cell.Signed:
      case Cell.Unsigned:
        if (width < 8) return integerAt(span.bytes, span.start, width, type === Cell.Signed);
        return bigintIn(span, type === Cell.Signed);
      case Cell.Float:
        return this.#floatOf(layout, floatIn(span));
      case Cell.Text:
      case Cell.Bytes:
      case Cell.Json:
        return this.#stringOf(layout, span.bytes.subarray(span.start, span.end));
      case Cell.Decimal: {
        const text = this.#jsonOf(layout, span.bytes.subarray(span.start, span.end));
        this.spend(layout, text.length);
        return this.format.flags & Flag.QuoteBigints ? text : new RawWrapper(text);
      }
      default:
        return this.#quotedOf(layout, span.bytes.subarray(span.start, span.end));
    }
  }

  #floatOf(layout: Layout, number: number): unknown {
    if (!Number.isFinite(number)) return this.#nonFinite(layout, number, "NaN or an infinity");
    if (layout.width !== 4) return number;
    if (this.use === Use.Write) return float32Of(number);
    return doubleOfFloat32(this.reader.job.core, this.format, number);
  }

  /** The text of a time or a UUID. */
  #quotedOf(layout: Layout, bytes: Uint8Array): unknown {
    const json = this.#jsonOf(layout, bytes);
    if (json !== "null") return json.slice(1, -1);
    if (this.use === Use.Record && !(this.format.flags & Flag.Finite)) return null;
    return this.#nonFinite(layout, NaN, "a time beyond the range of a Date");
  }

  /** A record keeps such a number, since it may yet be mended or left out. */
  #nonFinite(layout: Layout, number: number, what: string): number {
    if (this.use === Use.Record || !(this.format.flags & Flag.Finite)) return number;
    throw faultIn(layout, `has ${what}, which nonFinite: "error" refuses`);
  }

  #stringOf(layout: Layout, bytes: Uint8Array): unknown {
    const { type } = layout;
    this.spend(layout, bytes.length);
    if (type === Cell.Text) return textOf(layout, bytes);
    if (type === Cell.Json) {
      checkJsonBytes(this.reader.job.core, layout, bytes);
      return new RawWrapper(minifier()(textOf(layout, bytes)));
    }
    let text = "";
    for (let from = 0; from < bytes.length; from += MAX_FORMATTED_BYTES)
      text += this.#jsonOf(layout, bytes.subarray(from, from + MAX_FORMATTED_BYTES)).slice(1, -1);
    return text;
  }

  /** Only a time of day can fail. */
  #jsonOf(layout: Layout, value: Uint8Array): string {
    const json = formatted(this.reader.job.core, layout.type, value, layout.scale);
    if (json === undefined) throw faultIn(layout, "has a time that lies outside the day");
    return json;
  }
}

class FaultyCell extends Wrapper {
  constructor(
    readonly fault: unknown,
    readonly cell: unknown,
  ) {
    super(undefined, () => this.valueOf());
  }

  override valueOf(): never {
    throw this.fault;
  }

  override toString(): never {
    throw this.fault;
  }
}

/** Returns a value that `write` writes. */
export function writtenBy(write: (position: Position) => void): Wrapper {
  return new Wrapper(undefined, write);
}
