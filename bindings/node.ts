// The one class behind every node type in types.ts.

import { Field, Kind, Status } from "../assembly/abi.js";
import { type Core, Ref } from "./core.js";
import { JemiError, checkBoolean, checkInteger, checkNumber, checkString } from "./errors.js";
import { byteLength, emit, emitInto, toBytes, toText } from "./output.js";
import { Plan } from "./plan.js";
import { chunks, stream } from "./pull.js";
import { decoder } from "./text.js";
import type { BaseNode, Bytes, OutputOptions } from "./types.js";

/** By `Kind`, from String on. */
const KIND_NAMES = "string raw float float float32 integer bool null lazy array object list".split(
  " ",
);

/** The node that a handle from the module names, or undefined for 0. */
export function nodeAt(core: Core, id: number): Node | undefined {
  if (!id) return undefined;
  const known = core.find(id);
  if (known) return known as Node;
  const type = Math.max(core.wasm.inspect(id, Field.Kind), Kind.String);
  return core.remember(new Node(core, id, type)) as Node;
}

export class Node extends Ref implements BaseNode {
  get kind(): string {
    this.inspect(Field.Kind);
    return KIND_NAMES[this.type - Kind.String]!;
  }

  get value(): unknown {
    const { core, id, type } = this;
    if (this.inspect(Field.IsNull)) return null;
    if (type >= Kind.Lazy) return core.sources.get(id);
    if (type <= Kind.Raw) {
      const address = this.inspect(Field.TextAddress);
      const json = decoder.decode(
        core.bytes.subarray(address, address + this.inspect(Field.TextBytes)),
      );
      return type === Kind.Raw ? json : JSON.parse(`"${json}"`);
    }
    const value = core.wasm.number_of(id);
    if (type === Kind.Bool) return value === 1;
    if (type !== Kind.Integer || Number.isSafeInteger(value)) return value;
    const bits = core.wasm.integer_of(id);
    return value < 0 ? bits : BigInt.asUintN(64, bits);
  }

  get length(): number | undefined {
    if (this.inspect(Field.Kind) < Kind.Array) return undefined;
    return this.inspect(Field.Children) >> +(this.type === Kind.Object);
  }

  set(value: unknown): this {
    // The module checks a number; `#setOther` explains a refusal.
    const isNumeric = typeof value === "number" && this.type !== Kind.Bool;
    if (!isNumeric || this.core.wasm.set_number(this.id, value)) this.#setOther(value);
    return this;
  }

  #setOther(value: unknown): void {
    const { core, id, type } = this;
    this.#require("set", type <= Kind.Bool && type !== Kind.Raw);
    if (value === null) {
      core.check(core.wasm.set_null(id));
    } else if (type === Kind.String) {
      core.draft(type, checkString(value));
      core.check(core.wasm.set_string(id));
    } else if (type === Kind.Bool) {
      core.wasm.set_number(id, +checkBoolean(value));
    } else if (type === Kind.Integer) {
      core.setBigInt(id, checkInteger(value) as bigint);
    } else {
      checkNumber(value);
    }
  }

  append(...items: unknown[]): this {
    this.#require("append", this.type >= Kind.Array);
    this.#checked(new Plan(this.core).addItems(this.type, items)).commit(this.id);
    return this;
  }

  add(key: unknown, value: unknown): this {
    this.#require("add", this.type === Kind.Object);
    if (isList(key) || isList(value)) throw this.core.error(Status.WrongType);
    return this.append(key, value);
  }

  put(key: string, value: unknown): this {
    this.#require("put", this.type === Kind.Object);
    const { core } = this;
    const plan = new Plan(core).addValue(value, checkString(key));
    const old = this.get(key);
    if (!old) {
      this.#checked(plan.keyed(key)).commit(this.id);
      return this;
    }
    // The old value is emptied first, so that the new one can use its room.
    plan.check(this.id, old.inspect(Field.TreeNodes) - 1, old.inspect(Field.TreeBytes));
    old.#dropSources();
    if (old.type >= Kind.Array) core.wasm.clear(old.id);
    else core.wasm.set_null(old.id);
    core.check(core.wasm.replace(old.id, plan.commit(0)));
    return this;
  }

  get(key: string): Node | undefined {
    this.#require("get", this.type === Kind.Object);
    const { core } = this;
    const fits = core.tryDraft(Kind.String, checkString(key)) >= 0;
    return fits ? nodeAt(core, core.wasm.get(this.id)) : undefined;
  }

  at(index: number): Node | undefined {
    this.#require("at", this.type >= Kind.Array);
    const isIndex = (checkNumber(index) | 0) === index;
    return isIndex ? nodeAt(this.core, this.core.wasm.at(this.id, index)) : undefined;
  }

  /** Walks the children as they are now, so the loop may free or add some. */
  [Symbol.iterator](): Iterator<unknown> {
    this.#require("iteration", this.type >= Kind.Array);
    const nodes = this.core.children(this.id).map((id) => nodeAt(this.core, id)!);
    if (this.type !== Kind.Object) return nodes.values();
    return nodes.flatMap((node, i) => (i & 1 ? [[nodes[i - 1]!.value, node]] : [])).values();
  }

  copy(): this {
    const { core } = this;
    const copy = nodeAt(core, core.wasm.copy(this.id))!;
    const originals = core.lazyIds(this.id);
    core.lazyIds(copy.id).forEach((id, index) => {
      core.sources.set(id, core.sources.get(originals[index]!));
    });
    return copy as this;
  }

  clear(): this {
    this.#require("clear", this.type >= Kind.Array);
    this.#dropSources();
    this.core.wasm.clear(this.id);
    return this;
  }

  free(): void {
    const isKey = this.inspect(Field.Kind) === Kind.Key;
    (isKey ? nodeAt(this.core, this.inspect(Field.Next))! : this).#dropSources();
    this.core.wasm.free(this.id);
  }

  override toString(options?: OutputOptions): string {
    return toText(this, options);
  }

  toBytes(options?: OutputOptions): Bytes {
    return toBytes(this, options);
  }

  byteLength(options?: OutputOptions): number {
    return byteLength(this, options);
  }

  emitInto(target: Uint8Array, options?: OutputOptions): number {
    return emitInto(this, target, options);
  }

  emit(writer: (chunk: Bytes) => unknown, options?: OutputOptions): number {
    return emit(this, writer, options);
  }

  chunks(options?: OutputOptions): Generator<Bytes, void, undefined> {
    return chunks(this, options);
  }

  stream(options?: OutputOptions): ReadableStream<Bytes> {
    return stream(this, options);
  }

  /** Throws if this node is stale, or of a kind that lacks the method. */
  #require(method: string, hasIt: boolean): void {
    const { kind } = this;
    if (!hasIt) throw new JemiError("WRONG_TYPE", `A node of kind "${kind}" has no ${method}`);
  }

  /** Making the plan ran users' code, which may have freed this node. */
  #checked(plan: Plan): Plan {
    return plan.check(this.core.own(this));
  }

  /** Lets go of the lazy values in this tree, which is about to be freed or cleared. */
  #dropSources(): void {
    for (const id of this.core.lazyIds(this.id)) this.core.sources.delete(id);
  }
}

function isList(value: unknown): boolean {
  return value instanceof Ref && value.type === Kind.List;
}
