// Moves strings into bytes. A lone surrogate takes three bytes like any other
// code point, so that the module can escape it; TextEncoder would replace it.

/** The most bytes that one UTF-16 unit takes. */
export const UNIT_BYTES = 3;

/** A piece this long always fits the module's input. */
const PIECE_UNITS = 1344;

/** From this length on, the host's encoder is worth its call. */
const LONG_UNITS = 48;

const encoder = new TextEncoder();
export const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Where the piece that starts at `from` ends: never inside a surrogate pair. */
export function pieceEnd(text: string, from: number): number {
  const end = from + PIECE_UNITS;
  return end >= text.length ? text.length : end - +(text.codePointAt(end - 1)! > 0xffff);
}

/** Writes `text` at `pos`, where the caller has room for it, and returns the end. */
export function writeText(bytes: Uint8Array, pos: number, text: string): number {
  const { length } = text;
  if (length >= LONG_UNITS && text.isWellFormed?.()) {
    return pos + encoder.encodeInto(text, bytes.subarray(pos, pos + length * UNIT_BYTES)).written;
  }
  for (let i = 0; i < length; i++) {
    let point = text.charCodeAt(i);
    if (point < 0x80) {
      bytes[pos++] = point;
      continue;
    }
    if (point < 0x800) {
      bytes[pos++] = 0xc0 | (point >> 6);
    } else {
      point = text.codePointAt(i)!;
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
