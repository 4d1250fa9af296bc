// The fast path of constructors and `append`. Numbers, short strings and nodes run no code of
// the user's, so they need no plan. Whatever might fail is left to a plan, which says why.

import { Gauge, Kind } from "../../assembly/abi.js";
import type { Core } from "../wasm/core.js";
import { NodeBase, coreOf, idOf, isList, putStamp } from "../wasm/node-base.js";
import { reserveStack } from "../wasm/stack.js";
import { LONG_UNITS } from "../wasm/text.js";

/** The most bytes that one UTF-16 unit takes once escaped, as in \u0000. */
const ESCAPED_BYTES = 6;

/** Whether `appendDirectly` is sure to succeed. A `parent` of 0 is a container that is yet to be made. */
export function canAppendDirectly(
  core: Core,
  kind: Kind,
  parent: number,
  items: unknown[],
): boolean {
  const { wasm } = core;
  const isObject = kind === Kind.Object;
  if (isObject && items.length % 2) return false;
  const stamp = ++core.stamp;
  let nodes = parent ? 0 : 1;
  let units = 0;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (typeof item === "string") {
      if (item.length >= LONG_UNITS) return false;
      nodes++;
      units += item.length;
    } else if (isObject && index % 2 === 0) {
      return false;
    } else if (typeof item === "number") {
      nodes++;
    } else if (item instanceof NodeBase) {
      if (coreOf(item) !== core || isList(item) || !putStamp(item, stamp)) return false;
      if (wasm.may_adopt(parent, idOf(item))) return false;
    } else {
      return false;
    }
  }
  if (nodes > core.nodes - wasm.gauge(Gauge.NodesUsed)) return false;
  return !units || ESCAPED_BYTES * units <= core.stringBytes - wasm.gauge(Gauge.BytesUsed);
}

/** Returns the handle of the container, which is made if `parent` is 0. */
export function appendDirectly(core: Core, kind: Kind, parent: number, items: unknown[]): number {
  const { wasm } = core;
  // The first string is drafted before any change, so that drafting has just run. See stack.ts.
  let drafted = 0;
  while (drafted < items.length && typeof items[drafted] !== "string") drafted++;
  if (drafted < items.length) core.draft(Kind.String, items[drafted] as string);
  reserveStack();
  parent ||= wasm.create(kind, 0, 0);
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (typeof item === "number") {
      wasm.append_value(parent, Kind.Float, item);
    } else if (typeof item === "string") {
      if (index > drafted) core.draft(Kind.String, item);
      wasm.append_value(parent, Kind.String, 0);
    } else {
      wasm.append(parent, idOf(item as NodeBase));
    }
  }
  core.changes.check();
  return core.admit(parent);
}
