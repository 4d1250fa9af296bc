// Allocates and frees nodes, and gives them handles.
//
// A handle has the slot's number, from 1, in its low bits, and the slot's generation above them.
// The generation is incremented only when a new handle is given out, so two successive handles to
// one slot always differ.

import { NODE_BYTES } from "../abi";
import { Mark, NONE, Node } from "./node";

/** Handles stay below 2^30, where JavaScript engines need not box them. */
const HANDLE_BITS = 30;
/**
 * The step from one pool's first generation to the next pool's. It is odd, so 2^16 pools in a row
 * all differ.
 */
const GENERATION_STRIDE = 5063;

export let nodeCapacity = 0;
export let nodesUsed = 0;
export let nodesPeak = 0;

/** The address that slot 0 would have. */
let base: usize = 0;
let slotBits = 0;
/**
 * The generation that a slot starts from. Each pool's is far from the last one's, so that older
 * handles are stale.
 */
let firstGeneration = -GENERATION_STRIDE;
/** Slots above this one have not been used since the last reset. */
let lastSlot = 0;
/**
 * The free list. It is chained through `prev`, so that a tree can still be walked while it is
 * freed.
 */
let freed = NONE;

export function initSlots(address: usize, capacity: i32): void {
  base = address - NODE_BYTES;
  nodeCapacity = capacity;
  nodesPeak = 0;
  firstGeneration += GENERATION_STRIDE;
  slotBits = 32 - clz(capacity);
}

export function resetSlots(): void {
  nodesUsed = lastSlot = 0;
  freed = NONE;
}


@inline
export function hasNodes(count: i32): bool {
  return count <= nodeCapacity - nodesUsed;
}

/** Takes a free node. The caller must have checked `hasNodes`. */
export function allocate(tag: i32, format: i32): Node {
  let node = freed;
  if (node) freed = node.prev;
  else node = changetype<Node>(base + ++lastSlot * NODE_BYTES);
  if (++nodesUsed > nodesPeak) {
    nodesPeak = nodesUsed;
    node.generation = <u16>firstGeneration; // this pool has never used the slot
  }
  node.initialize(tag, format);
  return node;
}

export function deallocate(node: Node): void {
  node.unmark(Mark.HasHandle);
  node.prev = freed;
  freed = node;
  nodesUsed--;
}

/**
 * Returns the node in a slot, counted from 1, or NONE if the slot has not been used since the last
 * reset.
 */
export function nodeInSlot(slot: i32): Node {
  return slot <= lastSlot ? changetype<Node>(base + slot * NODE_BYTES) : NONE;
}

/** The handle of a node, or 0 for none. */
export function handleOf(node: Node): i32 {
  if (!node) return 0;
  if (!node.has(Mark.HasHandle)) {
    node.mark(Mark.HasHandle);
    node.generation = <u16>((<i32>node.generation + 1) & ((1 << (HANDLE_BITS - slotBits)) - 1));
  }
  return lastHandleOf(node);
}

/** The handle that was last given out for a node. */
@inline
export function lastHandleOf(node: Node): i32 {
  return (
    ((<i32>node.generation) << slotBits) | (<i32>((changetype<usize>(node) - base) / NODE_BYTES))
  );
}

/** Returns the live node for a handle, or NONE. Any integer is safe to pass. */
export function resolve(handle: i32): Node {
  const generation = handle >>> slotBits;
  const slot = handle - (generation << slotBits);
  if (<u32>(slot - 1) >= <u32>lastSlot) return NONE;
  const node = changetype<Node>(base + slot * NODE_BYTES);
  return node.has(Mark.HasHandle) && node.generation == generation ? node : NONE;
}
