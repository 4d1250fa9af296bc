// The classes of every node type in types/nodes.ts. A method that a kind lacks throws WRONG_TYPE.

import { Field, Kind, MAX_NODES, Status } from "../../assembly/abi.js";
import { checkNumber, checkString, isFarTime } from "../checks.js";
import { nodeFormatOf } from "../emit/options.js";
import { chunksOf } from "../streams/chunks.js";
import { treeDocument } from "../streams/pausable.js";
import { streamOf } from "../streams/stream.js";
import type { Bytes, OutputOptions } from "../types/output.js";
import type { Core } from "../wasm/core.js";
import {
  NodeBase,
  coreOf,
  handleOf,
  inspect,
  isInPlace,
  isList,
  isLive,
  isTarget,
  kindOf,
  writeInPlace,
} from "../wasm/node-base.js";
import { statusError } from "../wasm/statuses.js";
import { childrenOf } from "./children.js";
import { appendDirectly } from "./direct.js";
import { preview, toNative } from "./inspection.js";
import { requireMethod, isContainer, isString, nameOf } from "./kinds.js";
import { byteLength, emit, emitInto, toBytes, toText } from "./output.js";
import { Plan } from "./plan.js";
import { setByCall, valueOf } from "./scalars.js";

/** Returns the object for a handle from the module, and makes one if there is none yet. */
export function nodeAt(core: Core, handle: number): Node {
  return (
    (core.find(handle) as Node | undefined) ?? wrap(core, handle, core.inspect(handle, Field.Kind))
  );
}

/** Makes the object for a node that has none yet. */
export function wrap(core: Core, handle: number, kind: Kind): Node {
  if (isString(kind)) return core.remember(new StringNode(core, handle, Kind.String), handle);
  if (kind === Kind.Integer || kind === Kind.Date)
    return core.remember(new WholeNode(core, handle, kind), handle);
  return core.remember(
    kind === Kind.Bool ? new BoolNode(core, handle, kind) : new Node(core, handle, kind),
    handle,
  );
}

export class Node extends NodeBase {
  get kind(): string {
    return nameOf(this);
  }

  get value(): unknown {
    return valueOf(this);
  }

  get length(): number | undefined {
    if (!isContainer(inspect(this, Field.Kind))) return undefined;
    return inspect(this, Field.Children) / (kindOf(this) === Kind.Object ? 2 : 1);
  }

  // Keep this small, so that the engine can inline many calls in a row and need not box the
  // numbers.
  set(value: unknown): this {
    if (typeof value === "number" && isTarget(this) && isInPlace(this)) writeInPlace(this, value);
    else setByCall(this, value);
    return this;
  }

  append(...items: unknown[]): this {
    const core = containerOf(this, "append");
    const kind = kindOf(this);
    if (!appendDirectly(core, kind, handleOf(this), items))
      new Plan(core, this).addItems(kind, items).execute();
    return this;
  }

  add(key: unknown, value: unknown): this {
    const core = objectOf(this, "add");
    if (isList(key) || isList(value)) throw statusError(Status.WrongType, core);
    return this.append(key, value);
  }

  put(key: string, value: unknown): this {
    const plan = new Plan(objectOf(this, "put"), this).addValue(value, checkString(key));
    const old = this.get(key);
    plan.execute(old ? { old } : { key });
    return this;
  }

  get(key: string): Node | undefined {
    const core = objectOf(this, "get");
    const object = core.checkOwned(this);
    const handle = core.draft(Kind.String, checkString(key)) < 0 ? 0 : core.wasm.get(object);
    return handle ? nodeAt(core, handle) : undefined;
  }

  at(index: number): Node | undefined {
    const core = containerOf(this, "at");
    const isIndex = (checkNumber(index) | 0) === index;
    const child = core.wasm.at(handleOf(this), isIndex ? index : MAX_NODES);
    return child ? nodeAt(core, child) : undefined;
  }

  [Symbol.iterator](): Iterator<unknown> {
    containerOf(this, "iteration");
    return childrenOf(this, this.length!, nodeAt);
  }

  copy(): this {
    const core = coreOf(this);
    return nodeAt(core, core.copy(handleOf(this))) as this;
  }

  clear(): this {
    containerOf(this, "clear").remove("clear", handleOf(this), handleOf(this));
    return this;
  }

  free(): void {
    const core = coreOf(this);
    const isKey = inspect(this, Field.Kind) === Kind.Key;
    core.remove(
      "free",
      handleOf(this),
      isKey ? core.register(inspect(this, Field.Next)) : handleOf(this),
    );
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
    return chunksOf(treeDocument(this, nodeFormatOf(options)), options?.borrow);
  }

  stream(options?: OutputOptions): ReadableStream<Bytes> {
    return streamOf(treeDocument(this, nodeFormatOf(options)));
  }

  toJSON(): unknown {
    return toNative(this);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return preview(this);
  }

  /** For `using`. A node that was freed with its parent, or spliced, is skipped. */
  [Symbol.dispose ?? Symbol.for("Symbol.dispose")](): void {
    if (isLive(this)) this.free();
  }
}

// With more than four classes of node, V8 would be slow to read the fields of any.

/** An integer or a date. Only a whole number in its range is set in place, with no further check. */
class WholeNode extends Node {
  override set(value: unknown): this {
    const isSafe = Number.isSafeInteger(value);
    if (isSafe && (!isFarTime(value as number) || kindOf(this) === Kind.Integer))
      return super.set(value);
    setByCall(this, value);
    return this;
  }
}

class StringNode extends Node {
  override set(value: unknown): this {
    const core = coreOf(this);
    if (typeof value === "string" && isTarget(this) && isInPlace(this))
      core.check(core.setText(handleOf(this), value));
    else setByCall(this, value);
    return this;
  }
}

class BoolNode extends Node {
  override set(value: unknown): this {
    if (typeof value === "boolean" && isTarget(this) && isInPlace(this))
      writeInPlace(this, value ? 1 : 0);
    else setByCall(this, value);
    return this;
  }
}

// These two functions check that a node has the method, and return its core.

function containerOf(node: Node, method: string): Core {
  requireMethod(node, method, isContainer(kindOf(node)));
  return coreOf(node);
}

function objectOf(node: Node, method: string): Core {
  requireMethod(node, method, kindOf(node) === Kind.Object);
  return coreOf(node);
}
