// A node is one object. What the binding knows of it is private, so that no serializer, logger or
// copy can reach the pool through it, and the functions here are the only way in.

import { Field, Kind } from "../../assembly/abi.js";
import type { Core } from "./core.js";

/** No handle is negative, so the module calls this one stale. */
const DEAD = -1;

const FIND = Symbol("find");
const HANDLE = Symbol("handle");
const SERIAL = Symbol("serial");

export class NodeBase {
  readonly #core: Core;
  #handle: number;
  /** The kind it was made with: a key counts as a String. */
  readonly #type: Kind;
  /** Where in the core's `doubles` its number lies. */
  #cell = 0;
  /** While this is the core's, the node is live and unwatched, and may be set in place. */
  #epoch = 0;
  /** The last pass over some items that met this node, by which one that comes twice is known. */
  #stamp = 0;
  // A proxy has no private fields, but passes functions and numbers on. These lead to its target.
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

  // These take a node or its proxy.
  static targetOf = (node: NodeBase): NodeBase => (isTarget(node) ? node : node[FIND](node));
  static coreOf = (node: NodeBase): Core => targetOf(node).#core;
  static handleOf = (node: NodeBase): number => targetOf(node).#handle;
  static kindOf = (node: NodeBase): Kind => targetOf(node).#type;

  /** Returns false if the node has this stamp already. */
  static putStamp = (given: NodeBase, stamp: number): boolean => {
    const node = targetOf(given);
    return node.#stamp !== (node.#stamp = stamp);
  };

  // These take no proxy. The engine inlines functions as tiny as these however many there are.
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

/** The target of a proxy, if that is still among the live nodes that `find` knows. Else a stale node. */
export function proxyTargetOf(
  proxy: NodeBase,
  core: Core,
  find: (handle: number) => NodeBase | undefined,
): NodeBase {
  const node = find(proxy[HANDLE]);
  return node?.[SERIAL] === proxy[SERIAL] ? node : new NodeBase(core, DEAD, Kind.Null);
}

/** Throws if the node is stale. */
export function inspect(node: NodeBase, field: Field): number {
  return coreOf(node).inspect(handleOf(node), field);
}

export function isList(value: unknown): boolean {
  return value instanceof NodeBase && kindOf(value) === Kind.List;
}

export function isLive(node: NodeBase): boolean {
  return coreOf(node).wasm.inspect(handleOf(node), Field.Kind) > 0;
}
