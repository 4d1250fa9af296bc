// Compiles and instantiates the module. No other file touches the loader.

import { instantiateSync } from "@assemblyscript/loader";
import type { Field, Gauge, Kind } from "../assembly/abi.js";
import builtIn from "../build/jemi.wasm";
import { JemiError } from "./errors.js";

/** The module's exports; see docs/abi.md. A negative result is a `Status`. */
export interface Wasm {
  init(nodes: number, stringBytes: number, bufferBytes: number): number;
  reset(): void;
  gauge(which: Gauge): number;
  draft(kind: Kind, size: number, continues: number): number;
  create(kind: Kind, value: number, decimals: number): number;
  set_number(node: number, value: number): number;
  set_integer(node: number, bits: bigint, isUnsigned: number): number;
  set_string(node: number): number;
  set_null(node: number): number;
  may_adopt(parent: number, child: number): number;
  append(parent: number, child: number): number;
  replace(old: number, node: number): number;
  copy(node: number): number;
  clear(node: number): number;
  free(node: number): number;
  get(object: number): number;
  at(container: number, index: number): number;
  inspect(node: number, field: Field): number;
  number_of(node: number): number;
  integer_of(node: number): bigint;
  next_lazy(root: number, after: number): number;
  emit(node: number, flags: number, indentBytes: number): number;
  emit_next(): number;
  emit_feed(size: number, node: number, after: number): number;
  emit_flush(): number;
}

const PAGE_BYTES = 65536;

let compiled: WebAssembly.Module | undefined;

export function instantiate(bytes: number, module: object | undefined): [Wasm, ArrayBuffer] {
  let advice = "ask for less memory, or reuse pools: each reserves much address space";
  try {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });

    advice = module
      ? "`module` must be jemi.wasm or jemi-scalar.wasm"
      : "add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy or, " +
        "on a host without SIMD, pass jemi-scalar.wasm as `module`";
    const loaded = instantiateSync(module ?? compiled ?? builtIn, { env: { memory } });
    if (!module) compiled = loaded.module;
    // The loader's own `exports` wraps each function in one with rest arguments.
    const wasm = { ...loaded.instance.exports } as unknown as Wasm;
    wasm.reset(); // throws if this is some other module
    return [wasm, memory.buffer];
  } catch (cause) {
    throw new JemiError("UNAVAILABLE", `WebAssembly failed: ${advice} (${String(cause)})`, {
      cause,
    });
  }
}
