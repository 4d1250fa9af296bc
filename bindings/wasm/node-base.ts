// The base class of nodes. Its fields are private, so that no serializer, logger or clone can reach
// the pool through a node. The functions exported here are the only access to them.

import { Field, Kind } from "../../assembly/abi.js";
import type { Core } from "./core.js";

/** The handle of a stale node. No real handle is negative, so the module rejects this one. */
const DEAD = -1;

const FIND = Symbol("find");
const HANDLE = Symbol("handle");
const SERIAL = Symbol("serial");

export class NodeBase {
  readonly #core: Core;
  #handle: number;
  /** The kind that the node was made with. A key counts as a String. */
  readonly #type: Kind;
  /** The index of the node's number in the core's `doubles`. */
  #cell = 0;
  /**
   * While this equals the core's epoch, the node is live and unwatched, and may be set in place.
   */
  #epoch = 0;
  /**
   * The stamp of the last call that was given this node, which reveals a node that is given twice.
   */
  #stamp = 0;
  // A proxy, such as Vue's, does not forward private fields, but does forward functions and
  // numbers. These three find its target.
  readonly [FIND]: Core["findProxyTarget"];
  readonly [HANDLE]: number;
  readonly [SERIAL]: number;

  constructor(core: Core, handle: number, type: Kind) {
    this.#core = core;
    this.#handle = this[HANDLE] = handle;
    this.#type = type;
    this[FIND] = core.findProxyTarget;
    this[SERIAL] = ++core.stamp;
  }

  // The next five functions take a node, or a proxy of one.
  static targetOf = (node: NodeBase): NodeBase => (isTarget(node) ? node : node[FIND](node));
  static coreOf = (node: NodeBase): Core => targetOf(node).#core;
  static handleOf = (node: NodeBase): number => targetOf(node).#handle;
  static kindOf = (node: NodeBase): Kind => targetOf(node).#type;

  /** Stamps a node, and returns false if it had this stamp already. */
  static putStamp = (given: NodeBase, stamp: number): boolean => {
    const node = targetOf(given);
    return node.#stamp !== (node.#stamp = stamp);
  };

  // The rest take no proxy. They are tiny, so that the engine inlines any number of them.
  static isTarget = (node: object): boolean => #handle in node;
  static isInPlace = (node: NodeBase): boolean => node.#epoch === node.#core.epoch;
  static writeInPlace = (node: NodeBase, value: number): unknown =>
    (node.#core.doubles[node.#cell] = value);
  static kill = (node: NodeBase): unknown => (node.#handle = DEAD);

  /** Lets the node be set in place while the core has this epoch. */
  static allowInPlace = (node: NodeBase, address: number, epoch: number): void => {
    node.#cell = address >> 3;
    node.#epoch = epoch;
  };
}

export const { targetOf, coreOf, handleOf, kindOf, putStamp } = NodeBase;
export const { isTarget, isInPlace, writeInPlace, kill, allowInPlace } = NodeBase;

/** Returns the target of a proxy if that is still a live node, and otherwise a stale node. */
export function proxyTargetOf(
  proxy: NodeBase,
  core: Core,
  find: (handle: number) => NodeBase | undefined,
): NodeBase {
  const node = find(proxy[HANDLE]);
  return node?.[SERIAL] === proxy[SERIAL] ? node : new NodeBase(core, DEAD, Kind.Null);
}

/** The value of the core's `stamp` when the node's object was made. */
export function serialOf(node: NodeBase): number {
  return node[SERIAL];
}

/** Reads a field of a node. Throws if the node is stale. */
export function inspect(node: NodeBase, field: Field): number {
  return coreOf(node).inspect(handleOf(node), field);
}

export function isList(value: unknown): boolean {
  return value instanceof NodeBase && kindOf(value) === Kind.List;
}

export function isLive(node: NodeBase): boolean {
  return coreOf(node).wasm.inspect(handleOf(node), Field.Kind) > 0;
}
