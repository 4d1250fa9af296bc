// The fast path: plain data, read by recursion with the batch's position in a local.
// Each function returns the next position, or PAUSED. Whatever is not plain data, and
// whatever does not fit, goes to any-value.ts, which gives the same tokens.

import { Token } from "../../assembly/abi.js";
import { fits64Bits } from "../checks.js";
import { describe } from "../errors.js";
import { type Key, startsWithDigit } from "../wasm/keys.js";
import { MUST_WAIT } from "../wasm/statuses.js";
import { Place, readValue } from "./any-value.js";
import { type Name, isKey, isOrdinary, isThenable, lengthOf, toJsonOf } from "./json-rules.js";
import type { Frame, Reader } from "./reader.js";
import { sortedNames } from "./sorted.js";
import { SourceFrame } from "./source-frame.js";
import { type Source, iterableSourceOf, webSourceOf } from "./source.js";

export type Members = Record<string, unknown>;

/** In place of a position: frames were left, so every caller must leave its own. It is past any limit. */
const PAUSED = 1 << 29;

/**
 * A frame's array ends a batch that has less room than this, between two items.
 * Stopping inside a record costs more.
 */
const HEADROOM_BYTES = 512;

/** Reads what `putScalar` has refused. `key` is a member's own, or that of an item's array. */
function readOther(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  at: number,
  depth: number,
): number {
  const head = typeof name === "number" ? 0 : key.head;
  let toJson, source;
  reader.trail.note(name, depth);
  if (typeof value !== "object" || depth >= reader.deepest) {
    toJson = toJsonOf(value);
  } else if (Array.isArray(value)) {
    // Arrays have a look-up of their own, which the engine can then predict.
    toJson = (value as { toJSON?: unknown }).toJSON;
    if (toJson === undefined) return readArray(reader, value, key, head, at, depth);
  } else {
    const record = value as Members;
    toJson = record.toJSON;
    if (toJson === undefined && isOrdinary(record) && !isSpecial(reader, record)) {
      if (reader.format.iterables) source = iterableSourceOf(record, reader.canWait);
      if (!source) return readRecord(reader, record, key, head, at, depth);
    }
  }
  return (
    putDateOrBigInt(reader, value, toJson, head, at) ||
    readSlowly(new Place(reader, name, key, depth), value, toJson, at, source)
  );
}

/** The other values that rows often hold. Returns 0 for anything else. */
function putDateOrBigInt(
  reader: Reader,
  value: unknown,
  toJson: unknown,
  head: number,
  at: number,
): number {
  const time = reader.timeOf(value, toJson);
  if (time !== undefined) return reader.batch.putDouble(at, head | Token.Date, time);
  const isBigInt = typeof value === "bigint" && toJson === undefined && fits64Bits(value);
  return isBigInt ? reader.batch.putBigInt(at, head, value) : 0;
}

/** Whether an ordinary object needs the slow path for a reason that no iterator will show. */
function isSpecial(reader: Reader, value: object): boolean {
  if (!reader.format.iterables) return value instanceof String;
  return reader.canWait && (isThenable(value) || value instanceof ReadableStream);
}

function readSlowly(
  place: Place,
  value: unknown,
  toJson: unknown,
  at: number,
  source?: Source,
): number {
  const { reader } = place;
  reader.batch.moveTo(at);
  place.convert(value, toJson, source);
  return reader.top > place.depth ? PAUSED : reader.batch.size;
}

function readArray(
  reader: Reader,
  items: unknown[],
  key: Key,
  head: number,
  at: number,
  depth: number,
): number {
  const { batch } = reader;
  const length = lengthOf(items);
  if (length) reader.enter(items, depth);
  at = batch.put(at, head | Token.OpenArray);
  for (let index = 0; index < length; index++) {
    batch.moveTo(at); // if users' code throws, the items so far may still go out as lines
    const item = items[index];
    at = batch.putScalar(at, 0, item) || readOther(reader, item, index, key, at, depth + 1);
    if (at > batch.limit)
      return pause(reader, new ArrayFrame(reader, items, length, index, key), at, depth);
  }
  return batch.put(at, Token.CloseArray);
}

