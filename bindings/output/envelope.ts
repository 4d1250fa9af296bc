// The text that stands around the items of each batch.

import { Flag, Token } from "../../assembly/abi.js";
import { checkFunction } from "../checks.js";
import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import type { StreamedArray } from "../types/values.js";
import type { Format } from "../values/format.js";
import { Wrapper, type Write } from "../values/wrapper.js";
import { Emit } from "./emit.js";
import { sharedCore } from "./shared.js";
import { gatherBytes } from "./whole.js";

export type Envelope = (items: StreamedArray) => unknown;

/** No JSON holds this byte, so it marks the place of the items. */
const MARK = 0;

const putMark: Write = ({ reader, head }) => void reader.batch.addPiece(head | Token.Raw, "\0");

function refuseLength(): never {
  throw new JemiError(
    "WRONG_TYPE",
    "`envelope` is called once for all batches, so its items have no length",
  );
}

/** What comes before the items' array, and after it. */
export function wrappingOf(envelope: Envelope, format: Format): [Bytes, Bytes] {
  if (format.flags & Flag.Lines)
    throw new JemiError("WRONG_TYPE", "`lines` has no place for an `envelope`");
  const items = Object.defineProperty(new Wrapper(null, putMark), "length", { get: refuseLength });
  const given = format.replacer;
  // A replacer sees each item, and never the list.
  function replacer(this: unknown, key: string, value: unknown): unknown {
    return value === items ? value : given!.call(this, key, value);
  }
  const value = checkFunction(envelope)(items as unknown as StreamedArray);
  const emit = new Emit(sharedCore());
  const json = gatherBytes(emit.startAtOnce(value, { ...format, replacer: given && replacer }));
  const at = json.indexOf(MARK);
  if (at >= 0 && at === json.lastIndexOf(MARK))
    return [json.subarray(0, at), json.subarray(at + 1)];
  throw new JemiError(
    "WRONG_TYPE",
    "`envelope` must return a value that holds its items exactly once",
  );
}
