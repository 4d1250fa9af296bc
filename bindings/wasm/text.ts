// Encodes strings as WTF-8: a lone surrogate takes three bytes like any other code point, so that
// the module can escape it. TextEncoder would replace it with U+FFFD.

/** The most bytes that one UTF-16 unit takes. */
export const UNIT_BYTES = 3;

/** The most bytes that one UTF-16 unit takes once it is escaped, as in \u0000. */
export const ESCAPED_BYTES = 6;

/** The string length from which TextEncoder is faster than `encodeByUnit`. */
export const LONG_UNITS = 48;

/** Made on first use, since an AudioWorklet and jsdom have no TextEncoder. */
let encoder: TextEncoder | undefined;

// V8 has many internal string types, and a property access that has seen five of them becomes slow.
// `"" + text` and `charCodeAt.call` avoid that, by telling V8 that it has a string of whatever
// type.

export function unitsOf(text: string): number {
  return ("" + text).length;
}

/**
 * Finds the end of the longest piece from `from` that is sure to fit `room` bytes, and splits no
 * surrogate pair.
 */
export function pieceEnd(text: string, from: number, room: number): number {
  const end = from + Math.floor(room / UNIT_BYTES);
  if (end >= text.length) return text.length;
  return text.codePointAt(end - 1)! > 0xffff ? end - 1 : end;
}

/** Writes `text` at `pos`, where the caller has room for it, and returns the end. */
export function encodeText(bytes: Uint8Array, pos: number, text: string): number {
  const length = unitsOf(text);
  if (length < LONG_UNITS || (!encoder && typeof TextEncoder !== "function"))
    return encodeByUnit(bytes, pos, text);
  const room = bytes.subarray(pos, pos + length * UNIT_BYTES);
  const { written } = (encoder ??= new TextEncoder()).encodeInto(text, room);
  const isAscii = written === length;
  return isAscii || isWellFormed(text) ? pos + written : encodeByUnit(bytes, pos, text);
}

/** Like `encodeText`, but it allocates nothing. */
function encodeByUnit(bytes: Uint8Array, pos: number, text: string): number {
  for (let i = 0, length = unitsOf(text); i < length; i++) {
    let point = String.prototype.charCodeAt.call(text, i);
    if (point < 0x80) {
      bytes[pos++] = point;
      continue;
    }
    if (point < 0x800) {
      bytes[pos++] = 0xc0 | (point >> 6);
    } else {
      if (point >= 0xd800) point = text.codePointAt(i)!;
      if (point > 0xffff) {
        i++;
        bytes[pos++] = 0xf0 | (point >> 18);
        bytes[pos++] = 0x80 | ((point >> 12) & 0x3f);
      } else {
        bytes[pos++] = 0xe0 | (point >> 12);
      }
      bytes[pos++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[pos++] = 0x80 | (point & 0x3f);
  }
  return pos;
}

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

/** How many UTF-16 units of `text`, from `from` on, make `size` bytes. */
export function unitsIn(text: string, from: number, size: number): number {
  let at = from;
  while (size > 0) {
    const point = text.codePointAt(at)!;
    size -= point < 0x80 ? 1 : point < 0x800 ? 2 : point > 0xffff ? 4 : 3;
    at += point > 0xffff ? 2 : 1;
  }
  return at - from;
}

const LONE_SURROGATES = /\p{Cs}/gu;

export function isWellFormed(text: string): boolean {
  return text.isWellFormed?.() ?? text.search(LONE_SURROGATES) < 0;
}

/** Replaces each lone surrogate with U+FFFD. */
export function toWellFormed(text: string): string {
  return isWellFormed(text) ? text : text.replace(LONE_SURROGATES, "\ufffd");
}
