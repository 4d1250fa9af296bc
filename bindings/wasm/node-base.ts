// A node as the binding knows it, and as users hold it.

import type { Field, Kind } from "../../assembly/abi.js";

/** No handle is negative, so the module calls this one stale. */
export const DEAD = -1;

/** What a reference needs of its pool. */
export interface Owner {
  readonly epoch: number;
  readonly doubles: Float64Array;
  inspect(id: number, field: Field): number;
}

/** A node has at most one. */
export class NodeRef<Core extends Owner> {
  readonly core: Core;
  id: number;
  /** The kind it was made with: a key counts as a String. */
  readonly type: Kind;
  /** What the user holds. */
  node!: NodeBase;
  /** Where in the core's `doubles` its number lies. */
  cell: number;
  /** While this is the core's, the node is live and unwatched, and may be set in place. */
  epoch: number;
  /** The last pass over a plan that met this node, by which one that comes twice is known. */
  stamp: number;

  constructor(core: Core, id: number, type: Kind) {
    this.core = core;
    this.id = id;
    this.type = type;
    this.cell = this.epoch = this.stamp = 0;
  }

  /** Throws if the node is stale. */
  inspect(field: Field): number {
    return this.core.inspect(this.id, field);
  }

  // The engine inlines functions as tiny as these however many there are.

  get isInPlace(): boolean {
    return this.epoch === this.core.epoch;
  }

  write(value: number): void {
    this.core.doubles[this.cell] = value;
  }
}

const SELF = Symbol("node");

/** Its reference is private, so no serializer, logger or copy can reach the pool through it. */
export class NodeBase {
  readonly #ref: NodeRef<Owner>;
  /** Leads from a proxy, which has no private fields, to its target. Proxies pass functions on as they are. */
  readonly [SELF] = (): NodeBase => this;

  constructor(ref: NodeRef<Owner>) {
    this.#ref = ref;
    ref.node = this;
  }

  static refOf(node: NodeBase): NodeRef<Owner> {
    return #ref in node ? node.#ref : refThroughProxy(node);
  }
}

function refThroughProxy(proxy: NodeBase): NodeRef<Owner> {
  return NodeBase.refOf(proxy[SELF]());
}
