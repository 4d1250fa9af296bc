// Types that map a plain value's shape to the type of its node.

import type {
  ArrayNode,
  BaseNode,
  BoolNode,
  Float32Node,
  FloatNode,
  IntegerNode,
  JemiNode,
  LazyNode,
  NullNode,
  ObjectNode,
  RawNode,
  StringNode,
} from "./nodes.js";
import type { Omitted } from "./output.js";
import type { Deferred, Raw, Streamed, StreamedArray } from "./values.js";

/** The type of the node that `pool.from` makes of a value. `unknown` and `any` give `JemiNode`. */
export type NodeOf<Value> = unknown extends Value
  ? JemiNode
  : Value extends JemiNode
    ? Value
    : Value extends { toJSON(key: string): infer Json }
      ? PlainNodeOf<Json>
      : PlainNodeOf<Value>;

// prettier-ignore
type PlainNodeOf<Value> =
  unknown extends Value ? JemiNode :
  Value extends number ? FloatNode :
  Value extends bigint ? IntegerNode :
  Value extends string ? StringNode :
  Value extends boolean ? BoolNode :
  Value extends null | Omitted ? NullNode :
  Value extends Deferred<unknown> ? LazyNode :
  Value extends Streamed ? ObjectNode | StringNode :
  Value extends StreamedArray ? ArrayNode :
  Value extends Raw ? RawNode :
  Value extends ReadonlyMap<unknown, unknown> ? ObjectNode :
  Value extends Float32Array ? ShapedArrayNode<Float32Node> :
  Value extends Iterable<infer Item> ? ShapedArrayNode<Item> :
  [keyof Value] extends [never] ? JemiNode :
  ShapedObjectNode<Value>;

/**
 * An object node that was made from a plain object. `get` knows the types of the members that it
 * had then. This is a type alias and not an interface, so that a node of one shape can be assigned
 * to a variable of another.
 */
export type ShapedObjectNode<Members> = Members extends unknown
  ? {
      /** Returns a member that the plain object had. */
      get<Key extends keyof Members & string>(key: Key): MembersOf<Members>[Key];
      /** Returns the value of the last member with this key, or undefined. */
      get(key: string): JemiNode | undefined;
    } & ObjectNode
  : never;

/**
 * An array node that was made from a plain array. Its type assumes that every item is like those.
 */
export interface ShapedArrayNode<Item> extends ArrayNode {
  /** Returns an item, or undefined. A negative index counts from the end. */
  at(index: number): ItemNodeOf<Item> | undefined;
  /** Iterates over the items. */
  [Symbol.iterator](): Iterator<ItemNodeOf<Item>>;
}

/**
 * An empty array says nothing about its items, and a list's items are spliced in, so both give
 * `JemiNode`.
 */
type ItemNodeOf<Item> = [Item] extends [never]
  ? JemiNode
  : Item extends { kind: "list" }
    ? JemiNode
    : NodeOf<Item>;

/** A member may be undefined if JSON may leave it out, or if the record's keys are not known. */
type MembersOf<Members> = {
  [Key in keyof Members]: unknown extends Members[Key]
    ? JemiNode | undefined
    : | NodeOf<Exclude<Members[Key], Omitted>>
      | (string extends Key ? undefined : Missing<Members[Key]>);
};

type Missing<Value> = Value extends Omitted ? undefined : never;

/** The type of the node that `pool.object` makes of one argument. */
export type ObjectNodeOf<Members> = unknown extends Members
  ? ObjectNode
  : Members extends
        | BaseNode
        | Streamed
        | StreamedArray
        | Raw
        | Iterable<unknown>
        | { toJSON(key: string): unknown }
    ? ObjectNode
    : ShapedObjectNode<Members>;
