// `encodeAtMost`: a document that is cut to fit a limit, and is still valid JSON.

import { Flag } from "../../assembly/abi.js";
import { checkRange } from "../checks.js";
import { Emit } from "../emit/emit.js";
import { formatOf } from "../emit/options.js";
import { Queue } from "../emit/queue.js";
import { sharedCore } from "../emit/shared.js";
import { write } from "../emit/whole.js";
import { JemiError, wrongType } from "../errors.js";
import type { Format } from "../reader/format.js";
import type { Bytes, StringifyOptions } from "../types/output.js";
import { Cut, LOOK_AHEAD } from "./cut.js";

/** The result of `encodeAtMost`. */
export interface AtMost {
  /** Valid JSON as UTF-8, of at most `maxBytes` bytes. */
  bytes: Bytes;
  /** Whether anything was left out. */
  isCut: boolean;
}

/**
 * Encodes a value in at most `maxBytes` bytes of valid JSON. If the whole value does not fit, the
 * result is its longest beginning, with the open containers closed. A string that is cut ends in
 * `…`. The value is read only a little past the limit.
 *
 * @example
 * const { bytes, isCut } = encodeAtMost({ level: "error", body }, 1024);
 */
export function encodeAtMost(value: unknown, maxBytes: number, options?: StringifyOptions): AtMost {
  checkRange("maxBytes", maxBytes, 1, Number.MAX_SAFE_INTEGER);
  const format = formatOf(options);
  const json = beginningOf(value, format, maxBytes + LOOK_AHEAD);
  if (json.length <= maxBytes) return { bytes: json.slice(), isCut: false };
  const { bytes } = new Cut(json, maxBytes, format);
  if (bytes.length || format.flags & Flag.Lines) return { bytes, isCut: true };
  const message = `No beginning of the value fits ${maxBytes} bytes: raise \`maxBytes\``;
  throw new JemiError("BUFFER_TOO_SMALL", message, { path: "$" });
}

/** Returns at least `minSize` bytes of the output, or all of it if it is shorter. */
function beginningOf(value: unknown, format: Format, minSize: number): Bytes {
  const emit = new Emit(sharedCore());
  const output = new Queue();
  emit.isEager = true;
  emit.startValue(value, format);
  while (output.size < minSize && !emit.isOver) {
    emit.readAhead = minSize - output.size;
    output.add(emit.core.output.view(write(emit)));
  }
  emit.close()?.throwIfFailed();
  if (emit.reader.isOmitted)
    throw wrongType("a value that JSON has text for", value, { path: "$" });
  return output.take(Infinity) ?? new Uint8Array();
}
