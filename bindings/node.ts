// The class behind every node type in types.ts.

import { Field, Kind, MAX_NODES, Status } from "../assembly/abi.js";
import { type Core, Ref } from "./core.js";
import { checkBoolean, checkInteger, checkNumber, checkString } from "./checks.js";
import { JemiError } from "./errors.js";
import { statusError } from "./statuses.js";
import { byteLength, emit, emitInto, toBytes, toText } from "./output.js";
import { Plan } from "./plan.js";
import { chunks, stream } from "./pull.js";
import { decoder } from "./text.js";
import type { BaseNode, Bytes, OutputOptions } from "./types.js";

/** By `Kind`, from String on. */
// prettier-ignore
const KIND_NAMES = [
  "string", "raw", "float", "float", "float32", "integer", "bool", "null", "lazy", "array", "object", "list",
];

/** The node that a handle from the module names, or undefined for 0. */
export function nodeAt(core: Core, id: number): Node | undefined {
  if (!id) return undefined;
  const known = core.find(id);
  if (known) return known as Node;
  const type = Math.max(core.wasm.inspect(id, Field.Kind), Kind.String);
  const Class = type === Kind.Integer ? IntegerNode : Node;
  return core.remember(new Class(core, id, type)) as Node;
}

export class Node extends Ref implements BaseNode {
  /** Where in the core's `doubles` its number lies. That may be written while `epoch` is the core's. */
  cell = 0;
  epoch = 0;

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

  // Kept small, so that the engine inlines a frame's worth of calls and boxes no number.
  set(value: unknown): this {
    if (typeof value === "number" && this.epoch === this.core.epoch) {
      this.core.doubles[this.cell] = value;
    } else {
      setByCall(this, value);
    }
    return this;
  }

  append(...items: unknown[]): this {
    demand(this, "append", this.type >= Kind.Array);
    this.#checked(new Plan(this.core).addItems(this.type, items)).commit(this.id);
    return this;
  }

  add(key: unknown, value: unknown): this {
    demand(this, "add", this.type === Kind.Object);
    if (isList(key) || isList(value)) throw statusError(Status.WrongType, this.core);
    return this.append(key, value);
  }

  put(key: string, value: unknown): this {
    demand(this, "put", this.type === Kind.Object);
    const { core } = this;
    const plan = new Plan(core).addValue(value, checkString(key));
    const old = this.get(key);
    if (!old) {
      this.#checked(plan.keyed(key)).commit(this.id);
      return this;
    }
    // The old value is emptied first, so that the new one can use its room.
    plan.check(this.id, old.inspect(Field.TreeNodes) - 1, old.inspect(Field.TreeBytes));
    old.#forget();
    if (old.type >= Kind.Array) core.wasm.clear(old.id);
    else core.wasm.set_null(old.id);
    core.check(core.wasm.replace(old.id, plan.commit(0)));
    return this;
  }

  get(key: string): Node | undefined {
    demand(this, "get", this.type === Kind.Object);
    const { core } = this;
    core.own(this);
    const fits = core.tryDraft(Kind.String, checkString(key)) >= 0;
    return fits ? nodeAt(core, core.wasm.get(this.id)) : undefined;
  }

  at(index: number): Node | undefined {
    demand(this, "at", this.type >= Kind.Array);
    const isIndex = (checkNumber(index) | 0) === index;
    return nodeAt(this.core, this.core.wasm.at(this.id, isIndex ? index : MAX_NODES));
  }

  /** Walks the children as they are now, so the loop may free or add some. */
  [Symbol.iterator](): Iterator<unknown> {
    demand(this, "iteration", this.type >= Kind.Array);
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
    demand(this, "clear", this.type >= Kind.Array);
    this.#forget();
    this.core.check(this.core.wasm.clear(this.id));
    return this;
  }

  free(): void {
    const isKey = this.inspect(Field.Kind) === Kind.Key;
    (isKey ? nodeAt(this.core, this.inspect(Field.Next))! : this).#forget();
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

  /** Making the plan ran users' code, which may have freed this node. */
  #checked(plan: Plan): Plan {
    return plan.check(this.core.own(this));
  }

  /** Forgets the cells and lazy values of this tree, which is about to be freed or cleared. */
  #forget(): void {
    this.core.epoch++;
    for (const id of this.core.lazyIds(this.id)) this.core.sources.delete(id);
  }
}

/** Only a safe integer may be written in place. */
class IntegerNode extends Node {
  override set(value: unknown): this {
    if (!Number.isSafeInteger(value)) this.epoch = 0;
    return super.set(value);
  }
}

function isList(value: unknown): boolean {
  return value instanceof Ref && value.type === Kind.List;
}

/** Sets through the module, which tells where a number lies for the next time. */
function setByCall(node: Node, value: unknown): void {
  const { core, id, type } = node;
  const { wasm } = core;
  demand(node, "set", type <= Kind.Bool && type !== Kind.Raw);
  core.own(node);
  node.epoch = 0;
  if (value === null) {
    core.check(wasm.set_null(id));
  } else if (type === Kind.String) {
    core.draft(type, checkString(value));
    core.check(wasm.set_string(id));
  } else if (type === Kind.Bool) {
    core.check(wasm.set_number(id, +checkBoolean(value)));
  } else if (type === Kind.Integer && typeof checkInteger(value) === "bigint") {
    core.check(core.setBigInt(id, value as bigint));
  } else {
    node.cell = core.check(wasm.set_number(id, checkNumber(value))) >> 3;
    node.epoch = core.epoch;
  }
}

/** Throws if the node is of a kind that lacks the method. */
function demand(node: Node, method: string, hasIt: boolean): void {
  if (!hasIt) throw new JemiError("WRONG_TYPE", `A node of kind "${node.kind}" has no ${method}`);
}
