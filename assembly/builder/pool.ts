import { Kind, Status, regionBytes } from "../abi";
import { useLists, useRaw } from "../features";
import { nodeCapacity, nodesPeak, nodesUsed } from "../pool/slots";
import { bytesPeak, bytesUsed } from "../pool/strings";
import { initPool, resetPool } from "../region";
import { draftBase64, draftUnchecked } from "./bytes";
import { fromItem } from "./items";
import { toStringStatus } from "./managed-output";
import {
  checkTime,
  handOut,
  newDate,
  newFloat,
  newFromDraft,
  newInteger,
  newNode,
  newPlain,
  newText,
} from "./new-nodes";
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
import { forgetDepth } from "./own-values/copy";
import { forgetCalls } from "./rollback";
import { ALL_ITEMS, forgetSamples, makeSamples, makeSamplesAt } from "./samples";
import { Fill, makeEach } from "./sources";
import { recordStatus, setStatus, status } from "./status";
import { draftUtf8 } from "./text";

// With @assemblyscript/wasi-shim and a collector, the compiler makes an invalid module of a
// program that never mentions `abort`, as one that does not allocate may not. This mentions it.
if (isDefined(ASC_WASI) && nodeCapacity < 0) abort();

/** The region that `create` took from the heap, or 0. */
let ownRegion: usize = 0;

/** The type of `pool`. */
@unmanaged
class Pool {
  /** Returns the size in bytes of the region that `init` needs for these capacities. */
  regionBytes(nodes: i32, stringBytes: i32, bufferBytes: i32): usize {
    return <usize>regionBytes(nodes, stringBytes, bufferBytes);
  }

  /**
   * Puts the pool in a region of `size` bytes that the program reserves for it, so nothing is
   * allocated. The capacities are those of `create`. Earlier nodes become stale.
   */
  init(region: usize, size: usize, nodes: i32, stringBytes: i32, bufferBytes: i32): Status {
    setStatus(
      region ? initPool(region, size, nodes, stringBytes, bufferBytes) : Status.Unavailable,
    );
    if (!status) forgetOldNodes();
    return status;
  }

  /**
   * Makes the pool in memory from the program's heap, which the collector never frees. It has room
   * for 256 nodes and 2,048 bytes of escaped UTF-8 by default, and writes chunks of 512 bytes.
   * Earlier nodes become stale.
   */
  create(nodes: i32 = 256, stringBytes: i32 = 2048, bufferBytes: i32 = 512): Status {
    // With a size of 0, `initPool` only checks the capacities.
    if (initPool(0, 0, nodes, stringBytes, bufferBytes) == Status.OutOfRange) {
      setStatus(Status.OutOfRange);
      return status;
    }
    const size = <usize>regionBytes(nodes, stringBytes, bufferBytes);
    if (ownRegion) heap.free(ownRegion);
    ownRegion = heap.alloc(size);
    return this.init(ownRegion, size, nodes, stringBytes, bufferBytes);
  }

  /**
   * The first failure since `init`, `reset` or `clearStatus`. While it is set, every call does
   * nothing.
   */
  get status(): Status {
    return status;
  }

  /** Returns the status and clears it. Every node is as it was before the call that failed. */
  clearStatus(): Status {
    const failure = status;
    if (nodeCapacity) setStatus(Status.Ok);
    return failure;
  }

  /** The reason why the last `toString` returned "", or `Status.Ok`. */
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

  /** The most nodes that have been in use at once. `reset` keeps it. */
  get nodesPeak(): i32 {
    return nodesPeak;
  }

  /** The bytes of escaped UTF-8 that live strings, keys and raw text take. */
  get stringBytesUsed(): i32 {
    return bytesUsed;
  }

  /** The most string bytes that have been in use at once. `reset` keeps it. */
  get stringBytesPeak(): i32 {
    return bytesPeak;
  }

  /**
   * Makes a node of a plain value or of one of the program's own values. If it does not fit, no
   * part of it stays in the pool.
   */
  from<T>(value: T): AnyNode {
    return changetype<AnyNode>(fromItem(value));
  }

  /** Makes an empty array. */
  array(): ArrayNode {
    return changetype<ArrayNode>(handOut(newNode(Kind.Array)));
  }

  /** Makes an empty object. */
  object(): ObjectNode {
    return changetype<ObjectNode>(handOut(newNode(Kind.Object)));
  }

  /**
   * Makes a list: items with no container. Appending the list splices its items in, and frees the
   * list.
   */
  list(): ListNode {
    useLists();
    return changetype<ListNode>(handOut(newNode(Kind.List)));
  }

