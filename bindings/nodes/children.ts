// Iterates over a container one child at a time, while the loop may free or add some.

import { Field, Kind } from "../../assembly/abi.js";
import type { Core } from "../wasm/core.js";
import { type NodeBase, coreOf, handleOf, inspect, isLive, kindOf } from "../wasm/node-base.js";
import { valueOf } from "./scalars.js";

/**
 * Gives nodes, or an object's `[key, node]` pairs. It gives no more than the `length` that the
 * container has now, and none after its present last child, so a loop that appends comes to an end.
 */
export function childrenOf(
  container: NodeBase,
  length: number,
  nodeAt: (core: Core, handle: number) => NodeBase,
): Iterator<unknown> {
  const core = coreOf(container);
  const isObject = kindOf(container) === Kind.Object;
  const follow = (node: NodeBase, field: Field): NodeBase | undefined => {
    const handle = inspect(node, field);
    return handle ? nodeAt(core, handle) : undefined;
  };
  const last = length ? nodeAt(core, core.wasm.at(handleOf(container), -1)) : undefined;

  return (function* (): Generator<unknown> {
    // The items, or the keys, that have been given. The latest that is still alive marks the place.
    const passed: NodeBase[] = [];
    for (let left = length; left; left--) {
      while (passed.length && !isLive(passed.at(-1)!)) passed.pop();
      let previous: NodeBase | undefined = passed.at(-1);
      if (previous && isObject) previous = follow(previous, Field.Next);
      const child = previous ? follow(previous, Field.Next) : follow(container, Field.First);
      if (!child) return;
      passed.push(child);
      const value = isObject ? follow(child, Field.Next)! : child;
      yield isObject ? [valueOf(child), value] : value;
      if (value === last) return;
    }
  })();
}
