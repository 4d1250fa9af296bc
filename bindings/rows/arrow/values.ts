// Turns Arrow's cells into JavaScript values, for where a block will not do. The module formats
// decimals, times and bytes here too.

import { Cell, Flag, INPUT, MAX_FORMATTED_BYTES } from "../../../assembly/abi.js";
import type { Format } from "../../reader/format.js";
import type { Name } from "../../reader/json-rules.js";
import type { Position, Reader } from "../../reader/reader.js";
import { ArraySource } from "../../sources/array.js";
import { Wrapper } from "../../sources/wrapper.js";
import { openBase64 } from "../../values/base64.js";
import { RawWrapper } from "../../values/raw.js";
import { openString } from "../../values/string.js";
import { decodeText } from "../../wasm/decoder.js";
import { float32Of } from "../float32.js";
import { type Layout, type Vector, faultIn } from "./vector.js";

/** The bytes of one value. */
export interface Span {
  bytes: Uint8Array;
  start: number;
  end: number;
}

/** What the values are for. */
export const enum Use {
  /** A record for the user's code. A cell that has a fault is null in it, and the fault is noted. */
  Record,
  /** Finding the fault for which the module has refused a block. */
  Check,
  /** The reader. A container or a long value is a wrapper, which reads it piece by piece. */
  Write,
}

/** A string that is to be written is decoded in pieces if it is longer. */
const MAX_WHOLE_TEXT_BYTES = 4096;

const SCRATCH = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export class CellValues {
  readonly format: Format;
  /** The first fault, unless the use is to write, where it is thrown. */
  fault: unknown;

  constructor(
    readonly reader: Reader,
    readonly use: Use,
  ) {
    this.format = reader.format;
  }

  /** Returns the value of a cell that has this name and depth in the document. */
  of(vector: Vector, index: number, name: Name, depth: number): unknown {
    this.reader.trail.note(name, depth);
    try {
      return vector.cellAt(index, this, depth);
    } catch (error) {
      this.fail(error, depth);
      return null;
    }
  }

  /** Raises an error, with the path of the value at this depth. */
  fail(error: unknown, depth: number): void {
    this.raise(this.reader.withPath(error, depth));
  }

  raise(fault: unknown): void {
    if (this.use === Use.Write) throw fault;
    this.fault ??= fault;
  }

  flatValueOf(layout: Layout, span: Span): unknown {
    const { type, width } = layout;
    switch (type) {
      case Cell.Signed:
      case Cell.Unsigned:
        if (width < 8) return integerAt(span.bytes, span.start, width, type === Cell.Signed);
        if (type === Cell.Signed) return inScratch(span).getBigInt64(0, true);
        return inScratch(span).getBigUint64(0, true);
      case Cell.Float:
        return this.#floatOf(layout, inScratch(span));
      case Cell.Text:
        return this.#textOf(layout, span.bytes.subarray(span.start, span.end));
      case Cell.Bytes:
        return this.#base64Of(layout, span.bytes.subarray(span.start, span.end));
      case Cell.Decimal: {
        const text = this.#jsonOf(layout, span.bytes.subarray(span.start, span.end));
        return this.format.flags & Flag.QuoteBigints ? text : new RawWrapper(text);
      }
      default:
        return this.#timeOf(layout, span.bytes.subarray(span.start, span.end));
    }
  }

  #floatOf(layout: Layout, view: DataView): unknown {
    const { width } = layout;
    const number =
      width === 8
        ? view.getFloat64(0, true)
        : width === 4
          ? view.getFloat32(0, true)
          : halfIn(view);
    if (Number.isFinite(number))
      return width === 4 && this.use === Use.Write ? float32Of(number) : number;
    // In a record, a replacer may yet mend the number.
    if (this.use !== Use.Record) this.#refuseNonFinite(layout, "NaN or an infinity");
    return number;
  }

  #timeOf(layout: Layout, bytes: Uint8Array): unknown {
    const json = this.#jsonOf(layout, bytes);
    if (json !== "null") return json.slice(1, -1);
    this.#refuseNonFinite(layout, "a time beyond the range of a Date");
    return this.use === Use.Write ? NaN : null;
  }

  #refuseNonFinite(layout: Layout, what: string): void {
    if (this.format.flags & Flag.Finite)
      throw faultIn(layout, `has ${what}, which nonFinite: "error" refuses`);
  }

  #textOf(layout: Layout, bytes: Uint8Array): unknown {
    if (this.use === Use.Write && bytes.length > MAX_WHOLE_TEXT_BYTES)
      return writtenBy((position) => openString(position, new ArraySource([bytes])));
    try {
      return decodeText(bytes.slice()); // a copy, since browsers refuse to decode shared memory
    } catch {
      throw faultIn(layout, "has text that is not UTF-8");
    }
  }

  #base64Of(layout: Layout, bytes: Uint8Array): unknown {
    if (this.use === Use.Write)
      return writtenBy((position) => openBase64(position, new ArraySource([bytes])));
    let text = "";
    for (let from = 0; from < bytes.length; from += MAX_FORMATTED_BYTES)
      text += this.#jsonOf(layout, bytes.subarray(from, from + MAX_FORMATTED_BYTES)).slice(1, -1);
    return text;
  }

  /** Has the module format a decimal, a time or some bytes. Only a time of day can fail. */
  #jsonOf(layout: Layout, value: Uint8Array): string {
    const { wasm, input, bytes } = this.reader.job.core;
    input.writes++;
    bytes.set(value, INPUT);
    const size = wasm.format_cell(layout.type, value.length, layout.scale);
    if (size < 0) throw faultIn(layout, "has a time that lies outside the day");
    const start = INPUT + MAX_FORMATTED_BYTES;
    return decodeText(bytes.subarray(start, start + size));
  }
}

/** Returns a value that `write` writes. */
export function writtenBy(write: (position: Position) => void): Wrapper {
  return new Wrapper(undefined, write);
}

/** Reads a little-endian integer. It is exact if it is a safe one. */
export function integerAt(bytes: Uint8Array, at: number, width: number, isSigned: boolean): number {
  const top = bytes[at + --width]!;
  let integer = isSigned ? (top << 24) >> 24 : top;
  while (width) integer = 256 * integer + bytes[at + --width]!;
  return integer;
}

function inScratch({ bytes, start, end }: Span): DataView {
  for (let at = start; at < end; at++) SCRATCH.setUint8(at - start, bytes[at]!);
  return SCRATCH;
}

/** Reads a float of 16 bits: a sign, five bits of exponent, and ten of fraction. */
function halfIn(view: DataView): number {
  const bits = view.getUint16(0, true);
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  let size = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  if (exponent === 31) size = fraction ? NaN : Infinity;
  return bits >> 15 ? -size : size;
}
