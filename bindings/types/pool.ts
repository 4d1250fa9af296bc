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
  /**
   * The number of nodes. Each value, each key and each list that is not yet spliced takes one.
   * Default 1,024.
   */
  nodes?: number | undefined;
  /**
   * The bytes for all live strings, keys and raw text, counted as escaped UTF-8. Default 12,288.
   */
  stringBytes?: number | undefined;
  /** The size of a chunk of output, in bytes. Default 4,096. */
  bufferBytes?: number | undefined;
  /**
   * A `WebAssembly.Module` or its bytes, such as jemi-scalar.wasm. Default: the built-in SIMD
   * build.
   */
  module?: object | undefined;
}

/** How full one of a pool's capacities is, in nodes or in bytes. */
export interface Fullness {
  /** The amount in use now. */
  used: number;
  /** The most that was ever in use. `reset` keeps it. */
  peak: number;
  /** The most that can be in use. */
  capacity: number;
}

/** The result of `pool.usage`. */
export interface Usage {
  /** The use of nodes. */
  nodes: Fullness;
  /** The use of room for strings, in bytes of escaped UTF-8. */
  stringBytes: Fullness;
  /** The size of the pool's WebAssembly memory, in bytes. */
  memoryBytes: number;
}

/**
 * A fixed amount of memory for nodes, from `createPool`. Wherever a node is accepted, so is a plain
 * value, which may have nodes inside.
 */
export interface Pool {
  /** Makes an array node of the items. */
  array(...items: unknown[]): ArrayNode;
  /** Makes an object node from a plain object. The node's type follows that object's shape. */
  object<Members extends object>(record: Members): ObjectNodeOf<Members>;
  /** Makes an object node from key, value, key, value… */
  object(...members: unknown[]): ObjectNode;
  /**
   * Makes a list: items with no container. Appending the list splices its items in, and frees the
   * list.
   */
  list(...items: unknown[]): ListNode;
  /**
   * Makes an integer node, which is exact from -2^63 to 2^64-1. A `number` must be a safe integer.
   */
  integer(value: number | bigint): IntegerNode;
  /**
   * Makes a float node. It prints as JavaScript does or, with 0 to 15 `decimals`, as `toFixed`
   * does.
   */
  float(value: number, options?: { decimals?: number | undefined }): FloatNode;
  /** Makes a node that prints the shortest digits which identify the nearest 32-bit float. */
  float32(value: number): Float32Node;
  /**
   * Makes a date node, which prints as `Date#toJSON` does. A number is milliseconds since 1970,
   * within the years -9999 to 9999.
   */
  date(time: number | Date): DateNode;
  /** Makes a string node. */
  string(text: string): StringNode;
  /** Makes a boolean node. */
  bool(value: boolean): BoolNode;
  /** Makes a boolean node that is true. */
  true(): BoolNode;
  /** Makes a boolean node that is false. */
  false(): BoolNode;
  /** Makes a null node. */
  null(): NullNode;
  /** Builds nodes from a plain value. Numbers become floats, and bigints integers. */
  from<Value>(value: Value): NodeOf<Value>;
  /**
   * Makes a node of ready-made JSON. The text is validated, and the white space between its tokens
   * is dropped.
   */
  raw(json: string): RawNode;
  /**
   * Makes one node that stands for `value`. The value is read on each emit, and none of it is
   * stored in the pool.
   */
  lazy(value: unknown): LazyNode;
  /**
   * Makes a lazy array with one item, `fill(item, index)`, for each item of the source. Each result
   * is written before other code can change it, so any number of streams may share one template.
   * The detached nodes that `fill` makes are freed once its item is written.
   *
   * @example
   * const row = pool.object({ id: 0 });
   * pool.each(cursor, (record) => (row.get("id").set(record.id), row)).stream({ lines: true });
   */
  each<Item>(source: SourceOf<Item>, fill: (item: Item, index: number) => unknown): LazyNode;
  /** Frees every node. */
  reset(): void;
  /** Returns the number of free nodes. */
  available(): number;
  /** Returns how full the pool is, and has been. */
  usage(): Usage;
}
