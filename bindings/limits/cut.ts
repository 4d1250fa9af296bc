// Finds the longest beginning of some JSON that fits a limit once its containers are closed.

import { Flag } from "../../assembly/abi.js";
import type { Format } from "../reader/format.js";
import type { Bytes } from "../types/output.js";
import { UNIT_BYTES, encodeText } from "../wasm/text.js";

const [NEWLINE, QUOTE, COMMA, BACKSLASH] = [0x0a, 0x22, 0x2c, 0x5c];
const [MINUS, DOT, ZERO, NINE] = [0x2d, 0x2e, 0x30, 0x39];
const [OPEN_ARRAY, OPEN_OBJECT] = [0x5b, 0x7b];
/** Added to an opening bracket's character code, this gives the closing bracket's. */
const CLOSING = 2;

/** The bytes of output past the limit that are needed to tell whether a string there is a time. */
export const LOOK_AHEAD = 40;

const DAY = String.raw`([+-]\d\d)?\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`\d\d:\d\d:\d\d(\.(\d{3}){1,3})?`;
/** The text of a `Date`, and of Arrow's dates, times, timestamps and durations. */
const TIME = new RegExp(String.raw`^"(${DAY}(T${CLOCK}Z?)?|${CLOCK}|-?PT\d+(\.\d+)?S)"`);
const ESCAPED_PAIR = /^\\ud[89ab]..\\ud[c-f]/i;

export class Cut {
  /** The opening brackets of the non-empty containers around the current position. */
  readonly #open: number[] = [];
  readonly #indentBytes: number;
  /** The limit, less the bytes needed to close those containers and end the line. */
  #room: number;
  /**
   * The best cut so far: the bytes to keep, the text that ends the last value, and the number of
   * open containers.
   */
  #best: [end: number, ending: string, depth: number] = [0, "", 0];

  /** `json` is the whole output, or at least LOOK_AHEAD bytes more of it than `maxBytes`. */
  constructor(
    readonly json: Bytes,
    maxBytes: number,
    readonly format: Format,
  ) {
    this.#indentBytes = utf8(format.indent).length;
    this.#room = maxBytes - (format.flags & Flag.Lines ? 1 : 0);
    for (let at = 0; at >= 0;) at = this.#takeValue(at);
  }

  /** The document as cut. It is empty if no beginning fits. */
  get bytes(): Bytes {
    const { indent, flags } = this.format;
    const [end, ending, depth] = this.#best;
    let text = ending;
    for (let level = depth - 1; level >= 0; level--)
      text += (indent && `\n${indent.repeat(level)}`) + this.#closing(level);
    const tail = utf8(end && flags & Flag.Lines ? `${text}\n` : text);
    const bytes = new Uint8Array(end + tail.length);
    bytes.set(this.json.subarray(0, end));
    bytes.set(tail, end);
    return bytes;
  }

  /**
   * Scans one item, or one member with its key. Returns where the next starts, or -1 if this one
   * does not fit.
   */
  #takeValue(at: number): number {
    const { json } = this;
    const open = this.#open;
    if (open.at(-1) === OPEN_OBJECT) at = this.#endOfString(at) + (this.#indentBytes ? 2 : 1);
    const first = json[at];
    const isContainer = first === OPEN_ARRAY || first === OPEN_OBJECT;
    let end = isContainer ? at + 2 : first === QUOTE ? this.#endOfString(at) : this.#endOfWord(at);
    if (end > this.#room) {
      if (first === QUOTE) this.#cutString(at, end);
      return -1;
    }
    if (isContainer && json[at + 1] !== first + CLOSING) {
      const depth = open.push(first) - 1;
      this.#best = [at + 1, this.#closing(depth), depth];
      this.#room -= this.#breakBytes(depth) + 1;
      return at + 1 + this.#breakBytes(depth + 1);
    }
    while (open.length && json[end] !== COMMA) {
      open.pop();
      const size = this.#breakBytes(open.length) + 1;
      end += size;
      this.#room += size;
    }
    this.#best = [end, "", open.length];
    return end + 1 + (open.length && this.#breakBytes(open.length));
  }

  #cutString(start: number, end: number): void {
    const { json, format } = this;
    const isWide = format.flags & Flag.QuoteBigints && isDecimal(json.subarray(start + 1, end - 1));
    if (isWide || TIME.test(this.#textAt(start, LOOK_AHEAD))) return;

    const ending = format.flags & Flag.Ascii ? '\\u2026"' : '…"';
    const room = this.#room - utf8(ending).length;
    let at = start + 1;
    while (at + this.#characterBytes(at) <= room) at += this.#characterBytes(at);
    if (at <= room) this.#best = [at, ending, this.#open.length];
    // A root string cannot be omitted, so write `""`.
    else if (!start && this.#room >= 2 && !(format.flags & Flag.Lines)) this.#best = [1, '"', 0];
  }

  #characterBytes(at: number): number {
    const first = this.json[at]!;
    if (first !== BACKSLASH) return Math.clz32(~first << 24) || 1;
    if (this.json[at + 1] !== 0x75) return 2;
    return ESCAPED_PAIR.test(this.#textAt(at, 10)) ? 12 : 6;
  }

  #endOfString(start: number): number {
    const { json } = this;
    let at = start + 1;
    while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
    return at + 1;
  }

  /** Finds the end of a number, `true`, `false` or `null`. */
  #endOfWord(at: number): number {
    const { json } = this;
    const closing = (this.#open.at(-1) ?? 0) + CLOSING;
    while (at < json.length && json[at] !== COMMA && json[at] !== NEWLINE && json[at] !== closing)
      at++;
    return at;
  }

  /** The size of a newline and the indent for this depth, or 0 if there is no indent. */
  #breakBytes(depth: number): number {
    return this.#indentBytes && 1 + depth * this.#indentBytes;
  }

  #closing(level: number): string {
    return String.fromCharCode(this.#open[level]! + CLOSING);
  }

  #textAt(at: number, size: number): string {
    return String.fromCharCode(...this.json.subarray(at, at + size));
  }
}

/**
 * Whether text is spelt as a bigint or a decimal is: digits with no leading zero and one point at most,
 * after one minus at most.
 */
function isDecimal(text: Uint8Array): boolean {
  const digits = text.subarray(text[0] === MINUS ? 1 : 0);
  const point = digits.indexOf(DOT);
  const whole = point < 0 ? digits.length : point;
  const hasLeadingZero = digits[0] === ZERO && (whole > 1 || (point < 0 && text.length > 1));
  return (
    whole > 0 &&
    !hasLeadingZero &&
    digits.every((it, at) => at === point || (it >= ZERO && it <= NINE))
  );
}

function utf8(text: string): Uint8Array {
  const bytes = new Uint8Array(UNIT_BYTES * text.length);
  return bytes.subarray(0, encodeText(bytes, 0, text));
}
