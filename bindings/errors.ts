/** The kinds of failure. docs/api.md has the cause and the remedy of each. */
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

const BRAND = /* @__PURE__ */ Symbol.for("JemiError");

/**
 * The error that this library throws. The call that failed changed nothing, and the pool stays
 * usable.
 *
 * @example
 * try {
 *   encodeInto(value, buffer);
 * } catch (error) {
 *   if (error instanceof JemiError && error.code === "BUFFER_TOO_SMALL") grow(error.needed);
 * }
 */
export class JemiError extends Error {
  /** Always `"JemiError"`. */
  override name = "JemiError";
  /** The kind of failure. Unlike the message, it never changes between versions. */
  declare readonly code: ErrorCode;
  /**
   * For `BUFFER_TOO_SMALL`: the size of the output in bytes. It is undefined if a source may be
   * endless, or an Arrow table passes the target by more than 128 MiB.
   */
  declare readonly needed?: number;
  /** For `INVALID_JSON`: the index in the text of the first character that is wrong. */
  declare readonly offset?: number;
  /** Where in a plain value the fault lies, such as `$.a[0]`. */
  declare readonly path?: string;

  /** `details` are copied onto the error, as `path` is. */
  constructor(code: ErrorCode, message: string, details?: object) {
    super(message);
    Object.assign(this, { code }, details);
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  /**
   * @internal A program may load two copies of the library, and each recognizes the other's errors.
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === JemiError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }
}

/** Names a value's type for a message, without revealing its content. */
export function describe(value: unknown): string {
  return value === null ? "null" : typeof value;
}

export function wrongType(expected: string, value: unknown, details?: object): JemiError {
  return new JemiError("WRONG_TYPE", `Expected ${expected}, but got ${describe(value)}`, details);
}

export function invalidJson(offset: number): JemiError {
  return new JemiError("INVALID_JSON", `The raw text is not valid JSON at offset ${offset}`, {
    offset,
  });
}
