// Remembers the bytes of keys, since documents repeat theirs, mostly in the same order.

import { UNIT_BYTES, writeText } from "./text.js";

export const MAX_KEY_UNITS = 40;
const MAX_KEYS = 1024;

export interface Key {
  text: string;
  size: number;
  /** The UTF-8, four bytes an integer. */
  words: number[];
  /** The key that came next the last time. */
  next: Key | undefined;
}

const known = new Map<string, Key>();
const scratch = new Int32Array((MAX_KEY_UNITS * UNIT_BYTES) / 4);
const bytes = new Uint8Array(scratch.buffer);

/** Looks a key up, and notes that it followed `previous`. */
export function keyAfter(previous: Key | undefined, text: string): Key {
  let key = known.get(text);
  if (!key) {
    if (known.size === MAX_KEYS) {
      // Unlinked, so that a paused emit's last key does not keep all later ones alive.
      for (const old of known.values()) old.next = undefined;
      known.clear();
    }
    const size = writeText(bytes, 0, text);
    const words: number[] = [];
    for (let i = 0; i * 4 < size; i++) words.push(scratch[i]!);
    known.set(text, (key = { text, size, words, next: undefined }));
  }
  if (previous) previous.next = key;
  return key;
}
