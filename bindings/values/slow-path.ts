// The slow path, which takes any value as JSON.stringify would. It applies `toJSON` and the
// replacer, resolves deferred values and promises, and then dispatches on the value's type.

import { Flag, Token } from "../../assembly/abi.js";
import { fits64Bits } from "../checks.js";
import type { ErrorCode, JemiError } from "../errors.js";
import {
  type Name,
  isMap,
  isOmitted,
  isRawJson,
  toJsonOf,
  toLength,
  unbox,
} from "../reader/json-rules.js";
import type { Reader, Position } from "../reader/reader.js";
import {
  DETACHED,
  type TypedArray,
  isBinary,
  isTypedArray,
  typedArrayClass,
} from "../reader/typed-arrays.js";
import { ArraySource } from "../sources/array.js";
import {
  checkReadable,
  isLate,
  isPending,
  openSource,
  resolve,
  sourceOf,
} from "../sources/open.js";
import { awaitValue } from "../sources/source-frame.js";
import type { Source } from "../sources/source.js";
import { Wrapper, type Write } from "../sources/wrapper.js";
import type { Key } from "../wasm/keys.js";
import { NodeBase, isList } from "../wasm/node-base.js";
import { NON_FINITE } from "../wasm/statuses.js";
import { addAtOnce } from "./at-once.js";
import { openBase64 } from "./base64.js";
import {
  type Members,
  openItems,
  openPairs,
  openTypedArray,
  readArray,
  readRecord,
} from "./containers.js";
import { ItemHolder } from "./holder.js";
import { refuseIfAmbiguous, refuseSocketInField } from "./iterables.js";
import { textParts, writeParts } from "./parts.js";
import { valueOfRaw } from "./raw-values.js";
import { callReplacer, isOpenRaw } from "./raw.js";
import { sortedPairs } from "./sorted.js";

/** The types that the fast path, `addScalar`, rejects. */
const enum Type {
  BigInt,
  Array,
  Record,
  String,
  NonFinite,
  Node,
  Wrapper,
  TypedArray,
  Map,
  Iterable,
  RawJson,
}

/** Classifies a value that is unboxed and not omitted. `source` is its iterator, if it has one. */
function typeOf(value: unknown, source: Source | undefined): Type {
  if (typeof value === "bigint") return Type.BigInt;
  if (typeof value === "string") return Type.String;
  if (typeof value !== "object" || !value) return Type.NonFinite;
  if (Array.isArray(value)) return Type.Array;
  if (value instanceof NodeBase) return Type.Node;
  if (value instanceof Wrapper) return Type.Wrapper;
  if (!source) return isRawJson(value) ? Type.RawJson : Type.Record;
  if (isTypedArray(value)) return Type.TypedArray;
  return isMap(value) ? Type.Map : Type.Iterable;
}

const putDate: Write = ({ reader, head }, time) =>
  reader.tokens.addDouble(head | Token.Date, time as number);

/** Reads one value, of any type, at one position. */
export class SlowPath implements Position {
  head = 0;
  hops = 0;

  constructor(
    readonly reader: Reader,
    readonly name: Name,
    readonly key: Key,
    readonly depth: number,
  ) {
    reader.trail.note(name, depth);
  }

  get canWait(): boolean {
    return this.reader.canWait;
  }

  get signal(): AbortSignal | undefined {
    return this.reader.job.signal;
  }

  /**
   * Reads a value from the start. Only a replacer needs the `holder`, which may be an `ItemHolder`.
   * With `isFloat32`, a number that it leaves alone keeps its short digits.
   */
  read(holder: unknown, value: unknown, isFloat32 = false): void {
    if (this.reader.format.replacer) this.#replace(holder, value, isFloat32);
    else this.convert(value, toJsonOf(value));
  }

