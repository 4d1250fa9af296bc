// One instance of the module, with the state that JavaScript keeps for it.

import {
  Field,
  Gauge,
  INPUT_BYTES,
  Kind,
  REGION,
  Status,
  regionBytes,
} from "../../assembly/abi.js";
import { JemiError, invalidJson } from "../errors.js";
import type { Bytes } from "../types/output.js";
import { Changes } from "./changes.js";
import type { WasmDriver } from "./driver.js";
import { Input } from "./input.js";
import { type Wasm, instantiate } from "./instance.js";
import { type NodeBase, proxyTargetOf, coreOf, handleOf, inspect, kill } from "./node-base.js";
import { Output } from "./output.js";
import { reserveStack } from "./stack.js";
import { statusError } from "./statuses.js";
import { UNIT_BYTES, pieceEnd, unitsIn, unitsOf } from "./text.js";
import type { TokenBuffer } from "./token-buffer.js";

/**
 * At a reset, a table of node objects up to this long is emptied and reused. A longer one is
 * dropped.
 */
const KEPT_NODES = 256;

const HOLDS_A_NODE =
  "This call takes plain values, and no node: call node.toString() or, " +
  "for a value that holds nodes of one pool, pool.lazy(value).toString()";

const OF_ANOTHER_POOL =
  "The node is of another pool: make it in this one, or pass raw(node.toString())";

function fitsInput(text: string): boolean {
  return unitsOf(text) * UNIT_BYTES <= INPUT_BYTES;
}

