// Builds nodes from plain values, all or nothing, in three steps. First the values are read into
// tokens, which runs the user's code. Then everything is checked. Only then does the pool change,
// by calls that can no longer fail.

import {
  Field,
  Gauge,
  Kind,
  Status,
  TOKEN_HEADER_BYTES,
  TOKEN_TYPE_BITS,
  Token,
} from "../../assembly/abi.js";
import { wrongType } from "../errors.js";
import { COMPACT } from "../reader/format.js";
import { type Job, Reader, closeFrames } from "../reader/reader.js";
import { readRoot } from "../values/containers.js";
import type { Core } from "../wasm/core.js";
import { NodeBase, handleOf, inspect, isList, putStamp } from "../wasm/node-base.js";
import { reserveStack } from "../wasm/stack.js";
import { statusError } from "../wasm/statuses.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import { isString } from "./kinds.js";

/** A copy of a full token buffer: `size` bytes of tokens, and then their text. */
interface SavedTokens {
  bytes: Uint8Array;
  size: number;
}

/**
 * A deferred value, which becomes a lazy node. Its handle is written into the `Node` token at
 * offset `at` of the saved tokens.
 */
interface PendingLazy {
  value: unknown;
  savedIndex: number;
  at: number;
}

/**
 * Where the values go. By default they are appended to the plan's parent or, if it has none, stay
 * detached.
 */
interface Goal {
  /** Put the values into a new container of this kind. */
  readonly kind?: Kind;
  /** Append this key, and then the one value. */
  readonly key?: string;
  /** Replace this child of the parent with the one value. */
  readonly old?: NodeBase;
}

export class Plan implements Job {
  readonly core: Core;
  readonly #parent: NodeBase | undefined;
  readonly #tokens: TokenBuffer;
  readonly #reader = new Reader(this);
  /** The nodes and string bytes that the tokens counted so far would take. */
  #nodes = 0;
  #stringBytes = 0;
  /** The full token buffers. `#save` stops reading once they exceed what the pool could hold. */
  #saved: SavedTokens[] | undefined;
  #adopted: NodeBase[] | undefined;
  #deferred: PendingLazy[] | undefined;
  #stamp: number;

  /** `parent` is the container that will get the nodes, if it exists already. */
  constructor(core: Core, parent?: NodeBase) {
    this.core = core;
    this.#parent = parent;
    this.#tokens = core.input.take();
    this.#stamp = ++core.stamp;
    this.#reader.begin(this.#tokens, COMPACT);
  }

  /** The type of the first token. */
  get first(): Token {
    return (this.#saved?.[0] ?? this.#tokens).bytes[0]! & TOKEN_TYPE_BITS;
  }

  /** Adds a value, and throws if JSON has no text for it. */
  addValue(value: unknown, key: string): this {
    this.#read(value, key);
    if (this.#reader.isOmitted) throw wrongType("a JSON value", value, { path: "$" });
    return this;
  }

  /** Adds the arguments of `append` for a container of this kind. */
  addItems(kind: Kind, items: unknown[]): this {
    if (this.#parent) this.core.checkOwned(this.#parent);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (this.#tokens.isFull) this.#save(0);
      const key = items[index - 1];
      if (item instanceof NodeBase) this.#adopt(item, 0);
      else if (kind !== Kind.Object) this.#read(item, index);
      else this.addValue(item, typeof key === "string" ? key : "");
    }
    if (kind === Kind.Object) checkMembers(this.core, items);
    return this;
  }

  // The next three members implement `Job`, for the reader.

  get readAhead(): number {
    return TOKEN_HEADER_BYTES * this.core.nodes;
  }

  putNode(node: NodeBase, head: number): void {
    this.#checkAdoption(node);
    this.#adopt(node, head);
  }

  putDeferred(value: unknown, head: number): void {
    (this.#deferred ??= []).push({
      value,
      savedIndex: this.#saved?.length ?? 0,
      at: this.#tokens.size,
    });
    this.#nodes++;
    this.#tokens.add(head | Token.Node);
  }

  #read(value: unknown, name: string | number): void {
    const reader = this.#reader;
    try {
      readRoot(reader, value, name, 0);
      for (reader.run(); reader.top; reader.run()) this.#save(reader.top);
    } catch (error) {
      closeFrames(reader.frames, error);
      throw error;
    }
  }

  #adopt(node: NodeBase, head: number): void {
    (this.#adopted ??= []).push(node);
    this.#tokens.add(head | Token.Node, handleOf(node));
  }

