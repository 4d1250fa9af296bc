export { type ErrorCode, JemiError } from "./errors.js";
export { createPool } from "./pool.js";
export { encode, stringify } from "./stringify.js";
export type {
  ArrayNode,
  BoolNode,
  Float32Node,
  FloatNode,
  IntegerNode,
  JemiNode,
  LazyNode,
  ListNode,
  NullNode,
  ObjectNode,
  OutputOptions,
  Pool,
  PoolOptions,
  RawNode,
  StringNode,
  Usage,
} from "./types.js";