export class Core {
  readonly wasm: Wasm;
  readonly bytes: Bytes;
  readonly doubles: Float64Array;
  readonly input: Input;
  readonly output: Output;
  readonly changes: Changes;
  /** The value of each live lazy node, by its handle. */
  readonly lazyValues = new Map<number, unknown>();
  /**
   * A node may be set in place, with no call into the module, while its own epoch equals this one.
   */
  epoch = 1;
  /**
   * A counter for the nodes' serial numbers, and for the stamps that reveal a node given twice in
   * one call.
   */
  stamp = 0;
  /**
   * The buffer in which the last long `toBytes` was collected. The next call reuses it, unless it
   * has been garbage-collected. Growing a new one takes a tenth to a half longer, on every engine.
   */
  gatherBuffer: WeakRef<{ bytes: Bytes | undefined }> | undefined;
  /** The driver of the emit whose state is in the module now. */
  activeDriver: WasmDriver | undefined;
  /** How many calls of `fill` are under way, and the node objects that they have made, by slot. */
  fills = 0;
  readonly made = new Map<number, NodeBase>();
  readonly findProxyTarget = (proxy: NodeBase): NodeBase =>
    proxyTargetOf(proxy, this, (handle) => this.#seen[handle & this.#slotMask]);
  /** The objects of the nodes that the user has been given, indexed by slot. */
  #seen: (NodeBase | undefined)[] = [];
  #highestSlot = 0;
  readonly #slotMask: number;

  constructor(
    readonly nodes: number,
    readonly stringBytes: number,
    readonly bufferBytes: number,
    module?: object,
    /** Whether the core serves the top-level functions, and no pool. */
    readonly isShared = false,
  ) {
    const poolEnd = REGION + regionBytes(nodes, stringBytes, bufferBytes);
    const [wasm, buffer] = instantiate(poolEnd, module);
    this.wasm = wasm;
    this.bytes = new Uint8Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.#slotMask = -1 >>> Math.clz32(nodes);
    this.check(wasm.init(nodes, stringBytes, bufferBytes));
    this.input = new Input(wasm, this.bytes, poolEnd);
    this.changes = new Changes(wasm);
    this.output = new Output(this.bytes);
  }

  /** Throws if a result of the module is a failure, and otherwise returns it. */
  check(result: number): number {
    if (result < 0) throw statusError(result, this);
    return result;
  }

  inspect(handle: number, field: Field): number {
    return this.check(this.wasm.inspect(handle, field));
  }

  /**
   * Every new handle from the module must pass through here. If its slot has the object of an older
   * node, that object is marked as stale. A slot's next handle always differs from its last, so
   * this happens before the old handle can be reused.
   */
  register(handle: number): number {
    this.find(handle);
    return handle;
  }

  /** Like `register`, but returns the node's object if there is one. */
  find(handle: number): NodeBase | undefined {
    const slot = this.check(handle) & this.#slotMask;
    const node = slot <= this.#highestSlot ? this.#seen[slot] : undefined;
    if (!node || handleOf(node) === handle) return node;
    return void kill(node);
  }

  remember<Node extends NodeBase>(node: Node, handle: number): Node {
    const slot = handle & this.#slotMask;
    if (slot > this.#highestSlot) this.#highestSlot = slot;
    if (this.fills) this.made.set(slot, node);
    return (this.#seen[slot] = node);
  }

  /** Returns a node's handle. Throws if the node is stale or belongs to another pool. */
  checkOwned(node: NodeBase): number {
    if (coreOf(node) !== this)
      throw new JemiError("FOREIGN_NODE", this.isShared ? HOLDS_A_NODE : OF_ANOTHER_POOL);
    inspect(node, Field.Kind);
    return handleOf(node);
  }

  /** The handles of a tree's lazy nodes, in order. */
  lazyHandles(root: number): number[] {
    const handles = [];
    for (
      let handle = 0;
      this.lazyValues.size && (handle = this.register(this.wasm.next_lazy(root, handle)));
    ) {
      handles.push(handle);
    }
    return handles;
  }

  /**
   * Copies text into the module as the draft, which its next call takes. Returns the size as
   * stored, or a status.
   */
  draft(kind: Kind, text: string): number {
    if (kind === Kind.String && fitsInput(text))
      return this.wasm.draft(kind, this.input.write(text), 0);
    // `bind`, since a closure would make every call allocate.
    return this.#inPieces(text, this.wasm.draft.bind(null, kind));
  }

  /** Throws unless the text is JSON. */
  checkJson(text: string): void {
    const check = (size: number, from: number, end: number): number =>
      this.wasm.check_json(size, from, end === text.length ? 1 : 0);
    this.check(this.#inPieces(text, check));
  }

  /**
   * Puts JSON without its white space into the payload of a buffer's next token, and returns its
   * size. Returns 0 if the text is not JSON, or too long to be checked in one piece or to fit.
   */
  minifyInto(text: string, tokens: TokenBuffer): number {
    const size = fitsInput(text) ? this.wasm.check_json(this.input.write(text), 0, 1) : 0;
    if (size <= 0 || size > tokens.room) return 0;
    this.input.copyTo(tokens, size);
    return size;
  }

  /** Makes a detached node, and returns its handle. */
  create(kind: Kind, value = 0, decimals = 0): number {
    return this.register(this.wasm.create(kind, value, decimals));
  }

  createText(kind: Kind, text: string): number {
    this.check(this.draft(kind, text));
    const handle = this.wasm.create(kind, 0, 0);
    if (handle === Status.InvalidJson) throw invalidJson(text.length);
    return this.register(handle);
  }

  createLazy(value: unknown): number {
    const handle = this.create(Kind.Lazy);
    this.lazyValues.set(handle, value);
    return handle;
  }

  setText(handle: number, text: string): number {
    if (fitsInput(text)) return this.wasm.set_text(handle, this.input.write(text));
    const size = this.draft(Kind.String, text);
    return size < 0 ? size : this.wasm.set_string(handle);
  }

  /** Returns the handle of a deep copy. */
  copy(handle: number): number {
    const originals = this.lazyHandles(handle);
    reserveStack(); // stack.ts says which calls may follow
    const copy = this.register(this.wasm.copy(handle));
    const lazies = originals.length ? this.lazyHandles(copy) : originals;
    for (let index = 0; index < lazies.length; index++) {
      this.lazyValues.set(lazies[index]!, this.lazyValues.get(originals[index]!));
    }
    return copy;
  }

  /** Frees a node, or its children. `tree` is the subtree whose lazy values must be dropped. */
  remove(call: "free" | "clear", handle: number, tree: number): void {
    const lazies = this.lazyHandles(tree);
    this.stopInPlaceSets();
    reserveStack(); // stack.ts says which calls may follow
    const status = this.wasm[call](handle);
    for (const lazy of lazies) this.lazyValues.delete(lazy);
    this.check(status);
    this.changes.check();
  }

  /**
   * Makes each node's next `set` call the module. Use it when a node may have been freed, or when
   * the module must see the change.
   */
  stopInPlaceSets(): void {
    this.epoch++;
  }

  reset(): void {
    this.stopInPlaceSets();
    this.wasm.reset();
    for (let slot = 1; slot <= this.#highestSlot; slot++) {
      const node = this.#seen[slot];
      if (node) kill(node);
      this.#seen[slot] = undefined;
    }
    if (this.#highestSlot > KEPT_NODES) this.#seen = [];
    this.#highestSlot = 0;
    if (this.lazyValues.size) this.lazyValues.clear();
    this.input.forgetKeys();
    this.gatherBuffer = undefined;
    this.changes.checkAll();
  }

  /**
   * Writes a text to the input buffer piece by piece, and calls `take` for each. Returns the last
   * result.
   */
  #inPieces(text: string, take: (size: number, from: number, end: number) => number): number {
    let result;
    let from = 0;
    do {
      const end = pieceEnd(text, from, INPUT_BYTES);
      result = take(this.input.write(text.slice(from, end)), from, end);
      if (result === Status.InvalidJson) {
        throw invalidJson(from + unitsIn(text, from, this.wasm.gauge(Gauge.ErrorOffset)));
      }
      from = end;
    } while (from < text.length && result >= 0);
    return result;
  }
}