  /** Makes an integer node of any integer type, which prints exactly. */
  integer<T>(value: T): IntegerNode {
    return changetype<IntegerNode>(handOut(newInteger(value)));
  }

  /** Makes a float node, which prints as JavaScript prints a number. */
  float(value: f64): FloatNode {
    return changetype<FloatNode>(handOut(newFloat(Kind.Float, value)));
  }

  /**
   * Makes a float node that prints as JavaScript's `toFixed(decimals)` does, for 0 to 15 decimals.
   */
  fixed(value: f64, decimals: i32): FloatNode {
    return changetype<FloatNode>(handOut(newFloat(Kind.Fixed, value, decimals)));
  }

  /** Makes a node that prints the shortest digits which identify a 32-bit float. */
  float32(value: f32): FloatNode {
    return changetype<FloatNode>(handOut(newFloat(Kind.Float32, value)));
  }

  /**
   * Makes a date node of milliseconds since 1970, which prints as JavaScript's `Date#toJSON` does.
   * A time outside the years -9999 to 9999 sets `Status.OutOfRange`.
   */
  date(time: i64): DateNode {
    return changetype<DateNode>(handOut(newDate(checkTime(time))));
  }

  /** Makes a string node. `null` makes one that prints as `null` until it is set. */
  string(text: string | null): StringNode {
    const node = changetype<StringNode>(handOut(newText(Kind.String, text === null ? "" : text)));
    return text === null ? node.setNull() : node;
  }

  /** Makes a string node of `size` bytes of UTF-8. Malformed UTF-8 sets `Status.OutOfRange`. */
  utf8(address: usize, size: usize): StringNode {
    if (!status) recordStatus(draftUtf8(address, size));
    return changetype<StringNode>(handOut(newFromDraft(Kind.String)));
  }

  /**
   * Like `utf8`, but what is malformed becomes U+FFFD, as it does in JavaScript's `TextDecoder`.
   */
  lossyUtf8(address: usize, size: usize): StringNode {
    if (!status) recordStatus(draftUnchecked(Kind.String, address, size));
    return changetype<StringNode>(handOut(newFromDraft(Kind.String)));
  }

  /** Makes a string node of `size` bytes as padded base64. */
  base64(address: usize, size: usize): StringNode {
    if (!status) recordStatus(draftBase64(address, size));
    return changetype<StringNode>(handOut(newFromDraft(Kind.String)));
  }

  /** Makes a boolean node. */
  bool(value: bool): BoolNode {
    return changetype<BoolNode>(handOut(newPlain(value)));
  }

  /** Makes a null node. */
  null(): AnyNode {
    return changetype<AnyNode>(handOut(newNode(Kind.Null)));
  }

  /**
   * Makes a node of ready-made JSON. The text is validated, and the white space between its tokens
   * is dropped.
   */
  raw(json: string): AnyNode {
    useRaw();
    return changetype<AnyNode>(handOut(newText(Kind.Raw, json)));
  }

  /**
   * Like `raw`, for `size` bytes of UTF-8. Unless they are exactly one JSON value, it sets
   * `Status.InvalidJson` or, for malformed UTF-8, `Status.OutOfRange`.
   */
  rawUtf8(address: usize, size: usize): AnyNode {
    useRaw();
    if (!status) recordStatus(draftUnchecked(Kind.Raw, address, size));
    return changetype<AnyNode>(handOut(newFromDraft(Kind.Raw)));
  }

  /**
   * Makes one node that stands for a typed array, `StaticArray` or `Array` of numbers. The array is
   * not copied, but read at each emit, and the pool keeps it alive. With a `count`, it stands for
   * that many of the first items, and a count beyond the array sets `Status.OutOfRange`.
   */
  samples<T>(items: T, count: i64 = ALL_ITEMS): AnyNode {
    return changetype<AnyNode>(makeSamples(items, count));
  }

  /**
   * Like `samples`, for `count` numbers of type `T` in plain memory, such as that of `memory.data`.
   * A range outside the memory sets `Status.OutOfRange`.
   */
  samplesAt<T>(address: usize, count: i64): AnyNode {
    return changetype<AnyNode>(makeSamplesAt<T>(address, count));
  }

  /**
   * Makes one node that prints as an array of `fill(0)`, `fill(1)` and so on, until `fill` returns
   * null. `fill` may set a template, or build its item anew: what it has made is freed once the
   * item is written.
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

/**
 * The program's one pool, which makes every node. Call `create` or `init` first.
 *
 * @example
 * pool.create();
 * pool.object().add("device", "pump-7").add("temp", 21.5).emit(stdout);
 */
export const pool = changetype<Pool>(0);
