// Builds nodes from plain values, all or nothing. The values are read into batches first,
// which is when users' code runs; then everything is checked; only then does the pool
// change, by calls that can no longer fail.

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
import { type Job, PLAIN_RULES, Reader } from "../values/reader.js";
import type { Batch } from "../wasm/batch.js";
import { type Core, type NodeRef, refOf } from "../wasm/core.js";
import { NodeBase } from "../wasm/node-ref.js";
import { statusError } from "../wasm/statuses.js";
import { Tally, nextToken } from "./tally.js";

/** Stands in a `Node` token for a lazy node that has yet to be made. */
const LAZY_TO_COME = 0;

export class Plan implements Job {
  readonly batch: Batch;
  readonly readAhead: number;
  readonly #tally = new Tally();
  /** Copies of the batches that are full. The tally keeps them within what the pool could hold. */
  #saved: { tokens: Uint8Array; text: string }[] | undefined;
  #adopted: NodeRef[] | undefined;
  #deferred: unknown[] | undefined;
  #stamp: number;

  /** `parent` is where the nodes will go, if that exists yet. */
  constructor(
    readonly core: Core,
    readonly parent?: NodeRef,
  ) {
    this.batch = core.input.take();
    this.readAhead = TOKEN_HEADER_BYTES * core.nodes;
    this.#stamp = ++core.stamp;
  }

