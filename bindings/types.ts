/** Bytes in an ordinary ArrayBuffer, which web APIs ask for. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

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

export interface OutputOptions {
  /** As the third argument of `JSON.stringify`. */
  indent?: number | string | undefined;
  /** Escape everything beyond ASCII as `\uXXXX`. */
  ascii?: boolean | undefined;
  /** Escape `<`, `>`, `&`, U+2028 and U+2029, for use inside a `<script>` element. */
  html?: boolean | undefined;
  /** What NaN and the infinities give. Default `"null"`. */
  nonFinite?: "null" | "error" | undefined;
  /** Write the root's items as NDJSON, each line ended. */
  lines?: boolean | undefined;
  /** Chunks of `emit` and `chunks` are views of the output buffer, valid until the next call. */
  borrow?: boolean | undefined;
}

export interface Gauge {
  used: number;
  /** The most that was ever in use. `reset` keeps it. */
  peak: number;
  capacity: number;
}

export interface Usage {
  nodes: Gauge;
  stringBytes: Gauge;
  /** The size of the pool's WebAssembly memory. */
  memoryBytes: number;
}

/** What every node can do. */
export interface BaseNode {
  /** A deep, independent and detached copy. */
  copy(): this;
  /** Returns the node and all below it to the pool. It leaves its parent, with its key. */
  free(): void;
  toString(options?: OutputOptions): string;
  /** The JSON as UTF-8, in a fresh array. */
  toBytes(options?: OutputOptions): Bytes;
  /** The exact size of the JSON in UTF-8. */
  byteLength(options?: OutputOptions): number;
  /** Writes UTF-8 to the start of `target`, and returns its size. */
  emitInto(target: Uint8Array, options?: OutputOptions): number;
  /** Calls `writer` once for each full buffer and once for the rest. Returns the total size. */
  emit(writer: (chunk: Bytes) => unknown, options?: OutputOptions): number;
  /** The output in chunks, each made when it is asked for. */
  chunks(options?: OutputOptions): Generator<Bytes, void, undefined>;
  /** The output as a web stream, made as it is read. Only this takes async sources. */
  stream(options?: OutputOptions): ReadableStream<Bytes>;
}

export interface ValueNode<Kind extends string, Value> extends BaseNode {
  readonly kind: Kind;
  readonly value: Value;
}

export interface ScalarNode<Kind extends string, Value> extends ValueNode<Kind, Value | null> {
  /** Changes the value in place. `null` prints as `null` until the next `set`. */
  set(value: Value | null): this;
}

export interface ContainerNode<Kind extends string> extends BaseNode {
  readonly kind: Kind;
  /** The number of items, or of an object's members. */
  readonly length: number;
  /** Appends nodes or plain values, and splices lists. An object takes key, value, key, value… */
  append(...items: unknown[]): this;
  /** An item, or a member's value. A negative index counts from the end. */
  at(index: number): JemiNode | undefined;
  /** Frees every child. */
  clear(): this;
}

export interface ObjectNode extends ContainerNode<"object">, Iterable<[string, JemiNode]> {
  /** Appends a member, without searching for the key. */
  add(key: string | StringNode, value: unknown): this;
  /** Replaces a member's value and frees the old one, or adds the member. */
  put(key: string, value: unknown): this;
  get(key: string): JemiNode | undefined;
}

export interface ArrayNode extends ContainerNode<"array">, Iterable<JemiNode> {}
export interface ListNode extends ContainerNode<"list">, Iterable<JemiNode> {}
export type StringNode = ScalarNode<"string", string>;
/** Its `value` is a number where that is exact, and a bigint beyond. */
export type IntegerNode = ScalarNode<"integer", number | bigint>;
export type FloatNode = ScalarNode<"float", number>;
export type Float32Node = ScalarNode<"float32", number>;
export type BoolNode = ScalarNode<"bool", boolean>;
export type NullNode = ValueNode<"null", null>;
export type RawNode = ValueNode<"raw", string>;
export type LazyNode = ValueNode<"lazy", unknown>;

/** Any node. Its `kind` tells which. */
export type JemiNode =
  | ObjectNode
  | ArrayNode
  | ListNode
  | StringNode
  | IntegerNode
  | FloatNode
  | Float32Node
  | BoolNode
  | NullNode
  | RawNode
  | LazyNode;

/** Makes nodes. Wherever a node is accepted so is a plain value, with nodes anywhere inside. */
export interface Pool {
  array(...items: unknown[]): ArrayNode;
  /** Takes a record, or key, value, key, value… */
  object(...members: unknown[]): ObjectNode;
  /** Items with no container. Appending the list splices them in and uses it up. */
  list(...items: unknown[]): ListNode;
  /** Exact from -2^63 to 2^64-1. A `number` must be a safe integer. */
  integer(value: number | bigint): IntegerNode;
  /** Prints as JavaScript does, or as `toFixed(decimals)` for 0 to 15 decimals. */
  float(value: number, options?: { decimals?: number | undefined }): FloatNode;
  /** Prints the shortest digits that identify the nearest 32-bit float. */
  float32(value: number): Float32Node;
  string(text: string): StringNode;
  bool(value: boolean): BoolNode;
  true(): BoolNode;
  false(): BoolNode;
  null(): NullNode;
  /** Builds nodes from a plain value. Numbers become floats, and bigints integers. */
  from(value: unknown): JemiNode;
  /** Ready-made JSON. It is validated, and the white space between its tokens dropped. */
  raw(json: string): RawNode;
  /** One node that reads `value` on each emit and stores none of it. */
  lazy(value: unknown): LazyNode;
  /** Frees every node. */
  reset(): void;
  /** The number of free nodes. */
  available(): number;
  usage(): Usage;
}
