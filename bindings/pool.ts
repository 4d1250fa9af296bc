import {
  Gauge,
  Kind,
  MAX_BUFFER_BYTES,
  MAX_DECIMALS,
  MAX_NODES,
  MAX_STRING_BYTES,
} from "../assembly/abi.js";
import {
  checkBoolean,
  checkInteger,
  checkNumber,
  checkOptions,
  checkRange,
  checkString,
} from "./checks.js";
import { Core, Ref } from "./core.js";
import { wrongType } from "./errors.js";
import { nodeAt } from "./node.js";
import { Plan } from "./plan.js";
import type { Pool, PoolOptions } from "./types.js";

/** Makes a pool, whose memory is fixed from now on. */
export function createPool(options: PoolOptions = {}): Pool {
  checkOptions(options, ["nodes", "stringBytes", "bufferBytes", "module"]);
  const { nodes = 1024, stringBytes = 12288, bufferBytes = 4096, module } = options;
  if (module !== undefined && Object(module) !== module) {
    throw wrongType("a module or bytes", module);
  }
  const core = new Core(
    checkRange("nodes", nodes, 1, MAX_NODES),
    checkRange("stringBytes", stringBytes, 0, MAX_STRING_BYTES),
    checkRange("bufferBytes", bufferBytes, 1, MAX_BUFFER_BYTES),
    module,
  );
  const { wasm } = core;

  // Every kind is a `Node` at run time; the `Pool` interface gives each its narrow type.
  const wrap = (id: number): never => nodeAt(core, id) as never;
  const leaf = (kind: Kind, value?: unknown, decimals?: number): never =>
    wrap(core.create(kind, value, decimals));
  const build = (plan: Plan): never => wrap(plan.check(0).commit(0));
  const container = (kind: Kind, items: unknown[]): never =>
    build(new Plan(core).add(kind).addItems(kind, items));

  return {
    array: (...items) => container(Kind.Array, items),
    list: (...items) => container(Kind.List, items),
    object(...members) {
      const [record] = members;
      if (members.length !== 1 || record instanceof Ref) return container(Kind.Object, members);
      const plan = new Plan(core).addValue(record, "");
      if (plan.first !== Kind.Object) throw wrongType("a record, or keys and values", record);
      return build(plan);
    },
    from: (value) =>
      value instanceof Ref ? wrap(core.own(value)) : build(new Plan(core).addValue(value, "")),
    integer: (value) => leaf(Kind.Integer, checkInteger(value)),
    float(value, format = {}) {
      checkOptions(format, ["decimals"]);
      const { decimals } = format;
      if (decimals === undefined) return leaf(Kind.Float, checkNumber(value));
      return leaf(
        Kind.Fixed,
        checkNumber(value),
        checkRange("decimals", decimals, 0, MAX_DECIMALS),
      );
    },
    float32: (value) => leaf(Kind.Float32, checkNumber(value)),
    string: (text) => leaf(Kind.String, checkString(text)),
    raw: (json) => leaf(Kind.Raw, checkString(json)),
    bool: (value) => leaf(Kind.Bool, checkBoolean(value)),
    true: () => leaf(Kind.Bool, true),
    false: () => leaf(Kind.Bool, false),
    null: () => leaf(Kind.Null),
    lazy(value) {
      if (value === undefined || typeof value === "function" || typeof value === "symbol") {
        throw wrongType("a JSON value or an iterable", value);
      }
      const id = core.create(Kind.Lazy);
      core.sources.set(id, value);
      return wrap(id);
    },
    reset() {
      wasm.reset();
      core.epoch++;
      core.sources = new Map();
    },
    available: () => nodes - wasm.gauge(Gauge.NodesUsed),
    usage: () => ({
      nodes: {
        used: wasm.gauge(Gauge.NodesUsed),
        peak: wasm.gauge(Gauge.NodesPeak),
        capacity: nodes,
      },
      stringBytes: {
        used: wasm.gauge(Gauge.BytesUsed),
        peak: wasm.gauge(Gauge.BytesPeak),
        capacity: stringBytes,
      },
      memoryBytes: core.bytes.length,
    }),
  };
}