  /** Reads a value whose `toJSON`, and perhaps whose iterator, the caller has looked up already. */
  convert(value: unknown, toJson: unknown, source?: Source): void {
    const time = this.reader.timeOf(value, toJson);
    this.#write(
      time === undefined ? this.#applyToJson(value, toJson) : new Wrapper(time, putDate),
      source,
    );
  }

  /** Whether an object leaves out a member that has this value. */
  protected isLeftOut(value: unknown): boolean {
    return isOmitted(value);
  }

  #replace(holder: unknown, given: unknown, isFloat32: boolean): void {
    const { reader } = this;
    // Where a promise cannot be awaited, the replacer may still take it out.
    if (this.#isPending(given, reader.canWait))
      return resolve(given, this, (got) => this.#replace(holder, got, false));
    const holderClass = typeof this.name === "number" && typedArrayClass(holder);
    if (given === undefined && holderClass)
      throw reader.error("WRONG_TYPE", DETACHED, this.depth - 1);
    const json = this.#openIfRaw(this.#applyToJson(given, toJsonOf(given)));
    const key = String(this.name);
    const value =
      holder instanceof ItemHolder
        ? holder.replace(reader.format, key, given, json)
        : callReplacer(reader.format, holder, key, json);
    isFloat32 ||= holderClass === "Float32Array";
    if (isFloat32 && value === given && Number.isFinite(value)) {
      reader.tokens.addDouble(Token.Float32, value as number);
    } else {
      this.#write(value, undefined);
    }
  }

  /** Applies `toJSON`, except that of a node or a wrapper, which is meant for other serializers. */
  #applyToJson(value: unknown, toJson: unknown): unknown {
    if (typeof toJson !== "function" || value instanceof NodeBase || value instanceof Wrapper)
      return value;
    if (this.reader.format.base64 && isBinary(value)) return value;
    return Reflect.apply(toJson, value, [String(this.name)]);
  }

  #openIfRaw(value: unknown): unknown {
    return isOpenRaw(value, this.reader.format) ? valueOfRaw(this, value) : value;
  }

  /**
   * Whether a value is deferred or, with `awaits`, a promise. A promise that comes from a deferred
   * value counts even with `iterables: false`.
   */
  #isPending(value: unknown, awaits: boolean): boolean {
    const { canWait, format, job } = this.reader;
    if (job.putDeferred && (canWait || value instanceof Wrapper)) return false;
    return isPending(value, awaits && (format.iterables || this.hops > 0));
  }

  /** Writes a value whose `toJSON` has been applied, with its key if it is a member. */
  #write(value: unknown, source: Source | undefined): void {
    if (this.#isPending(value, true))
      return resolve(value, this, (got) => this.convert(got, toJsonOf(got)));
    const { reader, name } = this;
    if (!reader.isMember(name, this.depth)) {
      reader.isOmitted ||= !this.depth && isOmitted(value);
      return this.#put(isOmitted(value) ? null : value, source);
    }
    if (this.isLeftOut(value)) return;
    this.head = this.key.head;
    if (this.head || reader.tokens.addText(Token.Key, name)) return this.#put(value, source);
    const parts = textParts(this, Token.Key, name);
    writeParts(reader, this.depth, parts, () => this.#put(value, source));
  }

  #put(value: unknown, source: Source | undefined): void {
    const { reader, key, head, depth } = this;
    const { job, canWait, format, tokens } = reader;
    if (job.putDeferred && isLate(value, canWait && (format.iterables || value instanceof Wrapper)))
      return job.putDeferred(value, head);
    if (format.base64 && isBinary(value)) {
      if (!addAtOnce(reader, value, false, head, depth)) openBase64(this, new ArraySource([value]));
      return;
    }
    value = this.#openIfRaw(value);
    const isKnown = Array.isArray(value) || value instanceof NodeBase || value instanceof Wrapper;
    if (typeof value === "object" && value && !isKnown) {
      value = unbox(value as object);
      if (format.iterables) source ??= sourceOf(value, canWait);
    }
    if (tokens.addScalar(head, value) || addAtOnce(reader, value, !!source, head, depth)) return;
    switch (typeOf(value, source)) {
      case Type.BigInt:
        if (fits64Bits(value as bigint)) return tokens.addBigInt(head, value as bigint);
        // The module holds no more than 64 bits, so these are the only digits that JavaScript
        // formats.
        return this.#putText(Token.Digits, `${value as bigint}`);
      case Type.Array:
        return readArray(reader, value as [], toLength((value as []).length), key, head, depth);
      case Type.Record:
        return readRecord(reader, value as Members, key, head, depth);
      case Type.String:
        return this.#putText(Token.String, value as string);
      case Type.NonFinite:
        if (format.flags & Flag.Finite) throw this.error("OUT_OF_RANGE", NON_FINITE);
        return tokens.addDouble(head | Token.Float, value as number);
      case Type.Node:
        return this.#putNode(value as NodeBase);
      case Type.Wrapper:
        return this.#putWrapper(value as Wrapper);
      case Type.TypedArray:
        return openTypedArray(this, value as TypedArray);
      case Type.Map:
        return openPairs(
          this,
          format.sortKeys ? sortedPairs(source!) : checkReadable(source!, this),
        );
      case Type.Iterable:
        if (!this.hops && reader.isMember(this.name, depth))
          refuseSocketInField(this, value as object);
        refuseIfAmbiguous(this, checkReadable(source!, this));
        return openItems(this, source!);
      case Type.RawJson:
        return this.#putText(Token.Raw, (value as { rawJSON: string }).rawJSON);
    }
  }

  #putText(type: Token, text: string): void {
    const { reader, head, depth } = this;
    if (reader.tokens.addText(head | type, text)) return;
    writeParts(
      reader,
      depth,
      textParts(this, head | type, text, type === Token.Raw ? String : undefined),
    );
  }

  #putNode(node: NodeBase): void {
    if (isList(node) && typeof this.name !== "number") {
      throw this.error("WRONG_TYPE", "A list is no single value: put it in an array");
    }
    this.reader.putNode(node, this.head, this.depth);
  }

  #putWrapper(wrapper: Wrapper): void {
    if (wrapper.write) wrapper.write(this, wrapper.content);
    else openSource(wrapper, this, (source) => this.#putSource(source));
  }

  #putSource(source: Source): void {
    if (source instanceof ArraySource && isTypedArray(source.value))
      openTypedArray(this, source.value);
    else openItems(this, source);
  }

  wait(promise: unknown, use: (value: unknown) => void): void {
    awaitValue(this.reader, this.depth, promise, use);
  }

  error(code: ErrorCode, message: string): JemiError {
    return this.reader.error(code, message, this.depth);
  }
}
