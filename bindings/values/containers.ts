// The loops over a container's children. Records and arrays are read by recursion, with the batch's
// position in a local: each function returns the next position, or PAUSED. A loop that must stop
// leaves a frame, which enters it again. Any child but plain data goes to any-value.ts.

import { Token } from "../../assembly/abi.js";
import { fits64Bits } from "../checks.js";
import { describe } from "../errors.js";
import type { Key } from "../wasm/keys.js";
import { MUST_WAIT } from "../wasm/statuses.js";
import { Place } from "./any-value.js";
import {
  type Name,
  isKey,
  isOrdinary,
  isThenable,
  lengthOf,
  mayHaveToJson,
  toJsonOf,
} from "./json-rules.js";
import type { Frame, Reader } from "./reader.js";
import { sortedNames } from "./sorted.js";
import { SourceFrame } from "./source-frame.js";
import { type Source, iterableSourceOf, webSourceOf } from "./source.js";

export type Members = Record<string, unknown>;

/** In place of a position: frames were left, so every caller must leave its own. It is past any limit. */
const PAUSED = 1 << 29;

/** Reads as much of a value as needs no frame. `Reader.run` goes on from there. */
export function readRoot(reader: Reader, value: unknown, name: Name, depth: number): void {
  reader.base = depth;
  reader.limitRecursion(depth);
  const holder = reader.format.replacer && { [name]: value };
  readValue(reader, holder, name, value, reader.batch.keys.unlisted, depth);
}

/** Reads a root or a source's item, at the batch's own position. */
function readValue(
  reader: Reader,
  holder: unknown,
  name: Name,
  value: unknown,
  key: Key,
  depth: number,
): void {
  const { batch, format } = reader;
  const at = batch.size;
  if (format.replacer || reader.isMember(name, depth))
    new Place(reader, name, key, depth).read(holder, value);
  else
    moveTo(reader, batch.putScalar(at, 0, value) || readOther(reader, value, name, key, at, depth));
}

function readSlowly(place: Place, at: number, holder: unknown, value: unknown): number {
  place.reader.batch.moveTo(at);
  place.read(holder, value);
  return positionOf(place);
}

/** Reads what `putScalar` has refused. `key` is a member's own, or that of an item's array. */
function readOther(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  at: number,
  depth: number,
): number {
  const { batch } = reader;
  const head = typeof name === "number" ? 0 : key.head;
  const end = value === undefined && head ? at : batch.putCopied(at, head, value);
  if (end) return end;
  // What a replacer returns is spared its `toJSON`.
  if (reader.format.replacer) return convert(new Place(reader, name, key, depth), at, value);
  let toJson, source;
  reader.trail.note(name, depth);
  if (typeof value !== "object") {
    toJson = toJsonOf(value);
    if (typeof value === "bigint" && toJson === undefined && fits64Bits(value))
      return batch.putBigInt(at, head, value);
  } else if (Array.isArray(value)) {
    // Arrays have a look-up of their own, which the engine can then predict.
    toJson = (value as { toJSON?: unknown }).toJSON;
    if (toJson === undefined)
      return readArray(reader, value, lengthOf(value), key, head, at, depth);
  } else {
    const record = value as Members;
    toJson = record.toJSON;
    if (toJson === undefined && isOrdinary(record) && !isAwaited(reader, record)) {
      if (reader.format.iterables) source = iterableSourceOf(record, reader.canWait);
      if (!source) return readRecord(reader, record, key, head, at, depth);
    }
    const time = reader.timeOf(record, toJson);
    if (time !== undefined) return batch.putDouble(at, head | Token.Date, time);
  }
  return convert(new Place(reader, name, key, depth), at, value, toJson, source);
}

function convert(
  place: Place,
  at: number,
  value: unknown,
  toJson?: unknown,
  source?: Source,
): number {
  place.reader.batch.moveTo(at);
  place.convert(value, toJson, source);
  return positionOf(place);
}

/** Whether an object needs the slow path for a reason that no iterator will show. */
function isAwaited({ canWait, format }: Reader, value: object): boolean {
  return canWait && format.iterables && (isThenable(value) || value instanceof ReadableStream);
}

export function readArray(
  reader: Reader,
  items: ArrayLike<unknown>,
  length: number,
  key: Key,
  head: number,
  at: number,
  depth: number,
): number {
  const { batch } = reader;
  at = batch.put(at, head | Token.OpenArray);
  if (!length && depth < reader.deepest) return batch.put(at, Token.CloseArray);
  reader.enter(items, depth);
  return readItems(reader, items, length, 0, key, at, depth);
}

