// Checks output options and puts them as the module takes them.

import { Flag, MAX_INDENT } from "../assembly/abi.js";
import { checkBoolean, checkOptions } from "./checks.js";
import { JemiError, wrongType } from "./errors.js";
import type { OutputOptions } from "./types.js";

const NAMES = ["indent", "ascii", "html", "nonFinite", "lines", "borrow"];

/** Indents of 0 to 10 spaces, made once so that an emit allocates none. */
const SPACES = Array.from({ length: MAX_INDENT + 1 }, (_, size) => " ".repeat(size));

/** Checks every option but `indent`. */
export function flagsOf(options: OutputOptions | undefined): number {
  if (options === undefined) return 0;
  checkOptions(options, NAMES);
  const { ascii = false, html = false, lines = false, borrow = false } = options;
  const nonFinite: unknown = options.nonFinite ?? "null";
  if (nonFinite !== "null" && nonFinite !== "error") {
    const code = typeof nonFinite === "string" ? "OUT_OF_RANGE" : "WRONG_TYPE";
    throw new JemiError(code, '`nonFinite` must be "null" or "error"');
  }
  checkBoolean(borrow);
  return (
    (checkBoolean(ascii) ? Flag.Ascii : 0) |
    (checkBoolean(html) ? Flag.Html : 0) |
    (checkBoolean(lines) ? Flag.Lines : 0) |
    (nonFinite === "error" ? Flag.Finite : 0)
  );
}

export function indentOf(options: OutputOptions | undefined): string {
  const indent: unknown = options?.indent ?? "";
  if (typeof indent === "string") return indent.slice(0, MAX_INDENT);
  if (typeof indent !== "number") throw wrongType("a number or string for `indent`", indent);
  return SPACES[Math.trunc(Math.min(indent, MAX_INDENT))] ?? "";
}