  #checkAdoption(node: NodeBase): void {
    const { core } = this;
    core.check(
      core.wasm.may_adopt(this.#parent ? handleOf(this.#parent) : 0, core.checkOwned(node)),
    );
    if (!putStamp(node, this.#stamp)) throw statusError(Status.AlreadyAttached, core);
  }

  /** Adds the needs of the tokens that are loaded in the module to the totals. */
  #count(textBytes: number): void {
    const { core } = this;
    const { wasm } = core;
    this.#stringBytes += core.check(wasm.count(core.input.address, this.#tokens.size, textBytes));
    this.#nodes += wasm.gauge(Gauge.Counted);
  }

  /**
   * Copies the tokens aside, and throws if even an empty pool would be too small. The `open`
   * containers are not counted, so that a value which is too deep gets `TOO_DEEP` and not
   * `POOL_FULL`.
   */
  #save(open: number): void {
    const { core } = this;
    const { size } = this.#tokens;
    const { address } = core.input;
    const textBytes = core.input.load(this.#tokens);
    (this.#saved ??= []).push({
      bytes: core.bytes.slice(address, address + size + textBytes),
      size,
    });
    this.#count(textBytes);
    this.#tokens.clear();
    if (this.#nodes - open > core.nodes) throw statusError(Status.PoolFull, core);
    if (this.#stringBytes > core.stringBytes) throw statusError(Status.StringsFull, core);
  }

  /**
   * Throws unless the plan is sure to succeed. Loads the last tokens, and returns the size of their
   * text.
   */
  #check({ kind, key, old }: Goal): number {
    const { core } = this;
    const { wasm } = core;
    // The user's code has run since the nodes were checked, and may have freed or moved them.
    if (this.#parent) core.checkOwned(this.#parent);
    this.#stamp = ++core.stamp;
    if (this.#adopted) for (const node of this.#adopted) this.#checkAdoption(node);

    if (this.#saved || this.#deferred) this.#save(0);
    const textBytes = core.input.load(this.#tokens);
    this.#count(textBytes);
    // An old value is emptied first, so that the new one can use its room.
    const moreNodes = old ? 1 - inspect(old, Field.TreeNodes) : Number(!!kind || key !== undefined);
    if (this.#nodes + moreNodes > core.nodes - wasm.gauge(Gauge.NodesUsed)) {
      throw statusError(Status.PoolFull, core);
    }
    let bytes = this.#stringBytes - (old ? inspect(old, Field.TreeBytes) : 0);
    if (key !== undefined) bytes += core.check(core.draft(Kind.String, key));
    if (bytes > 0 && bytes > core.stringBytes - wasm.gauge(Gauge.BytesUsed)) {
      throw statusError(Status.StringsFull, core);
    }
    return textBytes;
  }

  /**
   * Builds the values where `goal` says, and returns the handle of the one value or the new
   * container. This is one long function because of the rule in wasm/stack.ts: after
   * `reserveStack`, it may call only what has just run.
   */
  execute(goal: Goal = {}): number {
    const { kind, key, old } = goal;
    const { core } = this;
    const { wasm, input } = core;
    const tokens = this.#tokens;
    const oldLazies = old && core.lazyHandles(handleOf(old));
    const textBytes = this.#check(goal);
    const parent = old ? 0 : core.register(this.#parent ? handleOf(this.#parent) : 0);
    const isOneNode = !parent && !kind && this.first === Token.Node;
    if (old) core.stopInPlaceSets();
    reserveStack();

    if (old && wasm.clear(handleOf(old)) === Status.WrongType) wasm.set_null(handleOf(old));
    if (oldLazies) for (const lazy of oldLazies) core.lazyValues.delete(lazy);
    if (key !== undefined) {
      core.draft(Kind.String, key);
      wasm.append_value(parent, Kind.String, 0);
      input.load(tokens);
    }
    let root = kind ? core.register(wasm.create(kind, 0, 0)) : 0;
    let open = root || parent;
    if (this.#deferred) {
      for (const { value, savedIndex, at } of this.#deferred) {
        const lazy = core.register(wasm.create(Kind.Lazy, 0, 0));
        core.lazyValues.set(lazy, value);
        new DataView(this.#saved![savedIndex]!.bytes.buffer).setInt32(at + 4, lazy, true);
        if (isOneNode) root = lazy;
      }
    }
    if (isOneNode) {
      root ||= handleOf(this.#adopted![0]!);
    } else if (this.#saved) {
      for (const { bytes, size } of this.#saved) {
        core.bytes.set(bytes, input.address);
        const made = core.register(wasm.build(input.address, size, bytes.length - size, open));
        root ||= made;
        open = core.register(wasm.gauge(Gauge.Open));
      }
    } else {
      const made = core.register(wasm.build(input.address, tokens.size, textBytes, open));
      root ||= made;
    }
    if (old) wasm.replace(handleOf(old), root);

    input.giveBack(tokens);
    core.changes.check();
    return root;
  }
}

/** With lists spliced in, an object's items must alternate string and value. */
function checkMembers(core: Core, items: unknown[]): void {
  const areStrings: boolean[] = [];
  for (const item of items) {
    if (!(item instanceof NodeBase)) areStrings.push(typeof item === "string");
    else if (!isList(item)) areStrings.push(holdsString(core, core.checkOwned(item)));
    else {
      let handle = core.inspect(core.checkOwned(item), Field.First);
      for (; core.register(handle); handle = core.inspect(handle, Field.Next))
        areStrings.push(holdsString(core, handle));
    }
  }
  if (areStrings.length % 2 || !areStrings.every((it, index) => it || index % 2))
    throw statusError(Status.WrongType, core);
}

export function holdsString(core: Core, handle: number): boolean {
  return isString(core.inspect(handle, Field.Kind)) && !core.inspect(handle, Field.IsNull);
}
