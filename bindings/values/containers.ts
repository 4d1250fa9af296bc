// The loops over a container's children. Records and arrays are read by recursion. A loop that must
// stop leaves a frame, which resumes it. Any child that is not plain data goes to slow-path.ts.

import { Token } from "../../assembly/abi.js";
import { fits64Bits } from "../checks.js";
import { describe } from "../errors.js";
import {
  type Name,
  isKey,
  isOrdinary,
  isThenable,
  mayHaveToJson,
  toJsonOf,
  toLength,
} from "../reader/json-rules.js";
import type { Reader, Position } from "../reader/reader.js";
import { type TypedArray, countOf, isBinary } from "../reader/typed-arrays.js";
import { CUT_SHORT, readFloat32 } from "../sources/array.js";
import { iterableSourceOf, webSourceOf } from "../sources/iterator.js";
import { readSource } from "../sources/source-frame.js";
import type { ReadItem, Source } from "../sources/source.js";
import { Wrapper } from "../sources/wrapper.js";
import type { Key } from "../wasm/keys.js";
import { MUST_WAIT } from "../wasm/statuses.js";
import { addAtOnce } from "./at-once.js";
import { type ItemHolder, holderOf } from "./holder.js";
import { keysOf } from "./key-order.js";
import { numberParts, writeParts } from "./parts.js";
import { callReplacer } from "./raw.js";
import { SlowPath } from "./slow-path.js";
import { sortedNames } from "./sorted.js";

export type Members = Record<string, unknown>;
type Items = ArrayLike<unknown>;

/** Starts to read a root value. If the reading has to stop, `Reader.run` continues it. */
export function readRoot(reader: Reader, value: unknown, name: Name, depth: number): void {
  reader.base = depth;
  reader.limitRecursion(depth);
  const holder = reader.format.replacer && { [name]: value };
  readChild(reader, holder, name, value, reader.tokens.keys.unlisted, depth);
}

/**
 * Reads one child. Only a replacer needs its `holder`. `key` is the member's key or, for an item,
 * its array's.
 */
export function readChild(
  reader: Reader,
  holder: unknown,
  name: Name,
  value: unknown,
  key: Key,
  depth: number,
): void {
  if (reader.format.replacer || reader.isMember(name, depth))
    new SlowPath(reader, name, key, depth).read(holder, value);
  else if (!reader.tokens.addScalar(0, value)) readOther(reader, value, name, key, depth);
}

/**
 * The fast path for values that `addScalar` rejects. It must give the same tokens as `SlowPath`. It
 * is small enough to inline, and looks up `toJSON` on arrays alone, so that the engine's inline
 * cache stays fast.
 */
export function readOther(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  depth: number,
): void {
  const head = typeof name === "number" ? 0 : key.head;
  reader.trail.note(name, depth);
  if (!Array.isArray(value) || reader.format.replacer)
    return readNonArray(reader, value, name, key, head, depth);
  const { toJSON } = value as { toJSON?: unknown };
  if (toJSON === undefined) readArray(reader, value, toLength(value.length), key, head, depth);
  else new SlowPath(reader, name, key, depth).convert(value, toJSON);
}

function readNonArray(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  head: number,
  depth: number,
): void {
  const { tokens, format } = reader;
  let toJson, source;
  if (value === undefined && head) return;
  if (typeof value === "string" && tokens.addText(head | Token.String, value)) return;
  // `toJSON` is not applied to a replacer's result, or to bytes that become base64.
  if (format.replacer || (format.base64 && isBinary(value))) {
    if (addAtOnce(reader, value, false, head, depth)) return;
  } else if (typeof value !== "object") {
    toJson = toJsonOf(value);
    if (typeof value === "bigint" && toJson === undefined && fits64Bits(value))
      return tokens.addBigInt(head, value);
  } else {
    const record = value as Members;
    toJson = record.toJSON;
    if (toJson === undefined && isOrdinary(record) && !isPromiseOrWebStream(reader, record)) {
      if (format.iterables) source = iterableSourceOf(record, reader.canWait);
      if (!source) return readRecord(reader, record, key, head, depth);
    }
    const time = reader.timeOf(record, toJson);
    if (time !== undefined) return tokens.addDouble(head | Token.Date, time);
    const needsNoToJson = source !== undefined || record instanceof Wrapper;
    if (needsNoToJson && addAtOnce(reader, record, true, head, depth)) return;
  }
  new SlowPath(reader, name, key, depth).convert(value, toJson, source);
}

/** Whether an object must be awaited although it may have no iterator. */
function isPromiseOrWebStream({ canWait, format }: Reader, value: object): boolean {
  if (!format.iterables) return false;
  if (isThenable(value)) return true;
  return canWait && globalThis.ReadableStream && value instanceof ReadableStream;
}

export function readArray(
  reader: Reader,
  items: Items,
  length: number,
  key: Key,
  head: number,
  depth: number,
): void {
  reader.tokens.add(head | Token.OpenArray);
  if (!length && depth < reader.recursionLimit) return reader.tokens.add(Token.CloseArray);
  reader.enter(items, depth);
  readItems(reader, items, length, 0, key, depth);
}

