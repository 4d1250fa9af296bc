// The library for AssemblyScript programs; see docs/assemblyscript.md.

export { Flag, Kind, Status } from "./abi";
export { Chunks } from "./builder/chunks";
export {
  AnyNode,
  ArrayNode,
  BoolNode,
  DateNode,
  FloatNode,
  IntegerNode,
  JemiNode,
  ListNode,
  ObjectNode,
  StringNode,
} from "./builder/nodes";
export { pool } from "./builder/pool";
export { statusName } from "./builder/status-names";
export { stdout } from "./builder/stdout";