function readRecord(
  reader: Reader,
  record: Members,
  parent: Key,
  head: number,
  at: number,
  depth: number,
): number {
  reader.enter(record, depth);
  const { batch } = reader;
  at = batch.put(at, head | Token.OpenObject);
  let key = parent.inside;
  if (reader.format.sortKeys || isIndexed(record, key.next.text)) {
    const names = namesOf(reader, record, parent);
    if (names.length) return readByNames(reader, record, names, key, at, depth);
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
    // This is `readMember`, which as a call would cost a twentieth of the time.
    at = key.head
      ? batch.putScalar(at, key.head, value) || readOther(reader, value, name, key, at, depth + 1)
      : readSlowly(new Place(reader, name, key, depth + 1), value, toJsonOf(value), at);
  }
  // Where web streams are not iterable, one that no emit can wait for looks like an empty record.
  if (last === undefined && !unread && reader.format.iterables && webSourceOf(record)) {
    throw reader.error("WRONG_TYPE", MUST_WAIT, depth);
  }
  if (at <= batch.limit) return batch.put(at, Token.CloseObject);
  return pause(reader, new RecordFrame(record, unread ?? [], last, key), at, depth);
}

/** The names of the members to write, in order. */
function namesOf({ format, batch }: Reader, record: Members, parent: Key): string[] {
  const names = format.keyList ? [...format.keyList] : Object.keys(record);
  return format.sortKeys ? sortedNames(names, parent, batch.keys) : names;
}

/** Reads the members of a record that `readRecord` has opened, and cannot take in its own order. */
function readByNames(
  reader: Reader,
  record: Members,
  names: string[],
  key: Key,
  at: number,
  depth: number,
): number {
  const { batch } = reader;
  for (let index = 0; index < names.length; index++) {
    const name = names[index]!;
    key = batch.keys.after(key, name);
    at = readMember(reader, record[name], name, key, at, depth + 1);
    if (at > batch.limit)
      return pause(reader, new RecordFrame(record, names.slice(index + 1), name, key), at, depth);
  }
  return batch.put(at, Token.CloseObject);
}

function readMember(
  reader: Reader,
  value: unknown,
  name: string,
  key: Key,
  at: number,
  depth: number,
): number {
  if (!key.head) return readSlowly(new Place(reader, name, key, depth), value, toJsonOf(value), at);
  return (
    reader.batch.putScalar(at, key.head, value) || readOther(reader, value, name, key, at, depth)
  );
}

/**
 * Whether the record's first key may be an index, as in a map by ids. Such a record has no cached
 * layout, and after meeting one V8 would never again use a layout in `readRecord`'s loop.
 */
function isIndexed(record: Members, expected: string): boolean {
  for (const name in record) return name !== expected && startsWithDigit(name);
  return false;
}

/** Takes a position back from the recursion. */
function moveTo(reader: Reader, at: number): void {
  if (at !== PAUSED) reader.batch.moveTo(at);
}

function pause(reader: Reader, frame: Frame, at: number, depth: number): number {
  moveTo(reader, at);
  reader.push(frame, depth);
  return PAUSED;
}

export class ArrayFrame implements Frame {
  #pauses: number | undefined;

  /** `name` is the index of the last item that was read, or -1. */
  constructor(
    reader: Reader,
    readonly items: ArrayLike<unknown>,
    readonly length: number,
    public name: number,
    readonly key: Key,
  ) {
    this.#pauses = reader.job.pace?.pauses;
  }

  step(reader: Reader, depth: number): void {
    const { items, length, key } = this;
    const { batch } = reader;
    if (this.#wasCutShort(reader)) {
      throw reader.error(
        "DOCUMENT_CHANGED",
        "An array lost items while its emit was paused",
        depth,
      );
    }
    for (let index = this.name + 1; index < length; index++) {
      this.name = index;
      readValue(reader, items, index, items[index], key, depth + 1);
      if (!reader.mayGoOn(depth)) return;
      if (batch.room < HEADROOM_BYTES) return batch.seal();
    }
    reader.leave(Token.CloseArray);
  }

