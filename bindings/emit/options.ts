// Checks the output options, and turns them into a `Format`.

import { DECIMALS_SHIFT, Flag, Lone, MAX_DECIMALS, MAX_INDENT } from "../../assembly/abi.js";
import { checkBoolean, checkOptions, checkRange, choiceOf } from "../checks.js";
import { wrongType } from "../errors.js";
import { COMPACT, type Format, type ReplacerCallback } from "../reader/format.js";
import { isBoxedKey, toLength, unbox } from "../reader/json-rules.js";
import type { OutputOptions, StringifyOptions } from "../types/output.js";
import { toWellFormed } from "../wasm/text.js";

const NODE_OPTIONS = [
  "indent",
  "ascii",
  "html",
  "nonFinite",
  "bigint",
  "decimals",
  "lines",
  "borrow",
  "loneSurrogates",
  "bytes",
];
export const VALUE_OPTIONS = [...NODE_OPTIONS, "replacer", "sortKeys", "iterables"];

const NON_FINITE_WORDS = ["null", "error"];
const BYTES_WORDS = ["default", "base64"];
const BIGINT_WORDS = ["number", "string"];
/** A word's index times `Lone.Replace` is its flag, so the order must match `Lone`. */
const LONE_WORDS = ["escape", "replace", "error"];

/** Indents of 0 to 10 spaces, made once so that an emit allocates none. */
const SPACES = Array.from({ length: MAX_INDENT + 1 }, (_, size) => " ".repeat(size));

/**
 * The last format, without a replacer. Programs repeat their options, so this saves an allocation.
 */
let lastFormat = COMPACT;

function formatWith(
  flags: number,
  indent: string,
  base64: boolean,
  replacer?: unknown,
  sortKeys = false,
  iterables = true,
): Format {
  const last = lastFormat;
  const isSame =
    flags === last.flags &&
    indent === last.indent &&
    base64 === last.base64 &&
    sortKeys === last.sortKeys &&
    iterables === last.iterables;
  if (!isSame) lastFormat = { ...COMPACT, flags, indent, base64, sortKeys, iterables };
  if (typeof replacer === "function")
    return { ...lastFormat, replacer: replacer as ReplacerCallback };
  return Array.isArray(replacer) ? { ...lastFormat, keyList: keyListOf(replacer) } : lastFormat;
}

/** Checks that every option is known, and returns the module's flags for them. */
function flagsOf(options: OutputOptions, names: string[]): number {
  checkOptions(options, names);
  const { ascii = false, html = false, lines = false, borrow = false, decimals } = options;
  checkBoolean(borrow);
  return (
    (checkBoolean(ascii) ? Flag.Ascii : 0) |
    (checkBoolean(html) ? Flag.Html : 0) |
    (checkBoolean(lines) ? Flag.Lines : 0) |
    (choiceOf("nonFinite", options.nonFinite, NON_FINITE_WORDS) ? Flag.Finite : 0) |
    (choiceOf("bigint", options.bigint, BIGINT_WORDS) ? Flag.QuoteBigints : 0) |
    (choiceOf("loneSurrogates", options.loneSurrogates, LONE_WORDS) * Lone.Replace) |
    (decimals === undefined
      ? 0
      : (checkRange("decimals", decimals, 0, MAX_DECIMALS) + 1) << DECIMALS_SHIFT)
  );
}

function isBase64(options: OutputOptions): boolean {
  return choiceOf("bytes", options.bytes, BYTES_WORDS) === 1;
}

function indentOf(options: OutputOptions): string {
  const indent: unknown = options.indent ?? "";
  if (typeof indent === "string" || typeof indent === "number") return gapOf(indent);
  throw wrongType("a number or string for `indent`", indent);
}

/** The format for the options of a node's method. */
export function nodeFormatOf(options: OutputOptions | undefined): Format {
  if (options === undefined) return COMPACT;
  return formatWith(flagsOf(options, NODE_OPTIONS), indentOf(options), isBase64(options));
}

export function formatOfOptions(options: StringifyOptions, names = VALUE_OPTIONS): Format {
  const flags = flagsOf(options, names);
  const { replacer } = options;
  if (!isReplacer(replacer))
    throw wrongType("a function or a list of keys for `replacer`", replacer);
  const { sortKeys = false, iterables = true } = options;
  return formatWith(
    flags,
    indentOf(options),
    isBase64(options),
    replacer,
    checkBoolean(sortKeys),
    checkBoolean(iterables),
  );
}

/**
 * The format for a top-level function, which takes options, or a replacer and a `space` as ECMA-262
 * does.
 */
export function formatOf(second: unknown, space?: unknown, names?: string[]): Format {
  if (second === undefined && space === undefined) return COMPACT;
  const format = isReplacer(second)
    ? formatWith(0, "", false, second)
    : formatOfOptions(second!, names);
  if (space === undefined) return format;
  return { ...format, indent: gapOf(typeof space === "object" && space ? unbox(space) : space) };
}

/**
 * `formatOf` for `stringify`. Like JSON.stringify, it ignores a second argument that is neither a
 * replacer nor a record.
 */
export function formatOfArguments(second: unknown, space: unknown): Format {
  const isOptions = typeof second === "object" && second !== null && !isSequence(second);
  return formatOf(isOptions || isReplacer(second) ? second : undefined, space);
}

function isReplacer(value: unknown): boolean {
  return (
    value === undefined || value === null || typeof value === "function" || Array.isArray(value)
  );
}

/** Whether an object's keys are indices, as in a boxed string, a typed array or `arguments`. */
function isSequence(value: object): boolean {
  return Symbol.iterator in value && "length" in value;
}

function gapOf(space: unknown): string {
  if (typeof space === "number") return SPACES[Math.trunc(Math.min(space, MAX_INDENT))] ?? "";
  if (typeof space !== "string" || !space) return "";
  // UTF-8 cannot hold a lone surrogate, and an indent is outside any string, so it cannot be
  // escaped.
  return toWellFormed(space.slice(0, MAX_INDENT));
}

function keyListOf(list: unknown[]): Set<string> {
  const keys = new Set<string>();
  for (let index = 0, length = toLength(list.length); index < length; index++) {
    const item = list[index];
    const isKey =
      typeof item === "object" && item
        ? isBoxedKey(item)
        : typeof item === "string" || typeof item === "number";
    if (isKey) keys.add(`${item as string}`);
  }
  return keys;
}
