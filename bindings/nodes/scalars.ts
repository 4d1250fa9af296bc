// Reads and sets the value of a node.

import { Field, Kind } from "../../assembly/abi.js";
import { checkBoolean, checkInteger, checkNumber, checkString, checkTime } from "../checks.js";
import { decodeText } from "../wasm/decoder.js";
import {
  type NodeBase,
  coreOf,
  handleOf,
  inspect,
  kindOf,
  allowInPlace,
  targetOf,
} from "../wasm/node-base.js";
import { requireMethod, hasText, isContainer, isSettable } from "./kinds.js";

export function valueOf(node: NodeBase): unknown {
  const [core, handle, type] = [coreOf(node), handleOf(node), kindOf(node)];
  if (inspect(node, Field.IsNull)) return null;
  if (isContainer(type)) return undefined;
  if (type === Kind.Lazy) return core.lazyValues.get(handle);
  if (hasText(type)) {
    const address = inspect(node, Field.TextAddress);
    const json = decodeText(core.bytes.subarray(address, address + inspect(node, Field.TextBytes)));
    return type === Kind.Raw ? json : JSON.parse(`"${json}"`);
  }
  const value = core.wasm.number_of(handle);
  if (type === Kind.Bool) return value === 1;
  if (type === Kind.Date) return new Date(value).getTime();
  if (type !== Kind.Integer || Number.isSafeInteger(value)) return value;
  const bits = core.wasm.integer_of(handle);
  return value < 0 ? bits : BigInt.asUintN(64, bits);
}

export function setByCall(given: NodeBase, value: unknown): void {
  const node = targetOf(given);
  const core = coreOf(node);
  let address = 0;
  allowInPlace(node, 0, 0);
  if (kindOf(node) === Kind.String && typeof value === "string") {
    const status = core.setText(handleOf(node), value);
    if (status < 0) core.checkOwned(node); // report a stale node before a text that is too long
    core.check(status);
  } else {
    address = setOther(node, value);
  }
  core.changes.check();
  if (address || kindOf(node) === Kind.String) allowInPlace(node, address, core.epoch);
}

/** Sets any value but a string. Returns the address of the node's double, or 0 if it holds none. */
function setOther(node: NodeBase, value: unknown): number {
  const [core, type] = [coreOf(node), kindOf(node)];
  const { wasm } = core;
  requireMethod(node, "set", isSettable(type));
  const handle = core.checkOwned(node);
  if (value === null) return core.check(wasm.set_null(handle));
  if (type === Kind.String) checkString(value);
  if (type === Kind.Bool) return core.check(wasm.set_number(handle, checkBoolean(value) ? 1 : 0));
  if (type === Kind.Integer && typeof checkInteger(value) === "bigint") {
    return core.check(wasm.set_integer(handle, value as bigint, (value as bigint) > 0n ? 1 : 0));
  }
  return core.check(
    wasm.set_number(handle, type === Kind.Date ? checkTime(value) : checkNumber(value)),
  );
}
