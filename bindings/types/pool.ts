import type {
  ArrayNode,
  BoolNode,
  DateNode,
  Float32Node,
  FloatNode,
  IntegerNode,
  LazyNode,
  ListNode,
  NullNode,
  ObjectNode,
  RawNode,
  StringNode,
} from "./nodes.js";
import type { NodeOf, ObjectNodeOf } from "./shapes.js";
import type { SourceOf } from "./values.js";

/** A pool's capacities, which never change. The defaults fit one 64 KiB page. */
export interface PoolOptions {
  /** One for each value, key and unspliced list. Default 1,024. */
  nodes?: number | undefined;
  /** Room for all live strings, keys and raw text, as escaped UTF-8. Default 12,288. */
  stringBytes?: number | undefined;
  /** The size of a chunk of output. Default 4,096. */
  bufferBytes?: number | undefined;
  /** A `WebAssembly.Module`, or its bytes, to run in place of the built-in SIMD build. */
  module?: object | undefined;
}

export interface Fullness {
  used: number;
  /** The most that was ever in use. `reset` keeps it. */
  peak: number;
  capacity: number;
}

export interface Usage {
  nodes: Fullness;
  stringBytes: Fullness;
  /** The size of the pool's WebAssembly memory. */
  memoryBytes: number;
}

/** Makes nodes. Wherever a node is accepted so is a plain value, with nodes anywhere inside. */
export interface Pool {
  array(...items: unknown[]): ArrayNode;
  /** Takes a record, whose shape the node's type follows. */
  object<Members extends object>(record: Members): ObjectNodeOf<Members>;
  /** Takes key, value, key, value… */
  object(...members: unknown[]): ObjectNode;
  /** Items with no container. Appending the list splices them in and uses it up. */
  list(...items: unknown[]): ListNode;
  /** Exact from -2^63 to 2^64-1. A `number` must be a safe integer. */
  integer(value: number | bigint): IntegerNode;
  /** Prints as JavaScript does, or as `toFixed(decimals)` for 0 to 15 decimals. */
  float(value: number, options?: { decimals?: number | undefined }): FloatNode;
  /** Prints the shortest digits that identify the nearest 32-bit float. */
  float32(value: number): Float32Node;
  /** Prints as `Date#toJSON` does. A number is milliseconds since 1970. */
  date(time: number | Date): DateNode;
  string(text: string): StringNode;
  bool(value: boolean): BoolNode;
  true(): BoolNode;
  false(): BoolNode;
  null(): NullNode;
  /** Builds nodes from a plain value. Numbers become floats, and bigints integers. */
  from<Value>(value: Value): NodeOf<Value>;
  /** Ready-made JSON. It is validated, and the white space between its tokens dropped. */
  raw(json: string): RawNode;
  /** One node that reads `value` on each emit and stores none of it. */
  lazy(value: unknown): LazyNode;
  /**
   * A lazy array with one item, `fill(item, index)`, for each item of the source. Each result is
   * written before other code can touch it, so any number of streams may share one template.
   *
   * @example
   * const row = j.object({ id: 0 });
   * j.each(cursor, (record) => (row.get("id").set(record.id), row)).stream({ lines: true });
   */
  each<Item>(source: SourceOf<Item>, fill: (item: Item, index: number) => unknown): LazyNode;
  /** Frees every node. */
  reset(): void;
  /** The number of free nodes. */
  available(): number;
  usage(): Usage;
}
