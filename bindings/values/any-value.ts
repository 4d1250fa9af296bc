// The slow path, which takes any value as JSON.stringify would: it applies `toJSON` and the
// replacer, gets what is deferred or promised, names the value's type, and hands it on by that.

import { Flag, Kind, Token } from "../../assembly/abi.js";
import { fits64Bits } from "../checks.js";
import { JemiError, describe } from "../errors.js";
import { refOf } from "../wasm/core.js";
import type { Key } from "../wasm/keys.js";
import { NodeBase } from "../wasm/node-ref.js";
import { MUST_WAIT, NON_FINITE } from "../wasm/statuses.js";
import {
  type Name,
  isMap,
  isOmitted,
  isRawJson,
  isThenable,
  toJsonOf,
  unbox,
} from "./json-rules.js";
import { TextFrame, TypedArrayFrame } from "./pieces.js";
import { ArrayFrame, type Members, openArray, openRecord, readChild } from "./plain.js";
import type { Reader } from "./reader.js";
import { type Source, Wrapper, isDeferred, iterableSourceOf, sourceOf } from "./source.js";
import { ItemsFrame, PairsFrame, PromiseFrame, type SourceFrame } from "./streamed.js";
import {
  DETACHED,
  type TypedArray,
  countOf,
  isTypedArray,
  typedArrayClass,
} from "./typed-arrays.js";

/** How many promises and deferred values may lead to one another. */
const MOST_HOPS = 64;

const enum Type {
  String,
  Number,
  BigInt,
  NullOrBool,
  Array,
  Node,
  Wrapper,
  TypedArray,
  Map,
  Iterable,
  RawJson,
  Record,
}

/** For a value that is unboxed, and that JSON has text for. `source` is its iterator, if it has one. */
function typeOf(value: unknown, source: Source | undefined): Type {
  if (typeof value === "string") return Type.String;
  if (typeof value === "number") return Type.Number;
  if (typeof value === "bigint") return Type.BigInt;
  if (typeof value !== "object" || !value) return Type.NullOrBool;
  if (Array.isArray(value)) return Type.Array;
  if (value instanceof NodeBase) return Type.Node;
  if (value instanceof Wrapper) return Type.Wrapper;
  if (!source) return isRawJson(value) ? Type.RawJson : Type.Record;
  if (isTypedArray(value)) return Type.TypedArray;
  return isMap(value) ? Type.Map : Type.Iterable;
}

/** Reads a member or item that a frame has got, or the root. Only a replacer needs its `holder`. */
export function readValue(
  reader: Reader,
  holder: unknown,
  name: Name,
  value: unknown,
  key: Key,
  depth: number,
): void {
  if (reader.format.replacer) replace(reader, holder, name, value, key, depth, 0);
  else readChild(reader, value, name, key, depth);
}

/** Reads a value whose `toJSON` has been looked up, and perhaps its source. */
export function convert(
  reader: Reader,
  value: unknown,
  toJson: unknown,
  name: Name,
  key: Key,
  depth: number,
  source?: Source,
): void {
  write(reader, applyToJson(value, toJson, name), name, key, depth, 0, source);
}

/** A node's own `toJSON` is for other serializers. */
function applyToJson(value: unknown, toJson: unknown, name: Name): unknown {
  if (typeof toJson !== "function" || value instanceof NodeBase) return value;
  return Reflect.apply(toJson, value, [String(name)]);
}

function replace(
  reader: Reader,
  holder: unknown,
  name: Name,
  given: unknown,
  key: Key,
  depth: number,
  hops: number,
): void {
  if (isPending(reader, given)) {
    return resolve(reader, given, depth, hops, (got) => {
      replace(reader, holder, name, got, key, depth, hops + 1);
    });
  }
  if (given === undefined && isTypedArray(holder))
    return reader.fail("WRONG_TYPE", DETACHED, depth - 1);
  const json = applyToJson(given, toJsonOf(given), name);
  const value = reader.format.replacer!.call(holder, String(name), json);
  if (value === given && Number.isFinite(value) && typedArrayClass(holder) === "Float32Array") {
    reader.batch.addDouble(Token.Float32, value as number);
  } else {
    write(reader, value, name, key, depth, hops);
  }
}

/** Whether a value stands for another that has yet to be got. */
function isPending(reader: Reader, value: unknown): boolean {
  if (typeof value !== "object" || !value) return false;
  if (isDeferred(value)) return !reader.job.putDeferred;
  return reader.canWait && isThenable(value) && !iterableSourceOf(value, true);
}

function resolve(
  reader: Reader,
  pending: unknown,
  depth: number,
  hops: number,
  use: (value: unknown) => void,
): void {
  if (hops === MOST_HOPS) {
    reader.fail("CYCLE", "A deferred value leads only to more of them", depth);
  } else if (isDeferred(pending)) {
    use((pending.source as (signal: AbortSignal) => unknown).call(undefined, reader.job.signal!));
  } else {
    reader.push(new PromiseFrame(pending as PromiseLike<unknown>, use), depth);
  }
}

