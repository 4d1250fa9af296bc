// Parses the command line.

import { HELP, VERSION } from "../../build/command-texts";
import { Flag, MAX_INDENT } from "../abi";
import { Char, isDigit } from "../text/chars";
import { FIELD_LIST_BYTES, FieldList } from "./fields";
import { ARGUMENTS, ARGUMENT_BYTES, MAX_REPEATS } from "./memory";
import { message } from "./message";
import { flush, putByte, setStyle } from "./output";
import { find, findLineEnd, isLineEnd, isWord, parseCount, skipDigits } from "./span";
import { Exit, exit, readArguments } from "./process";

/** reading/input.ts compares by range, so the two forms of UTF-16 must come last. */
export const enum Encoding {
  Unknown,
  Utf8,
  Windows1252,
  Utf16Le,
  Utf16Be,
}

const INDENT = memory.data(MAX_INDENT);

export let readsRows = false;
export let skipsHeader = false;
export let hasOneHeader = false;
export let padsRows = false;
export let skipsBad = false;
export let isStrict = false;
export let trims = false;
export let printsArray = false;
export let skippedLines = 0;
export let unitRows = 0;
export let decimalMark = Char.Dot;
export let givenEncoding = Encoding.Unknown;
/** The byte of `--delimiter`, or 0 if none was given. A space stands for runs of blanks. */
export let givenDelimiter = 0;

export const nulls = changetype<FieldList>(memory.data(FIELD_LIST_BYTES, 4));
export const commentPrefixes = changetype<FieldList>(memory.data(FIELD_LIST_BYTES, 4));
/** The values of `--set`, each as NAME=VALUE. */
export const constants = changetype<FieldList>(memory.data(FIELD_LIST_BYTES, 4));

/** The index of the template among the arguments. The values follow it. */
export let templateIndex = 0;
export let argumentCount = 0;

let next = 1;
// The flag being read, and its value.
let flag: usize = 0;
let flagEnd: usize = 0;
let value: usize = 0;
let valueEnd: usize = 0;
let hasValue = false;
/** The index of the last flag that needs `--rows`, or 0. */
let rowsFlagIndex = 0;

let flags = 0;
let indentBytes = 0;

export function argumentAt(index: i32): usize {
  return load<usize>(ARGUMENTS + 4 * index);
}

export function argumentEnd(index: i32): usize {
  return find(argumentAt(index), ARGUMENTS + ARGUMENT_BYTES, 0);
}

/**
 * Without `--rows`, everything after the template is a value, so that data can never act as a flag.
 */
export function readOptions(): void {
  argumentCount = readArguments(ARGUMENTS, ARGUMENT_BYTES);
  if (argumentCount < 0) message("the arguments exceed 128 KiB").exit(Exit.BadUsage);

  let takesFlags = true;
  while (next < argumentCount && (readsRows || !templateIndex)) {
    flag = argumentAt(next);
    flagEnd = argumentEnd(next++);
    if (takesFlags && is("--")) takesFlags = false;
    else if (takesFlags && load<u8>(flag) == Char.Minus && !isDigit(load<u8>(flag, 1))) readFlag();
    else if (!templateIndex) templateIndex = next - 1;
    else message("--rows reads stdin, and takes no ").quoted(flag, flagEnd).exit(Exit.BadUsage);
  }
  if (!templateIndex) message("the template is missing: see --help").exit(Exit.BadUsage);
  if (!readsRows && rowsFlagIndex) {
    message("flags such as ")
      .quoted(argumentAt(rowsFlagIndex), argumentEnd(rowsFlagIndex))
      .text(" need --rows")
      .exit(Exit.BadUsage);
  }
  setStyle(flags, INDENT, indentBytes);
}

function readFlag(): void {
  if (is("--help") || is("-h")) print(HELP);
  else if (is("--version")) print(VERSION);
  else if (is("--rows")) readsRows = true;
  else if (is("--decimal-comma")) decimalMark = Char.Comma;
  else if (is("--trim")) trims = true;
  else if (is("--ascii")) flags = Flag.Ascii;
  else if (takes("--indent")) readIndent();
  else if (takes("--null")) addTo(nulls, hasValue, "--null takes a text");
  else if (takes("--set")) addTo(constants, isAssignment(), "--set takes NAME=VALUE");
  else readRowsFlag();
}

