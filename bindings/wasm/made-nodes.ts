// The nodes that a `fill` has made for one item. They belong to the emit, which frees them.

import { Field, Kind } from "../../assembly/abi.js";
import type { Core } from "./core.js";
import { type NodeBase, handleOf, serialOf } from "./node-base.js";
import { reserveStack } from "./stack.js";

export class MadeNodes {
  readonly #core: Core;
  #nodes: NodeBase[] | undefined;
  /** A node whose serial is at most this is older than the `fill`. */
  #lastOlder = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  /** Calls a `fill`, and notes the nodes that it makes. */
  callFill(fill: (item: unknown, index: number) => unknown, item: unknown, index: number): unknown {
    const core = this.#core;
    const { stamp } = core;
    core.fills++;
    try {
      return fill(item, index);
    } finally {
      core.fills--;
      if (core.stamp !== stamp) this.#takeNewerThan(stamp);
    }
  }

  /** Frees those of the nodes that are live and detached. Older nodes inside them are detached, and stay. */
  free(): void {
    const nodes = this.#nodes;
    if (!nodes) return;
    this.#nodes = undefined;
    for (const node of nodes)
      if (!this.#core.wasm.may_adopt(0, handleOf(node))) this.#discard(handleOf(node));
  }

  /** Older nodes in the core's list belong to a `fill` that has called this one. */
  #takeNewerThan(stamp: number): void {
    const { made } = this.#core;
    this.#lastOlder = stamp;
    this.#nodes = [];
    for (const [slot, node] of made) {
      if (serialOf(node) <= stamp) continue;
      this.#nodes.push(node);
      made.delete(slot);
    }
  }

  #discard(root: number): void {
    const core = this.#core;
    const { wasm } = core;
    const [older, lazies]: [number[], number[]] = [[], []];
    for (const unseen = [root]; unseen.length;) {
      const handle = unseen.pop()!;
      const node = core.find(handle);
      const next = handle === root ? 0 : core.inspect(handle, Field.Next);
      if (next) unseen.push(next);
      if (node && serialOf(node) <= this.#lastOlder) {
        older.push(handle);
        continue;
      }
      if (core.inspect(handle, Field.Kind) === Kind.Lazy) lazies.push(handle);
      const first = wasm.inspect(handle, Field.First);
      if (first > 0) unseen.push(first);
    }
    core.stopInPlaceSets();
    reserveStack(); // stack.ts says which calls may follow
    for (const handle of older) wasm.keep(handle);
    wasm.discard(root);
    for (const lazy of lazies) core.lazyValues.delete(lazy);
    core.changes.check();
  }
}