  /** The type of the first token. */
  get first(): Token {
    return (this.#saved?.[0]!.tokens ?? this.batch.bytes)[0]! & TOKEN_TYPE_BITS;
  }

  /** Adds a value that JSON cannot leave out. */
  addValue(value: unknown, key: string): this {
    if (this.#read(value, key).isOmitted) throw wrongType("a JSON value", value, { path: "$" });
    return this;
  }

  /** Adds the arguments of `append` for a container of this kind. */
  addItems(kind: Kind, items: unknown[]): this {
    const { batch } = this;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (batch.isFull) this.#save(0);
      if (batch.addScalar(0, item)) continue;
      if (item instanceof NodeBase) {
        this.#adopt(refOf(item), 0);
      } else if (kind !== Kind.Object) {
        this.#read(item, index);
      } else {
        const key = items[index - 1];
        this.addValue(item, typeof key === "string" ? key : "");
      }
    }
    if (kind === Kind.Object) checkMembers(this.core, items);
    return this;
  }

  /** Throws unless the plan can be carried out, with this many more or fewer nodes and bytes in use. */
  check(moreNodes = 0, moreBytes = 0): this {
    const { core } = this;
    const { wasm } = core;
    const tally = this.#tally;
    if (this.#saved) this.#save(0);
    else tally.add(this.batch);
    // Users' code has run since anything was looked at.
    if (this.parent) core.own(this.parent);
    this.#stamp = ++core.stamp;
    for (const ref of this.#adopted ?? []) this.#checkAdoption(ref);

    const nodes = tally.nodes + (this.#deferred?.length ?? 0) + moreNodes;
    if (nodes > core.nodes - wasm.gauge(Gauge.NodesUsed)) throw statusError(Status.PoolFull, core);
    if (!tally.mostBytes && moreBytes <= 0) return this;
    const room = core.stringBytes - wasm.gauge(Gauge.BytesUsed) - moreBytes;
    if (tally.mostBytes > room && (tally.leastBytes > room || this.#measure() > room)) {
      throw statusError(Status.StringsFull, core);
    }
    return this;
  }

  /** Carries out a checked plan below a container. With 0 for none, returns the handle of its one value. */
  commit(container: number): number {
    const { core, batch } = this;
    const { wasm, input } = core;
    let root = 0;
    for (let index = 0; this.#restore(index); index++) {
      if (this.#deferred) this.#makeLazyNodes(this.#deferred);
      if (!container && (batch.bytes[0]! & TOKEN_TYPE_BITS) === Token.Node) {
        root = batch.words[1]!;
        break;
      }
      if (!batch.size) continue;
      const made = core.admit(wasm.build(input.address, batch.size, input.load(batch), container));
      root ||= made;
      container = core.admit(wasm.gauge(Gauge.Open));
    }
    input.giveBack(batch);
    core.changes.check();
    return root;
  }

  // For the reader.

  putNode(ref: NodeRef, head: number): void {
    this.#checkAdoption(ref);
    this.#adopt(ref, head);
  }

  putDeferred(value: unknown, head: number): void {
    (this.#deferred ??= []).push(value);
    this.batch.add(head | Token.Node, LAZY_TO_COME);
  }

  #read(value: unknown, name: string | number): Reader {
    const reader = new Reader(this);
    try {
      reader.begin(this.batch, PLAIN_RULES, value, name);
      for (reader.run(); !reader.isDone; reader.run()) this.#save(reader.top);
    } catch (error) {
      reader.close(error);
      throw error;
    }
    return reader;
  }

  #adopt(ref: NodeRef, head: number): void {
    (this.#adopted ??= []).push(ref);
    this.batch.add(head | Token.Node, ref.id);
  }

  #checkAdoption(ref: NodeRef): void {
    const { core } = this;
    core.check(
      core.wasm.may_adopt(this.parent?.id ?? 0, ref.core === core ? ref.id : core.own(ref)),
    );
    if (ref.stamp === this.#stamp) throw statusError(Status.AlreadyAttached, core);
    ref.stamp = this.#stamp;
  }

  /**
   * Sets the batch aside, and stops once even an empty pool would be too small. Containers that
   * are still open do not count, so that a fault of depth shows as what it is.
   */
  #save(open: number): void {
    const { core, batch } = this;
    const tally = this.#tally;
    tally.add(batch);
    if (tally.nodes + (this.#deferred?.length ?? 0) - open > core.nodes)
      throw statusError(Status.PoolFull, core);
    if (tally.leastBytes > core.stringBytes) throw statusError(Status.StringsFull, core);
    (this.#saved ??= []).push({ tokens: batch.bytes.slice(0, batch.size), text: batch.text });
    batch.clear();
  }

  /** Makes the batch the one with this index, if there is one. */
  #restore(index: number): boolean {
    if (!this.#saved) return index === 0;
    const saved = this.#saved[index];
    if (!saved) return false;
    this.batch.bytes.set(saved.tokens);
    this.batch.moveTo(saved.tokens.length);
    this.batch.text = saved.text;
    return true;
  }

  /** The exact size of the plan's text, once escaped. */
  #measure(): number {
    const { core, batch } = this;
    let size = 0;
    for (let index = 0; this.#restore(index); index++) {
      const textBytes = core.input.load(batch);
      size += core.check(core.wasm.measure(core.input.address, batch.size, textBytes));
    }
    return size;
  }

  #makeLazyNodes(values: unknown[]): void {
    const { words, size } = this.batch;
    for (let at = 0; at < size; at = nextToken(words, at)) {
      const isNode = (words[at >> 2]! & TOKEN_TYPE_BITS) === Token.Node;
      if (isNode && words[(at >> 2) + 1] === LAZY_TO_COME)
        words[(at >> 2) + 1] = this.core.createLazy(values.shift());
    }
  }
}

/** With lists spliced in, an object's items must alternate string and value. */
function checkMembers(core: Core, items: unknown[]): void {
  let count = 0;
  for (const item of items) {
    const ref = item instanceof NodeBase ? refOf(item) : undefined;
    if (ref?.type === Kind.List) {
      let id = core.inspect(core.own(ref), Field.First);
      for (; core.admit(id); id = core.inspect(id, Field.Next)) {
        if (count++ % 2 === 0 && !holdsString(core, id)) throw statusError(Status.WrongType, core);
      }
    } else if (
      count++ % 2 === 0 &&
      !(ref ? holdsString(core, core.own(ref)) : typeof item === "string")
    ) {
      throw statusError(Status.WrongType, core);
    }
  }
  if (count % 2) throw statusError(Status.WrongType, core);
}

function holdsString(core: Core, id: number): boolean {
  return core.inspect(id, Field.Kind) <= Kind.String && !core.inspect(id, Field.IsNull);
}
