// Checks the bytes of a cell of text or JSON.

import { INPUT, INPUT_BYTES, Status } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Core } from "../wasm/core.js";
import { decodeText } from "../wasm/decoder.js";
import { type Layout, faultIn } from "./layout.js";

export function textOf(layout: Layout, bytes: Uint8Array): string {
  try {
    return decodeText(bytes.slice()); // a copy, since browsers refuse to decode shared memory
  } catch {
    throw faultIn(layout, "has text that is not UTF-8");
  }
}

/** Throws unless the bytes are one JSON value. */
export function checkJsonBytes(core: Core, layout: Layout, json: Uint8Array): void {
  let from = 0;
  let result: number;
  do {
    const piece = json.subarray(from, from + INPUT_BYTES);
    core.input.writes++;
    core.bytes.set(piece, INPUT);
    result = core.wasm.check_json(piece.length, from && 1, +(from + INPUT_BYTES >= json.length));
  } while ((from += INPUT_BYTES) < json.length && result >= 0);
  if (result !== Status.InvalidJson) return void core.check(result);
  throw new JemiError(
    "INVALID_JSON",
    `The column \`${layout.column}\` has text that is not one JSON value`,
  );
}
