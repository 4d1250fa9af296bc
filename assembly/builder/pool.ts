import { Kind, Status, regionBytes } from "../abi";
import { nodeCapacity, nodesPeak, nodesUsed } from "../pool/slots";
import { bytesPeak, bytesUsed } from "../pool/strings";
import { initPool, resetPool } from "../region";
import { make, makeInteger, makeText } from "./make";
import {
  AnyNode,
  ArrayNode,
  BoolNode,
  FloatNode,
  IntegerNode,
  ListNode,
  ObjectNode,
  StringNode,
} from "./nodes";
import { note, setStatus, status } from "./status";
import { draftUtf8 } from "./text";


@unmanaged
class Pool {
  /** The size of the region that `init` needs. */
  regionBytes(nodes: i32, stringBytes: i32, bufferBytes: i32): usize {
    return <usize>regionBytes(nodes, stringBytes, bufferBytes);
  }

  /** Puts the pool in a region that the program keeps for it. Earlier nodes must not be used again. */
  init(region: usize, size: usize, nodes: i32, stringBytes: i32, bufferBytes: i32): Status {
    setStatus(
      region ? initPool(region, size, nodes, stringBytes, bufferBytes) : Status.Unavailable,
    );
    return status;
  }

  /** The first failure since `init` or `reset`. While there is one, every call does nothing. */
  get status(): Status {
    return status;
  }

  /** Frees every node, and clears the status. */
  reset(): void {
    resetPool();
    if (nodeCapacity) setStatus(Status.Ok);
  }

  /** The number of free nodes. */
  get available(): i32 {
    return nodeCapacity - nodesUsed;
  }

  get nodesPeak(): i32 {
    return nodesPeak;
  }

  get stringBytesUsed(): i32 {
    return bytesUsed;
  }

  get stringBytesPeak(): i32 {
    return bytesPeak;
  }

  array(): ArrayNode {
    return changetype<ArrayNode>(make(Kind.Array));
  }

  object(): ObjectNode {
    return changetype<ObjectNode>(make(Kind.Object));
  }

  /** Items with no container. Appending the list splices them in and uses it up. */
  list(): ListNode {
    return changetype<ListNode>(make(Kind.List));
  }

  /** Takes any integer type, and prints it exactly. */
  integer<T>(value: T): IntegerNode {
    return changetype<IntegerNode>(makeInteger(value));
  }

  float(value: f64): FloatNode {
    return changetype<FloatNode>(make(Kind.Float, value));
  }

  /** Prints as `toFixed(decimals)` does in JavaScript, for 0 to 15 decimals. */
  fixed(value: f64, decimals: i32): FloatNode {
    return changetype<FloatNode>(make(Kind.Fixed, value, decimals));
  }

  float32(value: f32): FloatNode {
    return changetype<FloatNode>(make(Kind.Float32, value));
  }

  string(text: string): StringNode {
    return changetype<StringNode>(makeText(Kind.String, text));
  }

  /** A string from bytes. Malformed UTF-8 is `Status.OutOfRange`. */
  utf8(address: usize, size: usize): StringNode {
    if (!status) note(draftUtf8(address, size));
    return changetype<StringNode>(make(Kind.String));
  }

  bool(value: bool): BoolNode {
    return changetype<BoolNode>(make(Kind.Bool, <f64>value));
  }

  null(): AnyNode {
    return changetype<AnyNode>(make(Kind.Null));
  }

  /** Ready-made JSON. It is validated, and the white space between its tokens dropped. */
  raw(json: string): AnyNode {
    return changetype<AnyNode>(makeText(Kind.Raw, json));
  }
}

/** The program's pool. As in jemi, there is one. */
export const pool = changetype<Pool>(0);
