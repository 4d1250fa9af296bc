import type { Bytes, OutputOptions } from "./output.js";

/** `Symbol.dispose`, for programs whose `lib` declares it. */
type DisposeKey = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Key
  : never;

/** With `using`, a node is freed at the end of its block, unless it has gone already. */
type Disposes = Record<DisposeKey, () => void>;

/** What every node can do. */
export interface BaseNode extends Disposes {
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
  /** The output as a web stream, made as it is read. Only this awaits promises and async sources. */
  stream(options?: OutputOptions): ReadableStream<Bytes>;
  /** For `JSON.stringify`: the node as a plain value. Throws where that would lose a digit or a member. */
  toJSON(): unknown;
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
/** Its `value` is in milliseconds, and NaN for an invalid date. */
export interface DateNode extends ValueNode<"date", number | null> {
  /** Changes the time in place. `null` and an invalid date print as `null`. */
  set(time: number | Date | null): this;
}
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
  | DateNode
  | NullNode
  | RawNode
  | LazyNode;
