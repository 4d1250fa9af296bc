// The classes of every node type in types/nodes.ts. A method that a kind lacks throws WRONG_TYPE.

import { Field, Kind, MAX_NODES, Status } from "../../assembly/abi.js";
import { checkNumber, checkString } from "../checks.js";
import { chunksOf } from "../output/chunks.js";
import { nodeFormatOf } from "../output/options.js";
import { treeDocument } from "../output/pausable.js";
import { streamOf } from "../output/stream.js";
import { byteLength, emit, emitInto, toBytes, toText } from "../output/tree.js";
import type { Bytes, OutputOptions } from "../types/output.js";
import { type Core, type NodeRef, refOf } from "../wasm/core.js";
import { NodeBase } from "../wasm/node-base.js";
import { statusError } from "../wasm/statuses.js";
import { childrenOf } from "./children.js";
import { appendDirectly, canAppendDirectly } from "./direct.js";
import { demand, isContainer, kindOf } from "./kinds.js";
import { preview, toNative } from "./native.js";
import { Plan } from "./plan.js";
import { setByCall, valueOf } from "./scalars.js";

/** The node that a handle from the module names. */
export function nodeAt(core: Core, id: number): Node {
  return (core.find(id)?.node ?? wrap(core, id, core.inspect(id, Field.Kind))) as Node;
}

/** For a node that has just been made, and so has no reference yet. */
export function wrap(core: Core, id: number, kind: Kind): Node {
  const ref = core.remember(id, kind === Kind.Key ? Kind.String : kind);
  if (kind === Kind.Integer) return new IntegerNode(ref);
  if (ref.type === Kind.String) return new StringNode(ref);
  return kind === Kind.Bool ? new BoolNode(ref) : new Node(ref);
}

export class Node extends NodeBase {
  /** Again here, since `set` cannot afford a call to reach it. */
  readonly #ref: NodeRef;

  constructor(ref: NodeRef) {
    super(ref);
    this.#ref = ref;
  }

  get kind(): string {
    return kindOf(refOf(this));
  }

  get value(): unknown {
    return valueOf(refOf(this));
  }

  get length(): number | undefined {
    const ref = refOf(this);
    if (!isContainer(ref.inspect(Field.Kind))) return undefined;
    const children = ref.inspect(Field.Children);
    return ref.type === Kind.Object ? children / 2 : children;
  }

  // Kept small, so that the engine inlines a frame's worth of calls and boxes no number.
  set(value: unknown): this {
    if (typeof value === "number" && #ref in this && this.#ref.isInPlace) this.#ref.write(value);
    else setByCall(this, value);
    return this;
  }

  append(...items: unknown[]): this {
    const ref = containerOf(this, "append");
    const { core, type } = ref;
    if (canAppendDirectly(core, type, core.own(ref), items))
      appendDirectly(core, type, ref.id, items);
    else new Plan(core, ref).addItems(type, items).append();
    return this;
  }

  add(key: unknown, value: unknown): this {
    const { core } = objectOf(this, "add");
    if (isList(key) || isList(value)) throw statusError(Status.WrongType, core);
    return this.append(key, value);
  }

  put(key: string, value: unknown): this {
    const ref = objectOf(this, "put");
    const plan = new Plan(ref.core, ref).addValue(value, checkString(key));
    const old = this.get(key);
    if (old) plan.replace(refOf(old));
    else plan.append(key);
    return this;
  }

  get(key: string): Node | undefined {
    const ref = objectOf(this, "get");
    const { core } = ref;
    core.own(ref);
    const fits = core.draft(Kind.String, checkString(key)) >= 0;
    const id = fits ? core.wasm.get(ref.id) : 0;
    return id ? nodeAt(core, id) : undefined;
  }

  at(index: number): Node | undefined {
    const { core, id } = containerOf(this, "at");
    const isIndex = (checkNumber(index) | 0) === index;
    const child = core.wasm.at(id, isIndex ? index : MAX_NODES);
    return child ? nodeAt(core, child) : undefined;
  }

  [Symbol.iterator](): Iterator<unknown> {
    const ref = containerOf(this, "iteration");
    return childrenOf(ref, this.length!, (id) => refOf(nodeAt(ref.core, id)));
  }

  copy(): this {
    const { core, id } = refOf(this);
    return nodeAt(core, core.copy(id)) as this;
  }

  clear(): this {
    const { core, id } = containerOf(this, "clear");
    core.remove("clear", id, id);
    return this;
  }

  free(): void {
    const ref = refOf(this);
    const { core, id } = ref;
    const isKey = ref.inspect(Field.Kind) === Kind.Key;
    core.remove("free", id, isKey ? core.admit(ref.inspect(Field.Next)) : id);
  }

  override toString(options?: OutputOptions): string {
    return toText(refOf(this), options);
  }

  toBytes(options?: OutputOptions): Bytes {
    return toBytes(refOf(this), options);
  }

  byteLength(options?: OutputOptions): number {
    return byteLength(refOf(this), options);
  }

  emitInto(target: Uint8Array, options?: OutputOptions): number {
    return emitInto(refOf(this), target, options);
  }

  emit(writer: (chunk: Bytes) => unknown, options?: OutputOptions): number {
    return emit(refOf(this), writer, options);
  }

  chunks(options?: OutputOptions): Generator<Bytes, void, undefined> {
    return chunksOf(treeDocument(refOf(this), nodeFormatOf(options)), options?.borrow);
  }

  stream(options?: OutputOptions): ReadableStream<Bytes> {
    return streamOf(treeDocument(refOf(this), nodeFormatOf(options)));
  }

  toJSON(): unknown {
    return toNative(refOf(this));
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return preview(refOf(this));
  }

  /** A node that went with its parent, or was spliced, needs no freeing. */
  [Symbol.dispose ?? Symbol.for("Symbol.dispose")](): void {
    const { core, id } = refOf(this);
    if (core.wasm.inspect(id, Field.Kind) > 0) this.free();
  }
}

/** Only a safe integer may be written in place. */
class IntegerNode extends Node {
  override set(value: unknown): this {
    if (Number.isSafeInteger(value)) return super.set(value);
    setByCall(this, value);
    return this;
  }
}

class StringNode extends Node {
  override set(value: unknown): this {
    const ref = refOf(this);
    if (typeof value === "string" && ref.isInPlace) ref.core.check(ref.core.setText(ref.id, value));
    else setByCall(this, value);
    return this;
  }
}

class BoolNode extends Node {
  override set(value: unknown): this {
    const ref = refOf(this);
    if (typeof value === "boolean" && ref.isInPlace) ref.write(value ? 1 : 0);
    else setByCall(this, value);
    return this;
  }
}

function containerOf(node: Node, method: string): NodeRef {
  const ref = refOf(node);
  return demand(ref, method, isContainer(ref.type));
}

function objectOf(node: Node, method: string): NodeRef {
  const ref = refOf(node);
  return demand(ref, method, ref.type === Kind.Object);
}

function isList(value: unknown): boolean {
  return value instanceof NodeBase && refOf(value).type === Kind.List;
}
