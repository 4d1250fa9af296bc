// Turns UTF-8 into strings, also on a host that has no TextDecoder.

/** The shared decoder. It is never used in streaming mode, so it keeps nothing between calls. */
let native: TextDecoder | undefined;

/** Throws unless the bytes are UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  if (!native && typeof TextDecoder !== "function") return decodeByEscapes(bytes);
  return (native ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })).decode(bytes);
}

function decodeByEscapes(bytes: Uint8Array): string {
  let escapes = "";
  for (const byte of bytes) escapes += `%${byte.toString(16).padStart(2, "0")}`;
  return decodeURIComponent(escapes);
}

/**
 * Decodes pieces that may end inside a character. TextDecoder's streaming mode is several times as
 * slow in Node.
 */
export class Decoder {
  /** The bytes of a character that the last piece cut short. */
  #held: number[] = [];

  get isBetweenCharacters(): boolean {
    return !this.#held.length;
  }

  decode(piece: Uint8Array): string {
    const held = this.#held;
    let bytes = piece;
    if (held.length) {
      bytes = new Uint8Array(held.length + piece.length);
      bytes.set(held);
      bytes.set(piece, held.length);
    }
    const end = endOfCharacters(bytes);
    this.#held = [...bytes.subarray(end)];
    return decodeText(bytes.subarray(0, end));
  }
}

/**
 * Finds the end of the last whole character. A leading byte starts with as many 1 bits as its
 * character has bytes.
 */
export function endOfCharacters(bytes: Uint8Array): number {
  const { length } = bytes;
  for (let back = 1; back <= 3 && back <= length; back++) {
    const ones = Math.clz32(~bytes[length - back]! << 24);
    if (ones !== 1) return ones > back ? length - back : length;
  }
  return length;
}
