// The option `envelope`: the text around the items of each batch.

import { Token } from "../../assembly/abi.js";
import { Emit } from "../emit/emit.js";
import { sharedCore } from "../emit/shared.js";
import { gatherBytes } from "../emit/whole.js";
import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import type { StreamedArray } from "../types/values.js";
import type { Format } from "../values/format.js";
import { Wrapper, type Write } from "../values/wrapper.js";

export type Envelope = (items: StreamedArray) => unknown;

/** The envelope's bytes before the array of items, and after it. */
export type EnvelopeBytes = [before: Bytes, after: Bytes];

const [COMMA, OPEN_ARRAY, CLOSE_ARRAY] = [0x2c, 0x5b, 0x5d];

/** JSON never contains this byte, so it can mark where the items go. */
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
  // The user's replacer sees each item, but never the placeholder for the list.
  function replacer(this: unknown, key: string, value: unknown): unknown {
    return value === items ? value : given!.call(this, key, value);
  }
  const value = envelope(items as unknown as StreamedArray);
  const emit = new Emit(sharedCore());
  // A replacer that lists keys is meant for the items, so it must not filter the envelope.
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

/** Joins lines into an array, inside the envelope. `ends` has the offset after each line. */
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
