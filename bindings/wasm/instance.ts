// Compiles and instantiates the module. No other file touches the loader.

import { instantiateSync } from "@assemblyscript/loader";
import type { Cell, Field, Gauge, Kind } from "../../assembly/abi.js";
import builtIn from "../../build/jemi.wasm";
import { JemiError } from "../errors.js";

/** The module's exports; see docs/abi.md. A negative result is a `Status`. */
export interface Wasm {
  init(nodes: number, stringBytes: number, bufferBytes: number): number;
  reset(): void;
  use_keys(address: number, size: number): number;
  gauge(which: Gauge): number;
  draft(kind: Kind, size: number, continues: number): number;
  draft_date(time: number): number;
  format_cell(type: Cell, size: number, scale: number): number;
  check_json(size: number, continues: number, isLast: number): number;
  create(kind: Kind, value: number, decimals: number): number;
  count(address: number, size: number, textBytes: number): number;
  build(address: number, size: number, textBytes: number, parent: number): number;
  set_number(node: number, value: number): number;
  set_integer(node: number, bits: bigint, isUnsigned: number): number;
  set_string(node: number): number;
  set_text(node: number, size: number): number;
  set_null(node: number): number;
  may_adopt(parent: number, child: number): number;
  append(parent: number, child: number): number;
  append_value(parent: number, kind: Kind, value: number): number;
  replace(old: number, node: number): number;
  copy(node: number): number;
  clear(node: number): number;
  free(node: number): number;
  keep(node: number): number;
  discard(node: number): number;
  get(object: number): number;
  at(container: number, index: number): number;
  inspect(node: number, field: Field): number;
  number_of(node: number): number;
  integer_of(node: number): bigint;
  next_lazy(root: number, after: number): number;
  take_change(): number;
  emit(node: number, flags: number, indentBytes: number): number;
  emit_open(flags: number, indentBytes: number): number;
  emit_batch(
    address: number,
    size: number,
    textBytes: number,
    node: number,
    after: number,
    flush: number,
  ): number;
  emit_next(): number;
  line_end(from: number): number;
  unfinished_bytes(): number;
  emit_stop(): number;
}

const PAGE_BYTES = 65536;

/** The built-in module, compiled once for all pools. A compiled module holds no document's data. */
let compiled: WebAssembly.Module | undefined;

export function instantiate(bytes: number, module: object | undefined): [Wasm, ArrayBuffer] {
  if (typeof WebAssembly !== "object") {
    throw unavailable(
      "This host has no WebAssembly, as under `node --jitless` or a browser's lockdown mode",
    );
  }
  const memory = createMemory(Math.ceil(bytes / PAGE_BYTES));
  try {
    // Use the instance's own exports, since the loader wraps each function in a slower one with
    // rest arguments.
    const wasm = { ...load(module, memory).exports } as unknown as Wasm;
    if (!isOfThisVersion(wasm)) throw new TypeError("It has other exports");
    return [wasm, memory.buffer];
  } catch (cause) {
    throw unavailable(whyRefused(module, cause), cause);
  }
}

/** A module of version 1 lacks types of cells that the binding sends. */
function isOfThisVersion(wasm: object): boolean {
  return "discard" in wasm; // the newest export
}

function createMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    const smaller = pages > 1 ? `ask for less than ${pages} pages, ` : "";
    throw unavailable(
      "The host has no address space for a WebAssembly memory, which reserves gigabytes: " +
        `${smaller}reuse pools or, under \`ulimit -v\`, run Node with --disable-wasm-trap-handler`,
      cause,
    );
  }
}

function load(module: object | undefined, memory: WebAssembly.Memory): WebAssembly.Instance {
  const imports = { env: { memory } };
  // The loader recognizes a compiled module by `instanceof`, which fails for one of another realm.
  if (module && !(module instanceof WebAssembly.Module) && isCompiled(module)) {
    return new WebAssembly.Instance(module, imports);
  }
  const loaded = instantiateSync(module ?? compiled ?? builtIn, imports);
  if (!module) compiled = loaded.module;
  return loaded.instance;
}

function isCompiled(source: object): boolean {
  return Object.prototype.toString.call(source) === "[object WebAssembly.Module]";
}

function whyRefused(module: object | undefined, cause: unknown): string {
  const source = module ?? builtIn;
  const isBytes = ArrayBuffer.isView(source) || source instanceof ArrayBuffer;
  const isValid = isBytes && WebAssembly.validate(source as BufferSource);
  if (!module && isBytes && !isValid) {
    return "This host lacks WebAssembly SIMD: pass jemi-scalar.wasm as `module`";
  }
  if (isValid && (cause instanceof WebAssembly.CompileError || cause instanceof EvalError)) {
    return (
      "The host refuses to compile WebAssembly: add 'wasm-unsafe-eval' to script-src in the " +
      "Content-Security-Policy, or pass a compiled `module`"
    );
  }
  if (cause instanceof RangeError) {
    return "The host refuses to start a module of this size here: use a worker, or a newer browser";
  }
  if (module) return "`module` must be this version's jemi.wasm or jemi-scalar.wasm";
  return "The host refuses the WebAssembly module";
}

function unavailable(message: string, cause?: unknown): JemiError {
  if (cause === undefined) return new JemiError("UNAVAILABLE", message);
  return new JemiError("UNAVAILABLE", `${message} (${String(cause)})`, { cause });
}
