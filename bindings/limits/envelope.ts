// The text that stands around the items of each batch.

import { Token } from "../../assembly/abi.js";
import { checkFunction } from "../checks.js";
import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import type { StreamedArray } from "../types/values.js";
import type { Format } from "../values/format.js";
import { Wrapper, type Write } from "../values/wrapper.js";
import { Emit } from "../emit/emit.js";
import { sharedCore } from "../emit/shared.js";
import { gatherBytes } from "../emit/whole.js";

export type Envelope = (items: StreamedArray) => unknown;

/** What comes before the items' array, and after it. */
export type EnvelopeBytes = [before: Bytes, after: Bytes];

const [COMMA, OPEN_ARRAY, CLOSE_ARRAY] = [0x2c, 0x5b, 0x5d];

/** No JSON holds this byte, so it marks the place of the items. */
const MARK = 0;

const putMark: Write = ({ reader, head }) => void reader.tokens.addPiece(head | Token.Raw, "\0");

function refuseLength(): never {
  throw new JemiError(
    "WRONG_TYPE",
    "`envelope` is called once for all batches, so its items have no length",
  );
}

export function envelopeBytesOf(envelope: Envelope, format: Format): EnvelopeBytes {
  const items = Object.defineProperty(new Wrapper(null, putMark), "length", { get: refuseLength });
  const given = format.replacer;
  // A replacer sees each item, and never the list.
  function replacer(this: unknown, key: string, value: unknown): unknown {
    return value === items ? value : given!.call(this, key, value);
  }
  const value = checkFunction(envelope)(items as unknown as StreamedArray);
  const emit = new Emit(sharedCore());
  // A list of keys names those of the items, so the envelope keeps all of its own.
  const ownFormat = { ...format, replacer: given && replacer, keyList: undefined };
  const json = gatherBytes(emit.startAtOnce(value, ownFormat));
  const at = json.indexOf(MARK);
  if (at >= 0 && at === json.lastIndexOf(MARK))
    return [json.subarray(0, at), json.subarray(at + 1)];
  throw new JemiError(
    "WRONG_TYPE",
    "`envelope` must return a value that holds its items exactly once",
  );
}

/** Makes an array of lines, inside its envelope. `ends` has the offset after each line. */
export function wrapInArray(lines: Bytes, ends: number[], [before, after]: EnvelopeBytes): Bytes {
  const bytes = new Uint8Array(before.length + 1 + lines.length + after.length);
  bytes.set(before);
  bytes[before.length] = OPEN_ARRAY;
  bytes.set(lines, before.length + 1);
  for (const end of ends) bytes[before.length + end] = COMMA;
  bytes[before.length + lines.length] = CLOSE_ARRAY;
  bytes.set(after, before.length + lines.length + 1);
  return bytes;
}
