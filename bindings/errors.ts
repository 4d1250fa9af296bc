import { MAX_DEPTH, Status } from "../assembly/abi.js";

export type ErrorCode =
  | "POOL_FULL"
  | "STRINGS_FULL"
  | "BUFFER_TOO_SMALL"
  | "WRONG_TYPE"
  | "OUT_OF_RANGE"
  | "STALE_NODE"
  | "FOREIGN_NODE"
  | "ALREADY_ATTACHED"
  | "CYCLE"
  | "TOO_DEEP"
  | "INVALID_JSON"
  | "DOCUMENT_CHANGED"
  | "UNAVAILABLE";

/** Every failure of this library. The call changed nothing, and the pool stays usable. */
export class JemiError extends Error {
  override name = "JemiError";
  declare readonly code: ErrorCode;
  /** `BUFFER_TOO_SMALL`: the size of the output, unless lazy content hides it. */
  declare readonly needed?: number;
  /** `INVALID_JSON`: the index in the text where it went wrong. */
  declare readonly offset?: number;
  /** Where in a plain value the fault lies, such as `$.a[0]`. */
  declare readonly path?: string;

  constructor(code: ErrorCode, message: string, details?: object) {
    super(message);
    Object.assign(this, { code }, details);
  }
}

export function wrongType(expected: string, value: unknown): JemiError {
  const got = value === null ? "null" : typeof value;
  return new JemiError("WRONG_TYPE", `Expected ${expected}, but got ${got}`);
}

export function invalidJson(offset: number): JemiError {
  return new JemiError("INVALID_JSON", `The raw text is not valid JSON at offset ${offset}`, {
    offset,
  });
}

export const TOO_DEEP = `Nesting is limited to ${MAX_DEPTH} levels: flatten the value`;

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
    [Status.OutOfRange]: [
      "OUT_OF_RANGE",
      'NaN and Infinity are not JSON: replace them, or drop nonFinite: "error"',
    ],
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
