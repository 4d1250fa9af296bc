// The library for AssemblyScript programs; see docs/assemblyscript.md.

export { Flag, Kind, Status } from "./abi";
export { Batches } from "./builder/batches/batches";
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

// Older compilers lack `inline.always`. A compiler that is built from its repository has the
// version 0.0.0.
const VERSION = 1_000_000 * ASC_VERSION_MAJOR + 1000 * ASC_VERSION_MINOR + ASC_VERSION_PATCH;
if (VERSION > 0 && VERSION < 27_035) ERROR("jemi-wasm needs AssemblyScript 0.27.35 or later");