function readRowsFlag(): void {
  rowsFlagIndex = next - 1;
  if (is("--header")) skipsHeader = true;
  else if (is("--one-header")) hasOneHeader = true;
  else if (is("--pad")) padsRows = true;
  else if (is("--skip-bad")) skipsBad = true;
  else if (is("--strict")) isStrict = true;
  else if (is("--array")) printsArray = true;
  else if (takes("--delimiter")) readDelimiter();
  else if (takes("--encoding")) readEncoding();
  else if (takes("--skip")) skippedLines = readCount();
  else if (takes("--units")) unitRows = readCount();
  else if (takes("--comment"))
    addTo(commentPrefixes, isPrefix(), "--comment takes the start of a line");
  else message("unknown flag ").quoted(flag, flagEnd).text(": see --help").exit(Exit.BadUsage);
}

function is(name: string): bool {
  return isWord(flag, flagEnd, name);
}

/**
 * Whether the current flag has this name. If so, takes its value from after `=` or from the next
 * argument.
 */
function takes(name: string): bool {
  const equals = find(flag, flagEnd, Char.Equals);
  if (!isWord(flag, equals, name)) return false;
  value = min(equals + 1, flagEnd);
  valueEnd = flagEnd;
  hasValue = equals < flagEnd || next < argumentCount;
  if (equals == flagEnd && hasValue) {
    value = argumentAt(next);
    valueEnd = argumentEnd(next++);
  }
  return true;
}

function isValue(word: string): bool {
  return isWord(value, valueEnd, word);
}

function isCount(): bool {
  return value < valueEnd && skipDigits(value, valueEnd) == valueEnd;
}

function isPrefix(): bool {
  return value < valueEnd && findLineEnd(value, valueEnd) == valueEnd;
}

function isAssignment(): bool {
  const equals = find(value, valueEnd, Char.Equals);
  return value < equals && equals < valueEnd;
}

function addTo(list: FieldList, isValid: bool, rule: string): void {
  if (!isValid) refuse(rule);
  if (list.count == MAX_REPEATS) message("a flag may be given 256 times").exit(Exit.BadUsage);
  const field = list.at(list.count++);
  field.from = value;
  field.end = valueEnd;
}

function readCount(): i32 {
  if (!isCount() || valueEnd - value > 9)
    refuse("--skip and --units take a count of up to 9 digits");
  return parseCount(value, valueEnd);
}

function readDelimiter(): void {
  givenDelimiter = delimiterNamed(value, valueEnd);
  if (!givenDelimiter) refuse("--delimiter takes an ASCII character, tab or space");
}

/** Returns the delimiter that a text names, or 0. */
export function delimiterNamed(from: usize, end: usize): i32 {
  if (isWord(from, end, "tab") || isWord(from, end, "\\t")) return Char.Tab;
  if (isWord(from, end, "space")) return Char.Space;
  const byte: i32 = end - from == 1 ? load<u8>(from) : 0;
  return byte >= 0x80 || byte == Char.Quote || isLineEnd(byte) ? 0 : byte;
}

function readEncoding(): void {
  if (isValue("utf-8")) givenEncoding = Encoding.Utf8;
  else if (isValue("windows-1252")) givenEncoding = Encoding.Windows1252;
  else if (isValue("utf-16le")) givenEncoding = Encoding.Utf16Le;
  else if (isValue("utf-16be")) givenEncoding = Encoding.Utf16Be;
  else refuse("--encoding takes utf-8, windows-1252, utf-16le or utf-16be");
}

function readIndent(): void {
  const isTab = isValue("tab");
  if (isTab) {
    indentBytes = 1;
  } else if (isCount()) {
    indentBytes = parseCount(value, valueEnd);
  } else if (is("--indent")) {
    indentBytes = 2;
    if (valueEnd != flagEnd) next--; // the next argument is not this flag's value
  } else {
    indentBytes = -1;
  }
  if (<u32>indentBytes > <u32>MAX_INDENT) refuse("--indent takes 0 to 10, or tab");
  memory.fill(INDENT, <u8>(isTab ? Char.Tab : Char.Space), MAX_INDENT);
}

function refuse(rule: string): void {
  message(rule).text(", not ").quoted(value, valueEnd).exit(Exit.BadUsage);
}

/** Prints text that ends with a zero byte, and exits. */
function print(text: usize): void {
  for (let at = text; load<u8>(at); at++) putByte(load<u8>(at));
  flush();
  exit(Exit.Success);
}
