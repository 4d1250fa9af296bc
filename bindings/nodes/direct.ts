// The fast path of the container constructors and of `append`. Scalars, dates and nodes run none of
// the user's code, so they need no plan. Anything that might fail is left to a plan (plan.ts),
// which reports the error.

import { Gauge, Kind } from "../../assembly/abi.js";
import { plainTimeOf, timeOfDate } from "../reader/dates.js";
import type { Core } from "../wasm/core.js";
import { NodeBase, coreOf, handleOf, kindOf, putStamp } from "../wasm/node-base.js";
import { reserveStack } from "../wasm/stack.js";
import { ESCAPED_BYTES, LONG_UNITS } from "../wasm/text.js";
import { holdsString } from "./plan.js";

const DATE_UNITS = "+275760-09-13T00:00:00.000Z".length;

/**
 * Appends the items to a container, and returns its handle. If `parent` is 0, it makes the
 * container. Returns 0, with nothing changed, if success is not certain.
 */
export function appendDirectly(core: Core, kind: Kind, parent: number, items: unknown[]): number {
  const { wasm } = core;
  let drafted = prepare(core, kind === Kind.Object, parent, items);
  if (drafted < 0) return 0;
  parent ||= wasm.create(kind, 0, 0);
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    let status;
    if (typeof item === "number") {
      status = wasm.append_value(parent, Kind.Float, item);
    } else if (typeof item === "string") {
      if (index !== drafted) core.draft(Kind.String, item);
      status = wasm.append_value(parent, Kind.String, 0);
    } else if (typeof item === "boolean" || item === null) {
      status = wasm.append_value(parent, item === null ? Kind.Null : Kind.Bool, item ? 1 : 0);
    } else if (item instanceof Date) {
      drafted = -1;
      // `draft_date` overwrites the input, which `Input.writes` must count. The count is raised
      // here and not in a method, since a call could overflow the stack halfway through the edit.
      core.input.writes++;
      wasm.draft_date(timeOfDate(item));
      status = wasm.append_value(parent, Kind.String, 0);
    } else {
      status = wasm.append(parent, handleOf(item as NodeBase));
    }
    if (status) return 0; // `prepare` has ruled this out, except for a single item
  }
  core.changes.check();
  return core.register(parent);
}

/**
 * Checks that appending the items cannot fail halfway. Returns -1 if they need a plan. Otherwise it
 * returns the index of the first string, which it has drafted so that `draft` has just run; see
 * wasm/stack.ts.
 */
function prepare(core: Core, isObject: boolean, parent: number, items: unknown[]): number {
  const { wasm, epoch } = core;
  const stamp = ++core.stamp;
  let first = items.length;
  let units = 0;
  if ((isObject && items.length % 2) || (parent && !items.length)) return -1;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    const isKey = isObject && index % 2 === 0;
    if (typeof item === "string") {
      if (item.length >= LONG_UNITS) return -1;
      if (index < first) first = index;
      units += item.length;
    } else if (item instanceof NodeBase) {
      if (coreOf(item) !== core || kindOf(item) === Kind.List || !putStamp(item, stamp)) return -1;
      if (wasm.may_adopt(parent, handleOf(item)) || (isKey && !holdsString(core, handleOf(item))))
        return -1;
    } else if (isKey) {
      return -1;
    } else if (typeof item !== "number" && typeof item !== "boolean" && item !== null) {
      const time = item instanceof Date ? plainTimeOf(item, item.toJSON) : undefined;
      // An invalid date prints as null, which needs a plan. So does a date whose getter has used
      // the pool.
      if (!Number.isFinite(time) || core.stamp !== stamp || core.epoch !== epoch) return -1;
      units += DATE_UNITS;
    }
  }
  if (first < items.length) core.draft(Kind.String, items[first] as string);
  // A single call into the module succeeds or changes nothing. Several need their room and stack
  // checked first.
  const calls = items.length + (parent ? 0 : 1);
  if (calls === 1) return first;
  if (calls > core.nodes - wasm.gauge(Gauge.NodesUsed)) return -1;
  if (units && ESCAPED_BYTES * units > core.stringBytes - wasm.gauge(Gauge.BytesUsed)) return -1;
  reserveStack();
  return first;
}
