// A tree that the module has started but not finished, because a chunk was full or it met a lazy
// node. The tree is a frame on the reader's stack, and a lazy node's value is read in the frames
// above it.

import { ALWAYS } from "../reader/node-scopes.js";
import type { Frame, Reader } from "../reader/reader.js";
import { readRoot } from "../values/containers.js";
import { type NodeBase, handleOf } from "../wasm/node-base.js";
import type { Emit } from "./emit.js";

export class OpenTree implements Frame {
  readonly #emit: Emit;
  readonly #tree: NodeBase;
  readonly #base: number;
  /** The handle of the lazy node whose value is being read, or 0. */
  #lazy = 0;
  #isWatched = false;

  constructor(emit: Emit, tree: NodeBase) {
    this.#emit = emit;
    this.#tree = tree;
    this.#base = emit.reader.base;
    if (emit.pace && !emit.pace.isInResult) this.#watch();
  }

  /**
   * Runs only while the module waits: at a lazy node, after that node's value, or after the tree.
   */
  step(depth: number): void {
    const { reader } = this.#emit;
    this.#emit.verify();
    if (this.#lazy) return this.#leaveLazy(reader);
    this.#lazy = this.#emit.driver.awaitedLazy();
    if (this.#lazy) return this.#enterLazy(reader, depth);
    if (this.#isWatched) this.#emit.core.changes.unwatch(this.#emit.watcher);
    reader.pop();
  }

  /**
   * Starts to watch the tree for changes. Call it before the user's code can run: at a lazy node,
   * or in a pause.
   */
  #watch(): void {
    const { core, watcher } = this.#emit;
    this.#isWatched = true;
    core.changes.watch(watcher, handleOf(this.#tree));
    core.stopInPlaceSets(); // the module would not notice a number that is set in place
  }

  #enterLazy(reader: Reader, depth: number): void {
    if (!this.#isWatched) this.#watch();
    const open = (this.#emit.openLazies ??= new Set());
    if (open.has(this.#lazy)) {
      throw reader.error("CYCLE", "A lazy value contains its own node: break the cycle", depth);
    }
    open.add(this.#lazy);
    reader.nodeScopes.enter(depth + 1, ALWAYS);
    readRoot(reader, this.#emit.lazyValue(this.#lazy), "", depth + 1);
  }

  #leaveLazy(reader: Reader): void {
    const lazy = this.#lazy;
    this.#lazy = 0;
    this.#emit.openLazies!.delete(lazy);
    reader.base = this.#base;
    this.#emit.writeTree(this.#tree, lazy);
  }
}