/** Writes a value whose `toJSON` has been applied, with its key if it is a member. */
function write(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  depth: number,
  hops: number,
  source?: Source,
): void {
  if (isPending(reader, value)) {
    return resolve(reader, value, depth, hops, (got) => {
      write(reader, applyToJson(got, toJsonOf(got), name), name, key, depth, hops + 1);
    });
  }
  const isMember = reader.isMember(name, depth);
  if (isOmitted(value)) {
    if (isMember) return;
    reader.isOmitted ||= !depth;
    value = null;
  }
  if (isMember && !key.head) {
    const text = name as string;
    if (!reader.batch.fits(text)) {
      const after = (): void => put(reader, value, name, key, 0, depth, source);
      return reader.push(new TextFrame(Token.Key, text, after), depth);
    }
    reader.batch.addText(Token.Key, text);
  }
  put(reader, value, name, key, isMember ? key.head : 0, depth, source);
}

/** `head` names the key in the value's first token, or is 0. */
function put(
  reader: Reader,
  value: unknown,
  name: Name,
  key: Key,
  head: number,
  depth: number,
  source?: Source,
): void {
  if (typeof value === "object" && value && !Array.isArray(value) && !(value instanceof NodeBase)) {
    value = unbox(value);
    source ??= sourceOf(value, reader.canWait);
  }
  switch (typeOf(value, source)) {
    case Type.String:
      if (!reader.batch.addScalar(head, value))
        putText(reader, value as string, head | Token.String, depth);
      return;
    case Type.Number:
      return putNumber(reader, value as number, head, depth);
    case Type.BigInt:
      return putBigInt(reader, value as bigint, head, depth);
    case Type.NullOrBool:
      return void reader.batch.addScalar(head, value);
    case Type.Array:
      return openArray(reader, value as unknown[], key, head, depth);
    case Type.Node:
      return putNode(reader, value as NodeBase, name, head, depth);
    case Type.Wrapper:
      return openWrapper(reader, value as Wrapper, (value as Wrapper).source, key, head, depth, 0);
    case Type.TypedArray:
      return openTypedArray(reader, value as TypedArray, key, head, depth);
    case Type.Map:
      return openSource(reader, new PairsFrame(source!), head, depth);
    case Type.Iterable:
      return openSource(reader, new ItemsFrame(source!, key), head, depth);
    case Type.RawJson:
      return putText(reader, (value as { rawJSON: string }).rawJSON, head | Token.Raw, depth);
    case Type.Record:
      return openRecord(reader, value as Members, key, head, depth);
  }
}

function putText(reader: Reader, text: string, head: number, depth: number): void {
  if (reader.batch.fits(text)) reader.batch.addText(head, text);
  else reader.push(new TextFrame(head, text), depth);
}

function putNumber(reader: Reader, value: number, head: number, depth: number): void {
  if (reader.batch.addScalar(head, value)) return;
  if (reader.format.flags & Flag.Finite) reader.fail("OUT_OF_RANGE", NON_FINITE, depth);
  else reader.batch.addDouble(head | Token.Float, value);
}

function putBigInt(reader: Reader, value: bigint, head: number, depth: number): void {
  // The module cannot hold more than 64 bits, so these are the only digits that it does not make.
  if (!fits64Bits(value)) return putText(reader, `${value}`, head | Token.Digits, depth);
  const { batch } = reader;
  batch.bigints[batch.addNumbers(head | (value < 0n ? Token.Signed : Token.Unsigned), 1)] = value;
}

export function putNode(
  reader: Reader,
  node: NodeBase,
  name: Name,
  head: number,
  depth: number,
): void {
  const ref = refOf(node);
  if (ref.type === Kind.List && typeof name !== "number") {
    return reader.fail("WRONG_TYPE", "A list is no single value: put it in an array", depth);
  }
  try {
    reader.job.putNode(ref, head, depth);
  } catch (error) {
    if (!(error instanceof JemiError)) throw error;
    reader.fail(error.code, error.message, depth);
  }
}

function openTypedArray(
  reader: Reader,
  items: TypedArray,
  key: Key,
  head: number,
  depth: number,
): void {
  const count = reader.format.replacer ? countOf(items) : 0;
  const frame = count ? new ArrayFrame(reader, items, count, -1, key) : new TypedArrayFrame(items);
  reader.open(items, frame, head | Token.OpenArray, depth);
}

/** `given` is the wrapper's source, or what that has led to. */
function openWrapper(
  reader: Reader,
  wrapper: Wrapper,
  given: unknown,
  key: Key,
  head: number,
  depth: number,
  hops: number,
): void {
  const { job } = reader;
  if (job.putDeferred && (isDeferred(wrapper) || isDeferred(given)))
    return job.putDeferred(wrapper, head);
  if (isPending(reader, given)) {
    return resolve(reader, given, depth, hops, (got) => {
      openWrapper(reader, wrapper, got, key, head, depth, hops + 1);
    });
  }
  const source = given instanceof Wrapper ? undefined : sourceOf(given, reader.canWait);
  if (!source) {
    const advice =
      typeof given === "object" && given && isThenable(given) ? ": only stream() awaits" : "";
    return reader.fail(
      "WRONG_TYPE",
      `Expected an iterable, but got ${describe(given)}${advice}`,
      depth,
    );
  }
  openSource(reader, wrapper.makeFrame!(source, key), head, depth);
}

function openSource(reader: Reader, frame: SourceFrame, head: number, depth: number): void {
  if (frame.source.isAsync && !reader.canWait) return reader.fail("WRONG_TYPE", MUST_WAIT, depth);
  reader.hasSources = true;
  if (reader.job.pace) frame.enter(reader.job.pace);
  reader.open(frame.container, frame, head | frame.opening, depth);
}