  /** The items that are gone would be written as nulls, which the array never held. */
  #wasCutShort(reader: Reader): boolean {
    const pauses = reader.job.pace?.pauses;
    if (pauses === this.#pauses) return false;
    this.#pauses = pauses;
    const { items, length } = this;
    return this.name + 1 < length && Array.isArray(items) && lengthOf(items) < length;
  }
}

export class RecordFrame implements Frame {
  #index = 0;
  #key: Key;

  /** `names` are the members to come; `name` and `key` are of the one before them. */
  constructor(
    readonly record: Members,
    readonly names: string[],
    public name: string | undefined,
    key: Key,
  ) {
    this.#key = key;
  }

  step(reader: Reader, depth: number): void {
    const { record, names } = this;
    while (this.#index < names.length) {
      const name = (this.name = names[this.#index++]!);
      const value = record[name];
      this.#key = reader.batch.keys.after(this.#key, name);
      readValue(reader, record, name, value, this.#key, depth + 1);
      if (!reader.mayGoOn(depth)) return;
    }
    reader.leave(Token.CloseObject);
  }
}

/** Reads a value for a frame, or as the root, at the batch's own position. */
export function readChild(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  depth: number,
): void {
  const { batch } = reader;
  const at = batch.size;
  if (reader.isMember(name, depth)) moveTo(reader, readMember(reader, value, name, key, at, depth));
  else
    moveTo(reader, batch.putScalar(at, 0, value) || readOther(reader, value, name, key, at, depth));
}

/** Reads an array for the slow path. */
export function openArray({ reader, key, depth }: Place, items: unknown[], head: number): void {
  if (depth < reader.deepest)
    return moveTo(reader, readArray(reader, items, key, head, reader.batch.size, depth));
  const frame = new ArrayFrame(reader, items, lengthOf(items), -1, key);
  reader.open(items, frame, head | Token.OpenArray, depth);
}

export function openRecord({ reader, key, depth }: Place, record: Members, head: number): void {
  if (depth < reader.deepest)
    return moveTo(reader, readRecord(reader, record, key, head, reader.batch.size, depth));
  const frame = new RecordFrame(record, namesOf(reader, record, key), undefined, key.inside);
  reader.open(record, frame, head | Token.OpenObject, depth);
}

export class ItemsFrame extends SourceFrame {
  readonly opening = Token.OpenArray;
  protected override mayGiveTemplates = true;

  constructor(
    source: Source,
    readonly key: Key,
  ) {
    super(source);
  }

  protected take(reader: Reader, item: unknown, index: number, depth: number): void {
    readValue(reader, this.source, index, item, this.key, depth + 1);
  }

  protected finish(reader: Reader): void {
    reader.leave(Token.CloseArray);
  }
}

/** A Map, or the pairs of `asObject`. */
export class PairsFrame extends SourceFrame {
  readonly opening = Token.OpenObject;
  protected override mayGiveTemplates = true;

  protected take(reader: Reader, pair: unknown, index: number, depth: number): void {
    reader.trail.note(index, depth + 1);
    if (!Array.isArray(pair)) {
      throw reader.error(
        "WRONG_TYPE",
        `Expected [key, value], but got ${describe(pair)}`,
        depth + 1,
      );
    }
    const key: unknown = pair[0];
    if (!isKey(key)) {
      const message = `A key must be a string, number, bigint or boolean, but got ${describe(key)}`;
      throw reader.error("WRONG_TYPE", message, depth + 1);
    }
    const name = String(key);
    if (reader.format.keyList?.has(name) === false) return;
    readValue(reader, this.source, name, pair[1], reader.batch.keys.unlisted, depth + 1);
  }

  protected finish(reader: Reader): void {
    reader.leave(Token.CloseObject);
  }
}
