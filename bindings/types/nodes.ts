import type { Bytes, OutputOptions } from "./output.js";

/** `Symbol.dispose`, for programs whose `lib` declares it. */
type DisposeKey = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Key
  : never;

/** With `using`, a node is freed at the end of its block, unless it has been freed already. */
type Disposes = Record<DisposeKey, () => void>;

/** The methods of every node. A node is one value of a document, stored in a pool. */
export interface BaseNode extends Disposes {
  /** Returns a deep copy, which is independent and has no parent. */
  copy(): this;
  /**
   * Returns the node and its descendants to the pool. It is removed from its parent, with its key.
   */
  free(): void;
  /** Returns the JSON as a string. */
  toString(options?: OutputOptions): string;
  /** Returns the JSON as UTF-8, in a new array. */
  toBytes(options?: OutputOptions): Bytes;
  /** Returns the exact size of the JSON, in bytes of UTF-8. */
  byteLength(options?: OutputOptions): number;
  /**
   * Writes UTF-8 to the start of `target`, and returns the number of bytes. Throws
   * `BUFFER_TOO_SMALL` if it does not fit.
   */
  emitInto(target: Uint8Array, options?: OutputOptions): number;
  /** Calls `writer` with each chunk of the output, and returns the total number of bytes. */
  emit(writer: (chunk: Bytes) => unknown, options?: OutputOptions): number;
  /** Returns the output in chunks of the pool's `bufferBytes`, each made when it is asked for. */
  chunks(options?: OutputOptions): Generator<Bytes, void, undefined>;
  /**
   * Returns the output as a web stream, made as it is read. Only this method awaits promises and
   * async sources.
   */
  stream(options?: OutputOptions): ReadableStream<Bytes>;
  /**
   * Returns the node as a plain value, for `JSON.stringify`. Throws if that would lose a digit or a
   * member.
   */
  toJSON(): unknown;
}

/** A node that holds one value, and has no children. */
export interface ValueNode<Kind extends string, Value> extends BaseNode {
  /** The kind of node, which narrows a `JemiNode` to its type. */
  readonly kind: Kind;
  /** The value that the node holds now. */
  readonly value: Value;
}

/** A node whose value can be changed in place. */
export interface ScalarNode<Kind extends string, Value> extends ValueNode<Kind, Value | null> {
  /** Changes the value in place. `null` prints as `null` until the next `set`. */
  set(value: Value | null): this;
}

/** A node that has children: an object, an array or a list. */
export interface ContainerNode<Kind extends string> extends BaseNode {
  /** The kind of node, which narrows a `JemiNode` to its type. */
  readonly kind: Kind;
  /** The number of items, or of an object's members. */
  readonly length: number;
  /** Appends nodes or plain values, and splices lists. An object takes key, value, key, value… */
  append(...items: unknown[]): this;
  /** Returns an item or a member's value, or undefined. A negative index counts from the end. */
  at(index: number): JemiNode | undefined;
  /** Frees every child. */
  clear(): this;
}

/** A JSON object. Iterating over it gives `[key, node]` pairs. */
export interface ObjectNode extends ContainerNode<"object">, Iterable<[string, JemiNode]> {
  /** Appends a member, without checking whether the key exists already. */
  add(key: string | StringNode, value: unknown): this;
  /** Replaces a member's value and frees the old one, or adds the member. */
  put(key: string, value: unknown): this;
  /** Returns the value of the last member with this key, or undefined. */
  get(key: string): JemiNode | undefined;
}

/** A JSON array. Iterating over it gives its items. */
export interface ArrayNode extends ContainerNode<"array">, Iterable<JemiNode> {}
/** Items with no container, which are spliced in when the list is appended. */
export interface ListNode extends ContainerNode<"list">, Iterable<JemiNode> {}
/** A string, which may also serve as a key. */
export type StringNode = ScalarNode<"string", string>;
/**
 * An exact integer from -2^63 to 2^64-1. Its `value` is a number if that is exact, and otherwise a
 * bigint.
 */
export type IntegerNode = ScalarNode<"integer", number | bigint>;
/** A double, with the shortest digits or with a fixed number of decimals. */
export type FloatNode = ScalarNode<"float", number>;
/** A 32-bit float, with the shortest digits that identify it. */
export type Float32Node = ScalarNode<"float32", number>;
/** A boolean. */
export type BoolNode = ScalarNode<"bool", boolean>;
/** A date. Its `value` is in milliseconds since 1970, and NaN for an invalid date. */
export interface DateNode extends ValueNode<"date", number | null> {
  /** Changes the time in place. `null` and an invalid date print as `null`. */
  set(time: number | Date | null): this;
}
/** A `null` that cannot be set to anything else. */
export type NullNode = ValueNode<"null", null>;
/** Ready-made JSON. Its `value` is the text, without white space between its tokens. */
export type RawNode = ValueNode<"raw", string>;
/** A node that stands for a plain value, which is read on each emit. */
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
