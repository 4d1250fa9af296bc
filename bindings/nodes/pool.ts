import {
  Gauge,
  Kind,
  MAX_BUFFER_BYTES,
  MAX_DECIMALS,
  MAX_NODES,
  MAX_STRING_BYTES,
  Token,
} from "../../assembly/abi.js";
import {
  checkBoolean,
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  checkRange,
  checkString,
  checkTime,
} from "../checks.js";
import { wrongType } from "../errors.js";
import { checkWritable } from "../reader/json-rules.js";
import type { Pool, PoolOptions, Usage } from "../types/pool.js";
import type { Fill } from "../values/each.js";
import { eachOf } from "../values/write-as.js";
import { Core } from "../wasm/core.js";
import { NodeBase } from "../wasm/node-base.js";
import { appendDirectly } from "./direct.js";
import { type Node, nodeAt, wrap } from "./node.js";
import { Plan } from "./plan.js";

/**
 * Makes a pool: a fixed amount of memory in which documents are built as nodes. A document that is
 * built once can be changed in place and written many times.
 *
 * @example
 * const pool = createPool();
 * const frame = pool.object({ device: "pump-7", temp: pool.float(0, { decimals: 1 }) });
 * frame.get("temp").set(21.53);
 * frame.toString(); // {"device":"pump-7","temp":21.5}
 */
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
  // Every kind is a `Node` at run time; the `Pool` interface gives each its narrow type.
  return methodsOf(core) as unknown as Pool;
}

/**
 * The methods are closures, so that they work without `this`, and the pool object does not expose
 * its core.
 */
function methodsOf(core: Core): Record<keyof Pool, (...parameters: never[]) => unknown> {
  const scalar = (kind: Kind, value?: number, decimals?: number): Node =>
    wrap(core, core.create(kind, value, decimals), kind);
  const text = (kind: Kind, value: unknown): Node =>
    wrap(core, core.createText(kind, checkString(value)), kind);
  const lazy = (value: unknown): Node => wrap(core, core.createLazy(value), Kind.Lazy);
  const build = (plan: Plan): Node => nodeAt(core, plan.execute());

  function container(kind: Kind, items: unknown[]): Node {
    const handle =
      appendDirectly(core, kind, 0, items) ||
      new Plan(core).addItems(kind, items).execute({ kind });
    return wrap(core, handle, kind);
  }

  return {
    array: (...items: unknown[]) => container(Kind.Array, items),
    list: (...items: unknown[]) => container(Kind.List, items),
    object(...members: unknown[]) {
      const record = members[0];
      if (members.length !== 1 || record instanceof NodeBase)
        return container(Kind.Object, members);
      const plan = new Plan(core).addValue(record, "");
      if (plan.first === Token.OpenObject) return build(plan);
      throw wrongType("a record, or keys and values", record, { path: "$" });
    },
    from(value: unknown) {
      if (value instanceof NodeBase) return nodeAt(core, core.checkOwned(value));
      return build(new Plan(core).addValue(value, ""));
    },
    integer(value: number | bigint) {
      if (typeof checkInteger(value) === "number") return scalar(Kind.Integer, value as number);
      const handle = core.create(Kind.Integer);
      core.wasm.set_integer(handle, value as bigint, value > 0 ? 1 : 0);
      return wrap(core, handle, Kind.Integer);
    },
    float(value: number, format: { decimals?: number } = {}) {
      checkOptions(format, ["decimals"]);
      const { decimals } = format;
      if (decimals === undefined) return scalar(Kind.Float, checkNumber(value));
      return scalar(
        Kind.Fixed,
        checkNumber(value),
        checkRange("decimals", decimals, 0, MAX_DECIMALS),
      );
    },
    float32: (value: number) => scalar(Kind.Float32, checkNumber(value)),
    date: (time: unknown) => scalar(Kind.Date, checkTime(time)),
    string: (value: string) => text(Kind.String, value),
    raw: (json: string) => text(Kind.Raw, json),
    bool: (value: boolean) => scalar(Kind.Bool, checkBoolean(value) ? 1 : 0),
    true: () => scalar(Kind.Bool, 1),
    false: () => scalar(Kind.Bool, 0),
    null: () => scalar(Kind.Null),
    lazy: (value: unknown) => lazy(checkWritable(value)),
    each: (source: unknown, fill: Fill) => lazy(eachOf(source, checkFunction(fill))),
    reset: () => core.reset(),
    available: () => core.nodes - core.wasm.gauge(Gauge.NodesUsed),
    usage: () => usageOf(core),
  };
}

function usageOf({ wasm, nodes, stringBytes, bytes }: Core): Usage {
  return {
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
    memoryBytes: bytes.length,
  };
}
