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

/** Every failure of this library. The call changed nothing, and the pool stays usable. */
export class JemiError extends Error {
  override name = "JemiError";
  declare readonly code: ErrorCode;
  /** `BUFFER_TOO_SMALL`: the size of the output, unless an iterator hides it. */
  declare readonly needed?: number;
  /** `INVALID_JSON`: the index in the text where it went wrong. */
  declare readonly offset?: number;
  /** Where in a plain value the fault lies, such as `$.a[0]`. */
  declare readonly path?: string;

  constructor(code: ErrorCode, message: string, details?: object) {
    super(message);
    Object.assign(this, { code }, details);
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  /** @internal A program may hold two copies of the library, and each knows the other's errors. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === JemiError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }
}

/** A value's type, and nothing of its content. */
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
