export { type ErrorCode, JemiError } from "./errors.js";
export { createPool } from "./nodes/pool.js";
export { type AtMost, encodeAtMost } from "./limits/at-most.js";
export { type Batch, type BatchOptions, batches } from "./limits/batches.js";
export { writeResponse } from "./streams/node-response.js";
export { toResponse } from "./streams/response.js";
export { chunks, encode, encodeInto, stream, stringify } from "./top-level.js";
export type {
  ArrayNode,
  BaseNode,
  BoolNode,
  ContainerNode,
  DateNode,
  Float32Node,
  FloatNode,
  IntegerNode,
  JemiNode,
  LazyNode,
  ListNode,
  NullNode,
  ObjectNode,
  RawNode,
  ScalarNode,
  StringNode,
  ValueNode,
} from "./types/nodes.js";
export type {
  Bytes,
  Omitted,
  OutputOptions,
  Replacer,
  ReplacerFunction,
  StringifyOptions,
} from "./types/output.js";
export type { Fullness, Pool, PoolOptions, Usage } from "./types/pool.js";
export type { NodeOf, ObjectNodeOf, ShapedArrayNode, ShapedObjectNode } from "./types/shapes.js";
export type {
  BytePieces,
  Deferred,
  Paged,
  Pieces,
  Raw,
  Rows,
  SourceOf,
  Streamed,
  StreamedArray,
} from "./types/values.js";
export { asPages } from "./sources/pages.js";
export { asRows } from "./rows/rows.js";
export { asArray, asBase64, asObject, asString, deferred, raw } from "./values/write-as.js";