function readItems(
  reader: Reader,
  items: ArrayLike<unknown>,
  length: number,
  index: number,
  key: Key,
  at: number,
  depth: number,
): number {
  const { batch } = reader;
  const { replacer } = reader.format;
  if (depth < reader.deepest) {
    for (; index < length && at <= batch.limit; index++) {
      batch.moveTo(at); // after a failure, the items so far may still go out as lines
      const item = items[index];
      at = replacer
        ? readSlowly(new Place(reader, index, key, depth + 1), at, items, item)
        : batch.putScalar(at, 0, item) || readOther(reader, item, index, key, at, depth + 1);
    }
    if (at <= batch.limit) return batch.put(at, Token.CloseArray);
  }
  return pause(reader, arrayFrame(reader, items, length, index, key), at, depth);
}

function arrayFrame(
  { job }: Reader,
  items: ArrayLike<unknown>,
  length: number,
  index: number,
  key: Key,
): Frame {
  const pauses = job.pace?.pauses;
  return resuming((reader, at, depth) => {
    // The items that are gone would be written as nulls, which the array never held.
    const mayHaveChanged = job.pace?.pauses !== pauses && index < length && Array.isArray(items);
    if (mayHaveChanged && lengthOf(items) < length)
      throw reader.error(
        "DOCUMENT_CHANGED",
        "An array lost items while its emit was paused",
        depth,
      );
    return readItems(reader, items, length, index, key, at, depth);
  });
}

export function readRecord(
  reader: Reader,
  record: Members,
  parent: Key,
  head: number,
  at: number,
  depth: number,
): number {
  const { batch, format } = reader;
  reader.enter(record, depth);
  let names = format.keyList ? [...format.keyList] : Object.keys(record);
  // Where web streams are not iterable, one that no emit can wait for looks like an empty record.
  if (!names.length && format.iterables && webSourceOf(record))
    throw reader.error("WRONG_TYPE", MUST_WAIT, depth);
  if (format.sortKeys) names = sortedNames(names, parent, batch.keys);
  return readMembers(
    reader,
    record,
    names,
    0,
    parent.inside,
    batch.put(at, head | Token.OpenObject),
    depth,
  );
}

/** The one loop over a record. `key` is that of the member before `index`, and predicts the next. */
function readMembers(
  reader: Reader,
  record: Members,
  names: string[],
  index: number,
  key: Key,
  at: number,
  depth: number,
): number {
  const { batch } = reader;
  const { replacer } = reader.format;
  if (depth < reader.deepest) {
    for (; index < names.length && at <= batch.limit; index++) {
      const name = names[index]!;
      const given = record[name];
      key = key.next.text === name ? key.next : batch.keys.after(key, name);
      if (key.head && !(replacer && mayHaveToJson(given))) {
        const value = replacer ? replacer.call(record, name, given) : given;
        at =
          batch.putScalar(at, key.head, value) ||
          readOther(reader, value, name, key, at, depth + 1);
      } else {
        at = readSlowly(new Place(reader, name, key, depth + 1), at, record, given);
      }
    }
    if (at <= batch.limit) return batch.put(at, Token.CloseObject);
  }
  return pause(reader, recordFrame(record, names, index, key), at, depth);
}

/** It stands apart, since a closure makes its whole function allocate. */
function recordFrame(record: Members, names: string[], index: number, key: Key): Frame {
  return resuming((reader, at, depth) => readMembers(reader, record, names, index, key, at, depth));
}

function resuming(loop: (reader: Reader, at: number, depth: number) => number): Frame {
  return {
    step(reader, depth): void {
      reader.pop();
      moveTo(reader, loop(reader, reader.batch.size, depth));
    },
  };
}

function pause(reader: Reader, frame: Frame, at: number, depth: number): number {
  moveTo(reader, at);
  reader.push(frame, depth);
  return PAUSED;
}

/** Takes a position back from the recursion. */
export function moveTo(reader: Reader, at: number): void {
  if (at !== PAUSED) reader.batch.moveTo(at);
}

/** Gives the recursion its position, after the slow path has read a value. */
function positionOf({ reader, depth }: Place): number {
  return reader.top > depth ? PAUSED : reader.batch.size;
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
