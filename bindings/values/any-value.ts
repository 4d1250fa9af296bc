// Reads any plain value as JSON.stringify would. It is the one way in, for emitting and
// for building. Here is the slow path, which decides what any value is; plain.ts has the fast one.

import { Kind, MAX_DEPTH, Token } from "../../assembly/abi.js";
import { fits64Bits } from "../checks.js";
import { JemiError, describe } from "../errors.js";
import { refOf } from "../wasm/core.js";
import type { Key } from "../wasm/keys.js";
import { NodeBase } from "../wasm/node-ref.js";
import { NON_FINITE, TOO_DEEP } from "../wasm/statuses.js";
import { TextFrame, TypedArrayFrame, openText } from "./pieces.js";
import {
  type Name,
  isMap,
  isOmitted,
  isRawJson,
  isThenable,
  lengthOf,
  toJsonOf,
  unbox,
} from "./json-rules.js";
import { type Frame, MUST_WAIT, Reading } from "./reader.js";
import { type Source, iterableSourceOf, sourceOf } from "./source.js";
import {
  EachFrame,
  ItemsFrame,
  PairsFrame,
  PromiseFrame,
  type SourceFrame,
  StringFrame,
} from "./streamed.js";
import { ArrayFrame, RecordFrame, readArray, readChild, readRecord } from "./plain.js";
import { DETACHED, countOf, isTypedArray, typedArrayClass } from "./typed-arrays.js";
import { Use, Wrapper, isDeferred } from "./wrappers.js";

/** How many promises and deferred values may lead to one another. */
const MOST_HOPS = 64;

export class Reader extends Reading {
  /** Whether JSON has no text for the whole value. It has then been written as null. */
  isOmitted = false;

  /** Reads a value until it ends, the batch is full, or something must be awaited. */
  start(value: unknown, name: Name): void {
    const place = this.batch.keys.unlisted;
    this.limitRecursion(0);
    if (this.job.rules.replacer) this.#replace({ [name]: value }, name, value, place, 0);
    else readChild(this, value, name, place, 0);
    this.run();
  }

  read(holder: object, name: Name, value: unknown, key: Key, depth: number): void {
    if (this.job.rules.replacer) this.#replace(holder, name, value, key, depth);
    else readChild(this, value, name, key, depth);
  }

  convert(
    value: unknown,
    toJson: unknown,
    name: Name,
    key: Key,
    depth: number,
    source?: Source,
  ): void {
    this.#write(applyToJson(value, toJson, name), name, key, depth, 0, source);
  }

