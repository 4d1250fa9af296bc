// Argument checks. Each throws a JemiError, and most return the value that they were given.

import { MAX_GIVEN_TIME, MIN_GIVEN_TIME } from "../assembly/abi.js";
import { JemiError, wrongType } from "./errors.js";
import { hasMethod } from "./reader/json-rules.js";

export function checkString(value: unknown): string {
  if (typeof value !== "string") throw wrongType("a string", value);
  return value;
}

export function checkNumber(value: unknown): number {
  if (typeof value !== "number") throw wrongType("a number", value);
  return value;
}

export function checkBoolean(value: unknown): boolean {
  if (typeof value !== "boolean") throw wrongType("a boolean", value);
  return value;
}

export const FAR_TIME =
  "lies outside the years -9999 to 9999: pass milliseconds, and no smaller unit, or a Date";

/** Whether a number is too large for milliseconds. NaN is not, and stands for no time. */
export function isFarTime(time: number): boolean {
  return time <= MIN_GIVEN_TIME - 1 || time >= MAX_GIVEN_TIME + 1; // a fraction is dropped
}

/** Returns the milliseconds of a number or a Date, also one of another realm or of fake timers. */
export function checkTime(value: unknown): number {
  if (typeof value === "number") {
    if (!isFarTime(value)) return value;
    throw new JemiError("OUT_OF_RANGE", `The time ${FAR_TIME}`, { path: "$" });
  }
  try {
    return Date.prototype.getTime.call(value);
  } catch {
    throw wrongType("a Date or milliseconds", value);
  }
}

export function checkRange(name: string, value: unknown, min: number, max: number): number {
  if (typeof value !== "number") throw wrongType(`a number for \`${name}\``, value);
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new JemiError("OUT_OF_RANGE", `\`${name}\` must be an integer from ${min} to ${max}`);
}

const MIN_INTEGER = -(2n ** 63n);
const INTEGER_END = 2n ** 64n;

export function fits64Bits(value: bigint): boolean {
  return value >= MIN_INTEGER && value < INTEGER_END;
}

export function checkInteger<T>(value: T): T {
  const fits =
    typeof value === "bigint" ? fits64Bits(value) : Number.isSafeInteger(checkNumber(value));
  if (fits) return value;
  throw new JemiError(
    "OUT_OF_RANGE",
    `${String(value)} is out of range: pass a safe integer, or a bigint from -2^63 to 2^64-1`,
  );
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function checkOptions(options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || !options)
    throw wrongType(`an object of options, such as { ${names[0]}: … }`, options);
  for (const name in options) {
    // A property that the program has added to Object.prototype is not an option.
    if (names.includes(name) || (name in Object.prototype && !Object.hasOwn(options, name)))
      continue;
    throw new JemiError("WRONG_TYPE", `Unknown option \`${name}\`: use ${names.join(", ")}`);
  }
}

export function checkFunction<T>(value: T): T {
  if (typeof value !== "function") throw wrongType("a function", value);
  return value;
}

/** Returns the index of an option's value in `words`. The first word is the default. */
export function choiceOf(name: string, value: unknown, words: readonly string[]): number {
  const index = words.indexOf((value ?? words[0]) as string);
  if (index >= 0) return index;
  const code = typeof value === "string" ? "OUT_OF_RANGE" : "WRONG_TYPE";
  throw new JemiError(code, `\`${name}\` must be "${words.join('" or "')}"`);
}

/** A signal may come from another realm or a polyfill, so it is recognized by its methods. */
export function checkSignal(signal: unknown): void {
  if (signal === undefined) return;
  const has = (name: string): boolean => hasMethod(signal as object, name);
  if (!has("addEventListener") || !has("removeEventListener") || !("aborted" in (signal as object)))
    throw wrongType("an AbortSignal for `signal`", signal);
}
