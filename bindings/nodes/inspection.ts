// How a node shows itself to JSON.stringify and to console.log.

import { Emit } from "../emit/emit.js";
import { JemiError } from "../errors.js";
import { COMPACT } from "../reader/format.js";
import { Decoder } from "../wasm/decoder.js";
import { WasmDriver } from "../wasm/driver.js";
import { type NodeBase, coreOf, handleOf, isList, isLive } from "../wasm/node-base.js";
import { nameOf } from "./kinds.js";
import { toText } from "./output.js";

const PREVIEW_BYTES = 200;

/** An emit that prints a placeholder for each lazy node, so that logging a node runs no source. */
class Preview extends Emit {
  override lazyValue(): unknown {
    return "[lazy]";
  }
}

/** The node's kind and the start of its JSON. */
export function preview(node: NodeBase): string {
  const core = coreOf(node);
  if (!isLive(node)) return "JemiNode <stale>";
  const emit = new Preview(core).startTree(
    node,
    WasmDriver.begin(core, handleOf(node), 0, ""),
    COMPACT,
  );
  const bytes: number[] = [];
  for (let size; bytes.length <= PREVIEW_BYTES && (size = emit.write());) {
    bytes.push(...core.output.view(Math.min(size, PREVIEW_BYTES + 1)));
  }
  emit.close();
  const json = new Decoder().decode(Uint8Array.from(bytes.slice(0, PREVIEW_BYTES)));
  return `JemiNode <${nameOf(node)}> ${json}${bytes.length > PREVIEW_BYTES ? "…" : ""}`;
}

/** A plain value that JSON.stringify writes with the same members and numbers as the node has. */
export function toNative(node: NodeBase): unknown {
  if (isList(node)) throw inexact("WRONG_TYPE", "a list, which is no single value");
  const json = toText(node, undefined);
  const members = checkNumbers(json);
  const value: unknown = JSON.parse(json);
  if (countMembers(value) !== members) throw inexact("WRONG_TYPE", "a key that comes twice");
  return value;
}

/**
 * Throws if a number in the text would change as a double. Returns the number of members in the
 * text.
 */
function checkNumbers(json: string): number {
  const outsideStrings = json.replace(/\\./g, "").replace(/"[^"]*"/g, "");
  for (const [number] of outsideStrings.matchAll(/\d[^,\]}]*/g)) {
    if (digitsOf(number) !== digitsOf(`${Number(number)}`))
      throw inexact("OUT_OF_RANGE", "a number that a double would round");
  }
  return outsideStrings.split(":").length - 1;
}

function digitsOf(number: string): string {
  const digits = number.toLowerCase().split("e")[0]!.replace(".", "");
  let [start, end] = [0, digits.length];
  while (digits[start] === "0") start++;
  while (end > start && digits[end - 1] === "0") end--;
  return digits.slice(start, end);
}

function countMembers(root: unknown): number {
  let members = 0;
  for (const open = [root]; open.length;) {
    const value = open.pop();
    if (typeof value !== "object" || !value) continue;
    const children = Object.values(value);
    if (!Array.isArray(value)) members += children.length;
    for (const child of children) open.push(child);
  }
  return members;
}

function inexact(code: "WRONG_TYPE" | "OUT_OF_RANGE", what: string): JemiError {
  return new JemiError(code, `JSON.stringify cannot hold ${what}: use the node's own toString()`);
}
