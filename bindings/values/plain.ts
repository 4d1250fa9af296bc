// The fast path: plain data, read by recursion with the batch's position in a local.
// Each function returns the next position, or PAUSED. Whatever is not plain data, and
// whatever does not fit, goes to `reading.convert`, which gives the same tokens.

import { Token } from "../../assembly/abi.js";
import { type Key, startsWithDigit } from "../wasm/keys.js";
import { type Name, isOrdinary, isThenable, lengthOf, toJsonOf } from "./json-rules.js";
import { Frame, MUST_WAIT, PAUSED, type Reading } from "./reader.js";
import { type Source, iterableSourceOf, webSourceOf } from "./source.js";

type Members = Record<string, unknown>;

/**
 * A frame's array ends a batch that has less room than this, between two items.
 * Stopping inside a record costs more.
 */
const HEADROOM_BYTES = 512;

/** Reads what `putScalar` has refused. `key` is a member's own, or that of an item's array. */
function readOther(
  reading: Reading,
  value: unknown,
  name: Name,
  key: Key,
  at: number,
  depth: number,
): number {
  const head = typeof name === "number" ? 0 : key.head;
  let toJson, source;
  if (typeof value !== "object" || depth >= reading.deepest) {
    toJson = toJsonOf(value);
  } else if (Array.isArray(value)) {
    // Arrays have a look-up of their own, which the engine can then predict.
    toJson = (value as { toJSON?: unknown }).toJSON;
    if (toJson === undefined) return readArray(reading, value, key, head, at, depth);
  } else {
    const record = value as Members;
    toJson = record.toJSON;
    if (
      toJson === undefined &&
      isOrdinary(record) &&
      !(reading.canWait && mayNeedWaiting(record))
    ) {
      source = iterableSourceOf(record, reading.canWait);
      if (!source) return readRecord(reading, record, key, head, at, depth);
    }
  }
  return readSlowly(reading, value, toJson, name, key, at, depth, source);
}

function mayNeedWaiting(value: object): boolean {
  return isThenable(value) || value instanceof ReadableStream;
}

function readSlowly(
  reading: Reading,
  value: unknown,
  toJson: unknown,
  name: Name,
  key: Key,
  at: number,
  depth: number,
  source?: Source,
): number {
  reading.batch.size = at;
  reading.convert(value, toJson, name, key, depth, source);
  return reading.top > depth ? PAUSED : reading.batch.size;
}

export function readArray(
  reading: Reading,
  items: unknown[],
  key: Key,
  head: number,
  at: number,
  depth: number,
): number {
  const { batch } = reading;
  const length = lengthOf(items);
  if (length && !reading.enter(items, depth)) return at;
  at = batch.put(at, head | Token.OpenArray);
  for (let index = 0; index < length; index++) {
    const item = items[index];
    at = batch.putScalar(at, 0, item) || readOther(reading, item, index, key, at, depth + 1);
    if (at > batch.limit)
      return pause(reading, new ArrayFrame(items, length, index, key), at, depth);
  }
  return batch.put(at, Token.CloseArray);
}

export function readRecord(
  reading: Reading,
  record: Members,
  parent: Key,
  head: number,
  at: number,
  depth: number,
): number {
  if (!reading.enter(record, depth)) return at;
  const { batch } = reading;
  at = batch.put(at, head | Token.OpenObject);
  let key = parent.inside;
  if (isIndexed(record, key.next.text)) {
    return pause(reading, new RecordFrame(record, Object.keys(record), undefined, key), at, depth);
  }

  let last: string | undefined;
  let unread: string[] | undefined;
  // In this form V8 loads each value by the object's cached layout, however many shapes pass.
  for (const name in record) {
    if (!Object.prototype.hasOwnProperty.call(record, name)) continue;
    if (at > batch.limit) {
      (unread ??= []).push(name);
      continue;
    }
    const value = record[name];
    last = name;
    key = key.next.text === name ? key.next : batch.keys.after(key, name);
    at = key.head
      ? batch.putScalar(at, key.head, value) || readOther(reading, value, name, key, at, depth + 1)
      : readSlowly(reading, value, toJsonOf(value), name, key, at, depth + 1);
  }
  // Where web streams are not iterable, one that no emit can wait for looks like an empty record.
  if (last === undefined && !unread && webSourceOf(record)) {
    reading.fail("WRONG_TYPE", MUST_WAIT, depth);
    return at;
  }
  if (at <= batch.limit) return batch.put(at, Token.CloseObject);
  return pause(reading, new RecordFrame(record, unread ?? [], last, key), at, depth);
}

/**
 * Whether the record's first key may be an index, as in a map by ids. Such a record has no cached
 * layout, and after meeting one V8 would never again use a layout in `readRecord`'s loop.
 */
function isIndexed(record: Members, expected: string): boolean {
  for (const name in record) return name !== expected && startsWithDigit(name);
  return false;
}

function pause(reading: Reading, frame: Frame, at: number, depth: number): number {
  reading.moveTo(at);
  reading.push(frame, depth);
  return PAUSED;
}

export class ArrayFrame extends Frame {
  /** `index` is that of the last item that was read, or -1. */
  constructor(
    readonly items: ArrayLike<unknown>,
    readonly length: number,
    index: number,
    readonly key: Key,
  ) {
    super();
    this.name = index;
  }

  step(reading: Reading, depth: number): void {
    const { items, length, key } = this;
    const { batch } = reading;
    for (let index = (this.name as number) + 1; index < length; index++) {
      this.name = index;
      reading.read(items, index, items[index], key, depth + 1);
      if (!reading.mayGoOn(depth)) return;
      if (batch.room < HEADROOM_BYTES) return batch.seal();
    }
    reading.leave(Token.CloseArray);
  }
}

export class RecordFrame extends Frame {
  #index = 0;
  #key: Key;

  /** `names` are the members to come; `name` and `key` are of the one before them. */
  constructor(
    readonly record: Members,
    readonly names: string[],
    name: string | undefined,
    key: Key,
  ) {
    super();
    this.name = name;
    this.#key = key;
  }

  step(reading: Reading, depth: number): void {
    const { record, names } = this;
    while (this.#index < names.length) {
      const name = (this.name = names[this.#index++]!);
      const value = record[name];
      this.#key = reading.batch.keys.after(this.#key, name);
      reading.read(record, name, value, this.#key, depth + 1);
      if (!reading.mayGoOn(depth)) return;
    }
    reading.leave(Token.CloseObject);
  }
}

/** Reads a value for a frame, or as the root, at the batch's own position. */
export function readChild(
  reading: Reading,
  value: unknown,
  name: Name,
  key: Key,
  depth: number,
): void {
  const { batch } = reading;
  const isMember = depth > 0 && typeof name === "string";
  if (isMember && !key.head) return reading.convert(value, toJsonOf(value), name, key, depth);
  const at = batch.size;
  reading.moveTo(
    batch.putScalar(at, isMember ? key.head : 0, value) ||
      readOther(reading, value, name, key, at, depth),
  );
}
