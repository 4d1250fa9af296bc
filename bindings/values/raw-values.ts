// Turns raw text into plain values, so that a replacer, a list of keys and `sortKeys` apply inside it.
// `JSON.parse` would round its numbers, and drop a key that comes twice.

import { DECIMALS_SHIFT } from "../../assembly/abi.js";
import type { Format } from "../reader/format.js";
import type { Position } from "../reader/reader.js";
import { RecordBuilder } from "./key-order.js";
import { RawWrapper, checkJson } from "./raw.js";

/** A bracket, the opening quote of a string, or a whole number or word. */
const TOKEN = /[[\]{}"]|[^\s,:[\]{}"]+/g;

/** The commonest raw text, which needs no parser. */
const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?$/;

const WORDS: Record<string, unknown> = { true: true, false: false, null: null };

export function valueOfRaw(position: Position, { content: json }: RawWrapper): unknown {
  if (DECIMAL.test(json)) return numberOf(json, position.reader.format);
  checkJson(position, json);
  const open: (unknown[] | RecordBuilder)[] = [];
  /** The key of each open record's next value. */
  const keys: (string | undefined)[] = [];
  for (TOKEN.lastIndex = 0; ;) {
    const [token] = TOKEN.exec(json)!;
    let value;
    if (token === "[" || token === "{") {
      open.push(token === "[" ? [] : new RecordBuilder());
      continue;
    } else if (token === "]" || token === "}") {
      const closed = open.pop()!;
      value = Array.isArray(closed) ? closed : closed.record;
    } else if (token === '"') {
      value = takeString(json);
    } else {
      value = token in WORDS ? WORDS[token] : numberOf(token, position.reader.format);
    }

    const parent = open.at(-1);
    if (!parent) return value;
    const key = keys[open.length];
    if (Array.isArray(parent)) parent.push(value);
    else if (key === undefined) keys[open.length] = value as string;
    else if (parent.add(key, value)) keys[open.length] = undefined;
    else
      throw position.error(
        "WRONG_TYPE",
        `The raw text repeats the key \`${key.slice(0, 50)}\`: rename one`,
      );
  }
}

/** Reads the string whose opening quote is the last token, and moves past it. */
function takeString(json: string): string {
  const start = TOKEN.lastIndex;
  let end = json.indexOf('"', start);
  const text = json.slice(start, end);
  const hasEscape = text.includes("\\");
  if (hasEscape) for (end = start; json[end] !== '"';) end += json[end] === "\\" ? 2 : 1;
  TOKEN.lastIndex = end + 1;
  return hasEscape ? (JSON.parse(json.slice(start - 1, end + 1)) as string) : text;
}

/** A number stays raw unless it would be written with the same digits. */
function numberOf(text: string, format: Format): unknown {
  const number = Number(text);
  const maxDecimals = (format.flags >> DECIMALS_SHIFT) - 1; // -1 for no rounding
  const isRounded = maxDecimals >= 0 && Number(number.toFixed(maxDecimals)) !== number;
  return `${number}` === text && !isRounded ? number : new RawWrapper(text, format);
}
