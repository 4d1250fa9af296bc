// Plain values to JSON, through a pool that holds one lazy node.

import { Kind } from "../assembly/abi.js";
import { Core, Ref } from "./core.js";
import { toBytes, toText } from "./output.js";
import { jsonValue } from "./plain.js";
import type { Bytes, OutputOptions } from "./types.js";

/** The values that JSON has no text for. */
type Omitted = undefined | symbol | ((...parameters: never[]) => unknown);

/** As large as one page allows. */
const BUFFER_BYTES = 49152;

let root: Ref | undefined;

function serialize<T>(
  value: unknown,
  options: OutputOptions | undefined,
  take: (root: Ref, options: OutputOptions | undefined) => T,
): T | undefined {
  const json = jsonValue(value, "");
  if (json === undefined) return undefined;
  if (!root) {
    const core = new Core(1, 0, BUFFER_BYTES);
    root = new Ref(core, core.create(Kind.Lazy), Kind.Lazy);
  }
  // The emit reads the source once, at its start, so a nested call may replace it.
  // The wrapper keeps `toJSON` from being applied twice.
  const { sources } = root.core;
  const outer = sources.get(root.id);
  sources.set(root.id, { toJSON: () => json });
  try {
    return take(root, options);
  } finally {
    sources.set(root.id, outer);
  }
}

/** Any plain value as JSON text. Like `JSON.stringify`, gives undefined where JSON has none. */
export function stringify(value: Omitted, options?: OutputOptions): undefined;
export function stringify(value: unknown, options?: OutputOptions): string;
export function stringify(value: unknown, options?: OutputOptions): string | undefined {
  return serialize(value, options, toText);
}

/** As `stringify`, but in UTF-8. */
export function encode(value: Omitted, options?: OutputOptions): undefined;
export function encode(value: unknown, options?: OutputOptions): Bytes;
export function encode(value: unknown, options?: OutputOptions): Bytes | undefined {
  return serialize(value, options, toBytes);
}
