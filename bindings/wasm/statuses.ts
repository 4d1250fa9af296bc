// The error code and message for each of the module's statuses.

import { MAX_DEPTH, Status } from "../../assembly/abi.js";
import { type ErrorCode, JemiError } from "../errors.js";

export const TOO_DEEP = `Nesting is limited to ${MAX_DEPTH} levels: flatten the value`;
export const MUST_WAIT = "An async source must be awaited: use stream()";
export const MUST_AWAIT =
  "A promise must be awaited: await it first, or use stream() (in batches it needs an async source)";
export const NON_FINITE = 'NaN and Infinity are not JSON: replace them, or drop nonFinite: "error"';

export const LONE_SURROGATE =
  'A string has a lone surrogate: mend it, or use loneSurrogates: "replace"';

/** The error for a status of the module. */
export function statusError(
  status: Status,
  pool: { nodes: number; stringBytes: number },
): JemiError {
  const advice = "or free documents you are done with";
  const errors: Partial<Record<Status, [ErrorCode, string]>> = {
    [Status.PoolFull]: [
      "POOL_FULL",
      `Too few of the pool's ${pool.nodes} nodes are free: raise \`nodes\`, ${advice}`,
    ],
    [Status.StringsFull]: [
      "STRINGS_FULL",
      `Too few of the pool's ${pool.stringBytes} string bytes are free: raise \`stringBytes\`, ${advice}`,
    ],
    [Status.WrongType]: ["WRONG_TYPE", "Each key must be a string, and be followed by a value"],
    [Status.OutOfRange]: ["OUT_OF_RANGE", NON_FINITE],
    [Status.InvalidJson]: ["OUT_OF_RANGE", LONE_SURROGATE],
    [Status.StaleNode]: ["STALE_NODE", "The node was freed, reset or spliced: build a new one"],
    [Status.AlreadyAttached]: ["ALREADY_ATTACHED", "The node has a parent: use its copy()"],
    [Status.Cycle]: ["CYCLE", "A node cannot go inside itself: use its copy()"],
    [Status.TooDeep]: ["TOO_DEEP", TOO_DEEP],
    [Status.DocumentChanged]: [
      "DOCUMENT_CHANGED",
      "The document changed while its emit was paused: finish first, or emit a copy()",
    ],
  };
  const [code, message] = errors[status] ?? ["UNAVAILABLE", "`module` is of another version"];
  return new JemiError(code, message);
}
