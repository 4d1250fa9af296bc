// One instance of the module, with what JavaScript has to remember about it.

import { Field, Gauge, INPUT, Kind, OUTPUT, REGION, Status, regionBytes } from "../assembly/abi.js";
import { JemiError, invalidJson } from "./errors.js";
import { statusError } from "./statuses.js";
import { type Wasm, instantiate } from "./instance.js";
import { pieceEnd, unitsIn, writeText } from "./text.js";
import type { Bytes } from "./types.js";

/** No handle is negative, so the module calls this one stale. */
const DEAD = -1;

/** How many views of the output are kept: a power of two. */
const VIEWS = 1024;

/** A node as the binding knows it. A node has at most one. */
export class Ref {
  /** Counts the changes seen since an emit of this node first paused; 0 before that. */
  revision = 0;

  constructor(
    readonly core: Core,
    public id: number,
    /** The kind it was made with: a key counts as a String. */
    readonly type: Kind,
  ) {}

  inspect(field: Field): number {
    return this.core.check(this.core.wasm.inspect(this.id, field));
  }
}

/** An emit that may be paused, and so may have to make way for another. */
export interface Tenant {
  saved: Uint8Array | undefined;
}

export class Core {
  readonly wasm: Wasm;
  readonly bytes: Bytes;
  readonly doubles: Float64Array;
  /** Moves on whenever a node may have been freed, or come to be watched by a paused emit. */
  epoch = 1;
  /** The emit whose state is in the module. */
  tenant: Tenant | undefined;
  /** The value of each live lazy node, by its handle. */
  sources = new Map<number, unknown>();
  readonly #refs: (Ref | undefined)[] = [];
  readonly #slotMask: number;
  readonly #views: (Bytes | undefined)[] = Array<undefined>(VIEWS);

  constructor(
    readonly nodes: number,
    readonly stringBytes: number,
    readonly bufferBytes: number,
    module?: object,
  ) {
    const [wasm, buffer] = instantiate(
      REGION + regionBytes(nodes, stringBytes, bufferBytes),
      module,
    );
    this.wasm = wasm;
    this.bytes = new Uint8Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.#slotMask = -1 >>> Math.clz32(nodes);
    this.check(wasm.init(nodes, stringBytes, bufferBytes));
  }

  /** Passes a result of the module on, and throws if it is a failure. */
  check(result: number): number {
    if (result < 0) throw statusError(result, this);
    return result;
  }

  /**
   * Checks a handle from the module; every one must come through here. A slot's
   * next handle always differs from its last, so the old reference is killed
   * before its handle can come round again.
   */
  see(id: number): number {
    const ref = this.#refs[this.check(id) & this.#slotMask];
    if (ref && ref.id !== id) ref.id = DEAD;
    return id;
  }

  /** The reference to the node that a handle from the module names, if it has one. */
  find(id: number): Ref | undefined {
    const ref = this.#refs[this.see(id) & this.#slotMask];
    return ref?.id === id ? ref : undefined;
  }

  remember(ref: Ref): Ref {
    return (this.#refs[ref.id & this.#slotMask] = ref);
  }

  /** The handle of a live node of this pool. */
  own(ref: Ref): number {
    if (ref.core !== this) {
      throw new JemiError(
        "FOREIGN_NODE",
        "The node is of another pool: emit it there, as in pool.lazy(value)",
      );
    }
    ref.inspect(Field.Kind);
    return ref.id;
  }

  /** The handles of a tree's lazy nodes, in order. */
  lazyIds(root: number): number[] {
    const ids = [];
    for (let id = 0; this.sources.size && (id = this.see(this.wasm.next_lazy(root, id)));)
      ids.push(id);
    return ids;
  }

  children(container: number): number[] {
    const ids = [];
    let id = this.wasm.inspect(container, Field.First);
    for (; this.see(id); id = this.wasm.inspect(id, Field.Next)) ids.push(id);
    return ids;
  }

  /** Hands text to the module, for its next call to take. Returns its size as stored. */
  draft(kind: Kind, text: string): number {
    return this.check(this.tryDraft(kind, text));
  }

  /** As `draft`, but returns the status if the text is too long. */
  tryDraft(kind: Kind, text: string): number {
    let size;
    let from = 0;
    do {
      const end = pieceEnd(text, from);
      const written = writeText(this.bytes, INPUT, text.slice(from, end)) - INPUT;
      size = this.wasm.draft(kind, written, from);
      if (size === Status.InvalidJson) {
        throw invalidJson(from + unitsIn(text, from, this.wasm.gauge(Gauge.ErrorOffset)));
      }
      from = end;
    } while (from < text.length && size >= 0);
    return size;
  }

  /** Makes a detached node of a checked value, and returns its handle. */
  create(kind: Kind, value?: unknown, decimals = 0): number {
    const isText = typeof value === "string";
    if (isText) this.draft(kind, value);
    const isBig = typeof value === "bigint";
    const id = this.wasm.create(kind, isText || isBig ? 0 : Number(value), decimals);
    if (isText && id === Status.InvalidJson) throw invalidJson(value.length);
    this.see(id);
    if (isBig) this.setBigInt(id, value);
    return id;
  }

  setBigInt(id: number, value: bigint): number {
    return this.wasm.set_integer(id, value, +(value > 0n));
  }

  /** Makes the module's emitter `tenant`'s, setting aside the emit that had it. */
  claim(tenant?: Tenant): void {
    if (this.tenant === tenant) return;
    if (this.tenant) this.tenant.saved = this.bytes.slice(REGION, this.wasm.gauge(Gauge.EmitEnd));
    if (tenant?.saved) this.bytes.set(tenant.saved, REGION);
    this.tenant = tenant;
  }

  /** The first `size` bytes of the output. Views are kept, since making one allocates. */
  output(size: number): Bytes {
    const view = this.#views[size & (VIEWS - 1)];
    if (view?.length === size) return view;
    return (this.#views[size & (VIEWS - 1)] = this.bytes.subarray(OUTPUT, OUTPUT + size));
  }
}