function readItems(
  reader: Reader,
  items: Items,
  length: number,
  index: number,
  key: Key,
  depth: number,
): void {
  const { tokens } = reader;
  const { replacer } = reader.format;
  for (; reader.mayContinue(depth); index++) {
    if (index >= length) return tokens.add(Token.CloseArray);
    const item = items[index];
    if (replacer) readChild(reader, items, index, item, key, depth + 1);
    else if (!tokens.addScalar(0, item)) readOther(reader, item, index, key, depth + 1);
  }
  pauseItems(reader, items, length, index, key, depth);
}

/**
 * Leaves a frame that resumes `readItems`. It is a separate function, so that `readItems` allocates
 * no closure.
 */
function pauseItems(
  reader: Reader,
  items: Items,
  length: number,
  index: number,
  key: Key,
  depth: number,
): void {
  const pauses = reader.job.pace?.pauses;
  reader.resumeLater(depth, () => {
    // Items that were removed during a pause would be written as nulls, which the array never held.
    const hasPaused = reader.job.pace?.pauses !== pauses;
    if (hasPaused && index < length && Array.isArray(items) && toLength(items.length) < length)
      throw reader.error("DOCUMENT_CHANGED", CUT_SHORT, depth);
    readItems(reader, items, length, index, key, depth);
  });
}

export function readRecord(
  reader: Reader,
  record: Members,
  parent: Key,
  head: number,
  depth: number,
): void {
  const { tokens, format } = reader;
  reader.enter(record, depth);
  let names = format.keyList ? [...format.keyList] : keysOf(record);
  // On a host whose web streams are not iterable, a stream would otherwise be written as `{}`.
  if (!names.length && format.iterables && webSourceOf(record))
    throw reader.error("WRONG_TYPE", MUST_WAIT, depth);
  if (format.sortKeys) names = sortedNames(names, parent, tokens.keys);
  tokens.add(head | Token.OpenObject);
  readMembers(reader, record, names, 0, parent.beforeMembers, depth);
}

/**
 * Reads a record's members from `index` on. `key` is the previous member's, and predicts the next
 * key.
 */
function readMembers(
  reader: Reader,
  record: Members,
  names: string[],
  index: number,
  key: Key,
  depth: number,
): void {
  const { tokens } = reader;
  const { replacer } = reader.format;
  for (; reader.mayContinue(depth); index++) {
    if (index >= names.length) return tokens.add(Token.CloseObject);
    const name = names[index]!;
    const given = record[name];
    key = key.next.text === name ? key.next : tokens.keys.after(key, name);
    if (key.head && !(replacer && mayHaveToJson(given))) {
      const value = replacer ? callReplacer(reader.format, record, name, given) : given;
      if (!tokens.addScalar(key.head, value)) readOther(reader, value, name, key, depth + 1);
    } else {
      readChild(reader, record, name, given, key, depth + 1);
    }
  }
  reader.resumeLater(depth, readMembers.bind(null, reader, record, names, index, key, depth));
}

export function openItems(position: Position, source: Source): void {
  const { reader, key, depth } = position;
  const holder = holderOf(reader, source);
  readSource(position, source, {
    count: 0,
    opening: Token.OpenArray,
    takesTokens: true,
    take: (item, index, read) => readSourceItem(reader, holder, index, item, read, key, depth + 1),
    finish: () => reader.tokens.add(Token.CloseArray),
  });
}

/** `readChild` for the item that a source has just given. There is a `holder` only for a replacer. */
export function readSourceItem(
  reader: Reader,
  holder: ItemHolder | undefined,
  index: number,
  item: unknown,
  read: ReadItem | undefined,
  key: Key,
  depth: number,
): void {
  if (holder) new SlowPath(reader, index, key, depth).read(holder, item, read === readFloat32);
  else if (read) read(reader, item, index, depth);
  else readChild(reader, undefined, index, item, key, depth);
}

/** Starts to read a Map, or the pairs of `asObject`, as an object. */
export function openPairs(position: Position, source: Source): void {
  const { reader, depth } = position;
  const holder = holderOf(reader, source);
  function take(pair: unknown, index: number): void {
    const key: unknown = Array.isArray(pair) ? pair[0] : undefined;
    if (!isKey(key)) {
      const message = Array.isArray(pair)
        ? `A key must be a string, number, bigint or boolean, but got ${describe(key)}`
        : `Expected [key, value], but got ${describe(pair)}`;
      reader.trail.note(index, depth + 1);
      throw reader.error("WRONG_TYPE", message, depth + 1);
    }
    const name = String(key);
    if (reader.format.keyList?.has(name) === false) return;
    readChild(reader, holder, name, (pair as unknown[])[1], reader.tokens.keys.unlisted, depth + 1);
  }
  const finish = (): void => reader.tokens.add(Token.CloseObject);
  readSource(position, source, { count: 0, opening: Token.OpenObject, take, finish });
}

/**
 * Starts to read a typed array: in blocks or, since a replacer must see each number, item by item.
 */
export function openTypedArray(position: Position, items: TypedArray): void {
  const { reader, key, head, depth } = position;
  const count = reader.format.replacer ? countOf(items) : 0;
  if (count) return readArray(reader, items, count, key, head, depth);
  reader.enter(items, depth);
  writeParts(reader, depth, numberParts(position, items));
}