  #replace(holder: object, name: Name, given: unknown, key: Key, depth: number, hops = 0): void {
    if (this.#isPending(given)) {
      const use = (value: unknown): void =>
        this.#replace(holder, name, value, key, depth, hops + 1);
      return this.#resolve(given, depth, hops, use);
    }
    if (given === undefined && isTypedArray(holder))
      return this.fail("WRONG_TYPE", DETACHED, depth - 1);
    const json = applyToJson(given, toJsonOf(given), name);
    const value = this.job.rules.replacer!.call(holder, String(name), json);
    if (value === given && Number.isFinite(value) && typedArrayClass(holder) === "Float32Array") {
      this.moveTo(this.batch.putDouble(this.batch.size, Token.Float32, value as number));
    } else {
      this.#write(value, name, key, depth, hops);
    }
  }

  /** Whether a value stands for another that has yet to be got. */
  #isPending(value: unknown): boolean {
    if (typeof value !== "object" || !value) return false;
    if (isDeferred(value)) return !this.job.putDeferred;
    return this.canWait && isThenable(value) && !iterableSourceOf(value, true);
  }

  #resolve(pending: unknown, depth: number, hops: number, use: (value: unknown) => void): void {
    if (hops === MOST_HOPS)
      this.fail("CYCLE", "A deferred value leads only to more of them", depth);
    else if (isDeferred(pending))
      use((pending.source as (signal: AbortSignal) => unknown).call(undefined, this.job.signal));
    else this.push(new PromiseFrame(pending as PromiseLike<unknown>, use), depth);
  }

  /** Writes a value whose `toJSON` has been applied, with its key if it is a member. */
  #write(value: unknown, name: Name, key: Key, depth: number, hops: number, source?: Source): void {
    if (this.#isPending(value)) {
      return this.#resolve(value, depth, hops, (got) => {
        this.#write(applyToJson(got, toJsonOf(got), name), name, key, depth, hops + 1);
      });
    }
    const isMember = depth > 0 && typeof name === "string";
    if (isOmitted(value)) {
      if (isMember) return;
      this.isOmitted ||= !depth;
      value = null;
    }
    if (isMember && !key.head) {
      const { batch } = this;
      if (!batch.fits(batch.size, name)) return this.#writeLongKey(value, name, key, depth, source);
      batch.size = batch.putText(batch.size, Token.Key, name);
    }
    this.#put(value, name, key, isMember ? key.head : 0, depth, source);
  }

  #writeLongKey(value: unknown, name: string, key: Key, depth: number, source?: Source): void {
    openText(this.batch, Token.Key, 0);
    const after = (): void => this.#put(value, name, key, 0, depth, source);
    this.push(new TextFrame(Token.Key, name, after), depth);
  }

  #put(value: unknown, name: Name, key: Key, head: number, depth: number, source?: Source): void {
    const { batch } = this;
    if (value instanceof NodeBase) return this.#putNode(value, name, head, depth);
    if (value instanceof Wrapper) return this.#putWrapper(value, value.source, key, head, depth, 0);
    if (typeof value === "object" && value && !Array.isArray(value)) value = unbox(value);

    const end = batch.putScalar(batch.size, head, value);
    if (end) {
      batch.size = end;
    } else if (typeof value === "string") {
      this.#putText(Token.String, value, head, depth);
    } else if (typeof value === "bigint") {
      this.#putBigInt(value, head, depth);
    } else if (typeof value === "number") {
      if (this.job.rules.refusesNonFinite) this.fail("OUT_OF_RANGE", NON_FINITE, depth);
      else batch.size = batch.putDouble(batch.size, head | Token.Float, value);
    } else if (Array.isArray(value)) {
      if (depth < this.deepest) this.moveTo(readArray(this, value, key, head, batch.size, depth));
      else
        this.#open(
          value,
          new ArrayFrame(value, lengthOf(value), -1, key),
          head | Token.OpenArray,
          depth,
        );
    } else {
      const object = value as object;
      this.#putObject(object, source ?? sourceOf(object, this.canWait), key, head, depth);
    }
  }

  #putObject(
    value: object,
    source: Source | undefined,
    key: Key,
    head: number,
    depth: number,
  ): void {
    const { batch } = this;
    const { replacer, keyList } = this.job.rules;
    if (source && isTypedArray(value)) {
      const count = replacer ? countOf(value) : 0;
      const frame = count ? new ArrayFrame(value, count, -1, key) : new TypedArrayFrame(value);
      this.#open(value, frame, head | Token.OpenArray, depth);
    } else if (source && isMap(value)) {
      this.#openSource(new PairsFrame(source), head | Token.OpenObject, depth);
    } else if (source) {
      this.#openSource(new ItemsFrame(source, key), head | Token.OpenArray, depth);
    } else if (isRawJson(value)) {
      this.#putText(Token.Raw, value.rawJSON, head, depth);
    } else if (depth < this.deepest) {
      this.moveTo(readRecord(this, value as Record<string, unknown>, key, head, batch.size, depth));
    } else {
      const names = keyList ? [...keyList] : Object.keys(value);
      const frame = new RecordFrame(value as Record<string, unknown>, names, undefined, key.inside);
      this.#open(value, frame, head | Token.OpenObject, depth);
    }
  }

  #putWrapper(
    wrapper: Wrapper,
    given: unknown,
    key: Key,
    head: number,
    depth: number,
    hops: number,
  ): void {
    const { job } = this;
    if (job.putDeferred && (wrapper.use === Use.Deferred || isDeferred(given))) {
      return job.putDeferred(wrapper, head);
    }
    if (this.#isPending(given)) {
      const use = (got: unknown): void =>
        this.#putWrapper(wrapper, got, key, head, depth, hops + 1);
      return this.#resolve(given, depth, hops, use);
    }
    const source = given instanceof Wrapper ? undefined : sourceOf(given, this.canWait);
    if (!source) {
      const advice =
        typeof given === "object" && given && isThenable(given) ? ": only stream() awaits" : "";
      this.fail("WRONG_TYPE", `Expected an iterable, but got ${describe(given)}${advice}`, depth);
    } else if (wrapper.use === Use.Each) {
      this.#openSource(new EachFrame(source, key, wrapper.fill!), head | Token.OpenArray, depth);
    } else if (wrapper.use === Use.Object) {
      this.#openSource(new PairsFrame(source), head | Token.OpenObject, depth);
    } else {
      this.#openSource(new StringFrame(source), head | Token.String | Token.More, depth);
    }
  }

  #putNode(node: NodeBase, name: Name, head: number, depth: number): void {
    const ref = refOf(node);
    if (ref.type === Kind.List && typeof name !== "number") {
      return this.fail("WRONG_TYPE", "A list is no single value: put it in an array", depth);
    }
    try {
      this.job.putNode(ref, head);
    } catch (error) {
      if (!(error instanceof JemiError)) throw error;
      this.fail(error.code, error.message, depth);
    }
  }

  #putBigInt(value: bigint, head: number, depth: number): void {
    // The module cannot hold more than 64 bits, so these are the only digits that it does not make.
    if (!fits64Bits(value)) return this.#putText(Token.Digits, `${value}`, head, depth);
    const { batch } = this;
    batch.bigints[(batch.size >> 3) + 1] = value;
    batch.size =
      batch.putSized(batch.size, head | (value < 0n ? Token.Signed : Token.Unsigned), 8) + 8;
  }

  #putText(type: Token, text: string, head: number, depth: number): void {
    const { batch } = this;
    if (batch.fits(batch.size, text)) {
      batch.size = batch.putText(batch.size, head | type, text);
    } else {
      openText(batch, type, head);
      this.push(new TextFrame(type, text), depth);
    }
  }

  #openSource(frame: SourceFrame, head: number, depth: number): void {
    const { source } = frame;
    if (source.isAsync && !this.canWait) {
      return this.fail("WRONG_TYPE", MUST_WAIT, depth);
    }
    this.job.hasSources = true;
    this.#open(source.value, frame, head, depth);
  }

  #open(container: object, frame: Frame, head: number, depth: number): void {
    if (!this.enter(container, depth)) return;
    if (depth >= MAX_DEPTH) return this.fail("TOO_DEEP", TOO_DEEP, depth);
    this.batch.size = this.batch.putSized(this.batch.size, head, 0);
    this.push(frame, depth);
  }
}

/** A node's own `toJSON` is for other serializers. */
function applyToJson(value: unknown, toJson: unknown, name: Name): unknown {
  if (typeof toJson !== "function" || value instanceof NodeBase) return value;
  return Reflect.apply(toJson, value, [String(name)]);
}
