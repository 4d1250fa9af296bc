// Reads and sets the value of a node.

import { Field, Kind } from "../../assembly/abi.js";
import { checkBoolean, checkInteger, checkNumber, checkString, checkTime } from "../checks.js";
import { type NodeRef, refOf } from "../wasm/core.js";
import type { NodeBase } from "../wasm/node-base.js";
import { decodeText } from "../wasm/decoder.js";
import { demand, isContainer, isSettable } from "./kinds.js";

export function valueOf(ref: NodeRef): unknown {
  const { core, id, type } = ref;
  if (ref.inspect(Field.IsNull)) return null;
  if (type === Kind.Lazy || isContainer(type)) return core.lazyValues.get(id);
  if (type <= Kind.Raw) {
    const address = ref.inspect(Field.TextAddress);
    const json = decodeText(core.bytes.subarray(address, address + ref.inspect(Field.TextBytes)));
    return type === Kind.Raw ? json : JSON.parse(`"${json}"`);
  }
  const value = core.wasm.number_of(id);
  if (type === Kind.Bool) return value === 1;
  if (type === Kind.Date) return new Date(value).getTime();
  if (type !== Kind.Integer || Number.isSafeInteger(value)) return value;
  const bits = core.wasm.integer_of(id);
  return value < 0 ? bits : BigInt.asUintN(64, bits);
}

export function setByCall(node: NodeBase, value: unknown): void {
  const ref = refOf(node);
  const { core } = ref;
  let address = 0;
  ref.epoch = 0;
  if (ref.type === Kind.String && typeof value === "string") {
    const status = core.setText(ref.id, value);
    if (status < 0) core.own(ref); // being stale outranks a text that is too long
    core.check(status);
  } else {
    address = setOther(ref, value);
  }
  core.changes.check();
  const mustReport = core.sharedSets.note(ref, value);
  // Nobody need hear of the next value, and a number can be written where the module has told.
  ref.cell = address >> 3;
  if ((address || ref.type === Kind.String) && !mustReport) ref.epoch = core.epoch;
}

/** Returns the address of the node's double, or 0 if it holds none now. */
function setOther(ref: NodeRef, value: unknown): number {
  const { core, type } = ref;
  const { wasm } = core;
  const id = core.own(demand(ref, "set", isSettable(type)));
  if (value === null) return core.check(wasm.set_null(id));
  if (type === Kind.String) checkString(value);
  if (type === Kind.Bool) return core.check(wasm.set_number(id, checkBoolean(value) ? 1 : 0));
  if (type === Kind.Integer && typeof checkInteger(value) === "bigint") {
    return core.check(wasm.set_integer(id, value as bigint, (value as bigint) > 0n ? 1 : 0));
  }
  return core.check(
    wasm.set_number(id, type === Kind.Date ? checkTime(value) : checkNumber(value)),
  );
}
