// The key table, a cache of encoded keys. Documents repeat their keys, mostly in the same order, so
// each key predicts the next, and a member's token only refers to its key's place in the table.

import { KEY_OFFSET_SHIFT, KEY_SIZE_SHIFT, MAX_KEY_BYTES } from "../../assembly/abi.js";
import { UNIT_BYTES, encodeText } from "./text.js";

/** A full table is cleared after this many misses, in case the documents have changed. */
const MAX_MISSES = 4096;
/** Extra room after the table, so that a key can be encoded before its size is known. */
const TRIAL_BYTES = MAX_KEY_BYTES * UNIT_BYTES;

/** Whether a key starts with a digit. */
export function mayBeIndex(key: string): boolean {
  const first = key.charCodeAt(0);
  return first >= 0x30 && first <= 0x39;
}

export class Key {
  /** The key that followed this one last time. */
  next: Key = this;
  /** A sentinel whose `next` predicts the first key inside this key's value. */
  beforeMembers: Key = this;
  text = "";
  /** The bits of a token's head that name this key, or 0 if it is not in the table. */
  head = 0;
  /** For `sortKeys`: the names of the last record under this key. */
  order: { given: string[]; sorted: string[] } | undefined = undefined;
}

export class Keys {
  /** Stands for every key that is not in the table, and for the root, which has no key. */
  readonly unlisted = new Key();
  bytes: Uint8Array | undefined;
  size = 0;
  /** Whether the table has changed since the module was given it. */
  hasChanged = false;
  readonly #known = new Map<string, Key>();
  readonly #capacity: number;
  #misses = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
    this.unlisted.beforeMembers = new Key();
  }

  /**
   * Looks up a key, and records that it followed `previous`. `text` must be a property's name: any
   * other string may be a slice that keeps a long string alive.
   */
  after(previous: Key, text: string): Key {
    const { next } = previous;
    if (next.text === text) return next;
    // A key that starts with a digit is most likely an id, and would only fill the table.
    const key = mayBeIndex(text) ? this.unlisted : this.named(text);
    return key.head ? (previous.next = key) : key;
  }

  /** Looks up a key that is sure to recur, as a column's name is. */
  named(text: string): Key {
    if (!text || text.length > MAX_KEY_BYTES) return this.unlisted;
    return this.#known.get(text) ?? this.#add(text) ?? this.unlisted;
  }

  has(text: string): boolean {
    return this.#known.has(text);
  }

  // Call the next two methods only while no emit or build is using the table.

  renewIfStale(): void {
    if (this.#misses > MAX_MISSES) this.clear();
  }

  clear(): void {
    if (!this.size) return;
    this.unlisted.next = this.unlisted.beforeMembers.next = this.unlisted;
    this.#known.clear();
    this.size = this.#misses = 0;
  }

  #add(text: string): Key | undefined {
    const offset = this.size;
    if (offset + text.length > this.#capacity) return void this.#misses++;
    if (needsEscape(text)) return undefined;
    this.bytes ??= new Uint8Array(this.#capacity + TRIAL_BYTES);
    const end = encodeText(this.bytes, offset, text);
    if (end - offset > MAX_KEY_BYTES || end > this.#capacity) return undefined;

    const key = new Key();
    key.beforeMembers = new Key();
    key.text = text;
    key.head = (offset << KEY_OFFSET_SHIFT) | ((end - offset) << KEY_SIZE_SHIFT);
    this.size = end;
    this.hasChanged = true;
    this.#known.set(text, key);
    return key;
  }
}

/** Every surrogate counts as needing an escape, which saves telling the lone ones from pairs. */
function needsEscape(text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x20 || unit === 0x22 || unit === 0x5c || (unit & 0xf800) === 0xd800) return true;
  }
  return false;
}
