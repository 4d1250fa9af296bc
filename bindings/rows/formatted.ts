// Has the module format one cell, so that a record holds the text or the digits that are written.

import { Cell, DECIMALS_SHIFT, INPUT, MAX_FORMATTED_BYTES, Token } from "../../assembly/abi.js";
import type { Format } from "../reader/format.js";
import { Wrapper, type Write } from "../sources/wrapper.js";
import type { Core } from "../wasm/core.js";
import { decodeText } from "../wasm/decoder.js";

const FLOAT32 = /* @__PURE__ */ new Float32Array(1);
const FLOAT32_BYTES = /* @__PURE__ */ new Uint8Array(FLOAT32.buffer);

/** Returns the JSON of a value's bytes, or undefined if it has none. */
export function formatted(
  core: Core,
  type: Cell,
  value: Uint8Array,
  scale: number,
): string | undefined {
  const { wasm, input, bytes } = core;
  input.writes++;
  bytes.set(value, INPUT);
  const size = wasm.format_cell(type, value.length, scale);
  const start = INPUT + MAX_FORMATTED_BYTES;
  return size < 0 ? undefined : decodeText(bytes.subarray(start, start + size));
}

/** The double that has the digits with which a float32 is written. */
export function doubleOfFloat32(core: Core, { flags }: Format, number: number): number {
  if (!number || !Number.isFinite(number)) return number;
  FLOAT32[0] = number;
  return Number(formatted(core, Cell.Float, FLOAT32_BYTES, flags >> DECIMALS_SHIFT));
}

const putFloat32: Write = ({ reader, head }, number) =>
  reader.tokens.addDouble(head | Token.Float32, number as number);

/** Returns a value that is written with the short digits of a finite float32. */
export function float32Of(number: number): Wrapper {
  return new Wrapper(number, putFloat32);
}
