import { Kind, Status, regionBytes } from "../abi";
import { useLists, useRaw } from "../features";
import { nodeCapacity, nodesPeak, nodesUsed } from "../pool/slots";
import { bytesPeak, bytesUsed } from "../pool/strings";
import { initPool, resetPool } from "../region";
import { fromItem } from "./items";
import { toStringStatus } from "./managed";
import {
  handOut,
  newDate,
  newFloat,
  newFromDraft,
  newInteger,
  newNode,
  newPlain,
  newText,
} from "./make";
import {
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
} from "./nodes";
import { forgetDepth } from "./own-values";
import { forgetCalls } from "./rollback";
import { forgetSamples, makeSamples } from "./samples";
import { Fill, makeEach } from "./sources";
import { recordStatus, setStatus, status } from "./status";
import { draftUtf8 } from "./text";

// With @assemblyscript/wasi-shim and a collector, the compiler makes an invalid module of a
// program that never mentions `abort`, as one that does not allocate may not. This mentions it.
if (isDefined(ASC_WASI) && nodeCapacity < 0) abort();

/** What `create` took from the heap. */
let ownRegion: usize = 0;


@unmanaged
class Pool {
  /** The size of the region that `init` needs. */
  regionBytes(nodes: i32, stringBytes: i32, bufferBytes: i32): usize {
    return <usize>regionBytes(nodes, stringBytes, bufferBytes);
  }

  /** Puts the pool in a region that the program keeps for it. Earlier nodes become stale. */
  init(region: usize, size: usize, nodes: i32, stringBytes: i32, bufferBytes: i32): Status {
    setStatus(
      region ? initPool(region, size, nodes, stringBytes, bufferBytes) : Status.Unavailable,
    );
    if (!status) forgetOldNodes();
    return status;
  }

  /**
   * Makes the pool in memory from the program's heap, which no collector takes back.
   * Earlier nodes become stale.
   */
  create(nodes: i32 = 256, stringBytes: i32 = 2048, bufferBytes: i32 = 512): Status {
    // With no room, `initPool` only checks the capacities.
    if (initPool(0, 0, nodes, stringBytes, bufferBytes) == Status.OutOfRange) {
      setStatus(Status.OutOfRange);
      return status;
    }
    const size = <usize>regionBytes(nodes, stringBytes, bufferBytes);
    if (ownRegion) heap.free(ownRegion);
    ownRegion = heap.alloc(size);
    return this.init(ownRegion, size, nodes, stringBytes, bufferBytes);
  }

  /** The first failure since `init`, `reset` or `clearStatus`. While there is one, every call does nothing. */
  get status(): Status {
    return status;
  }

  /** Returns the status and clears it. Every node is as it was before the call that failed. */
  clearStatus(): Status {
    const failure = status;
    if (nodeCapacity) setStatus(Status.Ok);
    return failure;
  }

  /** Why the last `toString` gave "", or `Status.Ok`. */
  get toStringStatus(): Status {
    return toStringStatus;
  }

  /** Frees every node, and clears the status. */
  reset(): void {
    resetPool();
    forgetOldNodes();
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

  /** A node for anything that can be an item. If it does not fit, no part of it stays. */
  from<T>(value: T): AnyNode {
    return changetype<AnyNode>(fromItem(value));
  }

  array(): ArrayNode {
    return changetype<ArrayNode>(handOut(newNode(Kind.Array)));
  }

  object(): ObjectNode {
    return changetype<ObjectNode>(handOut(newNode(Kind.Object)));
  }

  /** Items with no container. Appending the list splices them in and uses it up. */
  list(): ListNode {
    useLists();
    return changetype<ListNode>(handOut(newNode(Kind.List)));
  }

  /** Takes any integer type, and prints it exactly. */
  integer<T>(value: T): IntegerNode {
    return changetype<IntegerNode>(handOut(newInteger(value)));
  }

  float(value: f64): FloatNode {
    return changetype<FloatNode>(handOut(newFloat(Kind.Float, value)));
  }

  /** Prints as `toFixed(decimals)` does in JavaScript, for 0 to 15 decimals. */
  fixed(value: f64, decimals: i32): FloatNode {
    return changetype<FloatNode>(handOut(newFloat(Kind.Fixed, value, decimals)));
  }

  float32(value: f32): FloatNode {
    return changetype<FloatNode>(handOut(newFloat(Kind.Float32, value)));
  }

  /** Takes milliseconds since 1970, and prints as `Date#toJSON` does in JavaScript. */
  date(time: i64): DateNode {
    return changetype<DateNode>(handOut(newDate(time)));
  }

  string(text: string | null): StringNode {
    const node = changetype<StringNode>(handOut(newText(Kind.String, text === null ? "" : text)));
    return text === null ? node.setNull() : node;
  }

  /** A string from bytes. Malformed UTF-8 is `Status.OutOfRange`. */
  utf8(address: usize, size: usize): StringNode {
    if (!status) recordStatus(draftUtf8(address, size));
    return changetype<StringNode>(handOut(newFromDraft(Kind.String)));
  }

  bool(value: bool): BoolNode {
    return changetype<BoolNode>(handOut(newPlain(value)));
  }

  null(): AnyNode {
    return changetype<AnyNode>(handOut(newNode(Kind.Null)));
  }

  /** Ready-made JSON. It is validated, and the white space between its tokens dropped. */
  raw(json: string): AnyNode {
    useRaw();
    return changetype<AnyNode>(handOut(newText(Kind.Raw, json)));
  }

  /**
   * One node that writes a typed array, `StaticArray` or `Array` of numbers from where it lies,
   * as it is at each emit. The pool keeps the array alive.
   */
  samples<T>(items: T): AnyNode {
    return changetype<AnyNode>(makeSamples(items));
  }

  /**
   * One node that is an array of `fill(0)`, `fill(1)` and so on, until that gives null.
   * `fill` usually sets a template and returns it.
   */
  each(fill: (index: i32) => JemiNode | null): AnyNode {
    return changetype<AnyNode>(makeEach(changetype<Fill>(fill)));
  }
}


@inline
function forgetOldNodes(): void {
  forgetCalls();
  forgetDepth();
  forgetSamples();
}

/** The program's pool. As in jemi, there is one. */
export const pool = changetype<Pool>(0);
