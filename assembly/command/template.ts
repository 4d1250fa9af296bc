// The template, as placeholders with compact JSON between them. The library's
// grammar reads it, and sees `null` in the place of each bare placeholder.

import { Status } from "../abi";
import { Char, NULL_WORD, isDigit, writeByte } from "../text/chars";
import { acceptJson, beginJson, isInString, isJsonComplete } from "../text/grammar";
import { isContinuation } from "../text/utf8";
import { MAX_COLUMNS, MAX_PLACEHOLDERS } from "./memory";
import { message } from "./message";
import { find, findMalformed, parseCount, skipDigits, trimEnd, trimStart } from "./span";
import { Exit } from "./wasi";


@unmanaged
export class Placeholder {
  /** The JSON that comes before it. A string's quotes count as that. */
  before: usize;
  beforeEnd: usize;
  /** Its name, or 0 if it goes by position. */
  name: usize;
  nameEnd: usize;
  /** From 0. A named one gets it from the header. */
  column: i32;
  isString: bool;
}

const PLACEHOLDER_BYTES = <i32>offsetof<Placeholder>();

/** One more than the limit: the last holds only the JSON that ends the template. */
const PLACEHOLDERS = memory.data((MAX_PLACEHOLDERS + 1) * PLACEHOLDER_BYTES, 4);

export let placeholderCount = 0;
export let hasNames = false;
/** The highest position that a placeholder names. */
export let highestPosition = 0;

/** How many characters of the template have been read. */
let characters = 0;


@inline
export function placeholderAt(index: i32): Placeholder {
  return changetype<Placeholder>(PLACEHOLDERS + index * PLACEHOLDER_BYTES);
}

/** Reads the template, and squeezes the white space out of it in place. */
export function readTemplate(from: usize, end: usize): void {
  if (findMalformed(from, end) < end) message("the template is not UTF-8").exit(Exit.BadUsage);
  beginJson();
  let pos = from;
  let opensString = false;
  placeholderAt(0).before = from;
  while (from < end) {
    const byte: i32 = load<u8>(from);
    const wasInString = isInString();
    if (
      byte == Char.Dollar &&
      (isDigit(load<u8>(from, 1)) || load<u8>(from, 1) == Char.OpenObject)
    ) {
      const after = readPlaceholder(from, end, pos);
      if (wasInString && !(opensString && load<u8>(after) == Char.Quote)) {
        refuse("a placeholder must be the whole string; write \\u0024 for a plain $");
      }
      if (!wasInString) for (let word = NULL_WORD; word; word >>= 8) accept(<u8>word);
      for (; from < after; from++) count(load<u8>(from));
      placeholderAt(++placeholderCount).before = pos = after; // its name stays where it is
    } else {
      if (accept(byte) == Status.Ok) pos = writeByte(pos, byte);
      count(byte);
      from++;
    }
    opensString = !wasInString && isInString();
  }
  placeholderAt(placeholderCount).beforeEnd = pos;
  if (!isJsonComplete()) refuse("it ends too soon");
}

/** Returns where the placeholder that starts at `from` ends. */
function readPlaceholder(from: usize, end: usize, beforeEnd: usize): usize {
  if (placeholderCount == MAX_PLACEHOLDERS) refuse("there may be 1024 placeholders");
  const placeholder = placeholderAt(placeholderCount);
  placeholder.beforeEnd = beforeEnd;
  placeholder.isString = isInString();

  if (load<u8>(from, 1) == Char.OpenObject) {
    const close = find(from, find(from, end, Char.Quote), Char.CloseObject);
    placeholder.name = trimStart(from + 2, close);
    placeholder.nameEnd = trimEnd(placeholder.name, close);
    if (load<u8>(close) != Char.CloseObject || placeholder.name >= close) {
      refuse("expected a name and }");
    }
    hasNames = true;
    return close + 1;
  }
  const digitsEnd = skipDigits(from + 1, end);
  const position = parseCount(from + 1, digitsEnd);
  if (!position || position > MAX_COLUMNS) refuse("positions go from $1 to $4096");
  placeholder.column = position - 1;
  highestPosition = max(highestPosition, position);
  return digitsEnd;
}

function accept(byte: i32): i32 {
  const verdict = acceptJson(byte);
  if (verdict == Status.TooDeep) refuse("it may nest 4096 levels");
  if (verdict < 0) refuse("this is not JSON; put the template in single quotes");
  return verdict;
}

function count(byte: i32): void {
  characters += <i32>!isContinuation(byte);
}

function refuse(reason: string): void {
  message("template, character ")
    .number(characters + 1)
    .text(": ")
    .text(reason)
    .exit(Exit.BadUsage);
}
