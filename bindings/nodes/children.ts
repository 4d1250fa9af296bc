// Iterates over a container one child at a time, while the loop may free or add some.

import { Field, Kind } from "../../assembly/abi.js";
import type { Core } from "../wasm/core.js";
import { type NodeBase, coreOf, handleOf, inspect, isLive, kindOf } from "../wasm/node-base.js";
import { valueOf } from "./scalars.js";

/**
 * Yields nodes, or an object's `[key, node]` pairs. It stops after the container's present `length`
 * or its present last child, so that a loop which appends still ends.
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
    // The items or keys yielded so far. The iteration continues after the latest that is still
    // live.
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
