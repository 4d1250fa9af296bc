// Tells an emit when a tree that it is in the middle of changes. The pool knows the emit only
// by its `Watcher`, which refers to no value of the user's, so an abandoned emit can be collected.

import { Field } from "../../assembly/abi.js";
import type { Wasm } from "./instance.js";

export class Watcher {
  hasChanged = false;
  /** The handles of the emit's open trees, outermost first. */
  readonly trees: number[] = [];
  /** Gives the function that wakes a stream, unless that has been collected. */
  waker: { deref(): (() => void) | undefined } | undefined;
}

export class Changes {
  readonly #wasm: Wasm;
  readonly #watchers = new Map<number, Set<Watcher>>();
  #abandoned: FinalizationRegistry<Watcher> | undefined;

  constructor(wasm: Wasm) {
    this.#wasm = wasm;
  }

  /** Makes the watcher of an emit that may be abandoned. It is forgotten when `emit` is collected. */
  forgetWhenCollected(emit: object, watcher: Watcher, wake: (() => void) | undefined): void {
    // workerd has these two classes only from a compatibility date in 2025.
    const hasWeakRefs = typeof WeakRef === "function";
    if (wake) watcher.waker = hasWeakRefs ? new WeakRef(wake) : { deref: (): (() => void) => wake };
    if (!hasWeakRefs) return;
    this.#abandoned ??= new FinalizationRegistry((left) => this.forget(left));
    this.#abandoned.register(emit, watcher, watcher);
  }

  /** Call when the module has paused in a tree. */
  watch(watcher: Watcher, tree: number): void {
    this.#report(this.#wasm.take_change()); // what it has noted so far is older than this pause
    watcher.trees.push(tree);
    this.#watchers.set(tree, (this.#watchers.get(tree) ?? new Set()).add(watcher));
  }

  /** Call when the innermost open tree is written. */
  unwatch(watcher: Watcher): void {
    const tree = watcher.trees.pop()!;
    const watchers = this.#watchers.get(tree);
    if (watchers?.delete(watcher) && !watchers.size) this.#watchers.delete(tree);
  }

  forget(watcher: Watcher): void {
    while (watcher.trees.length) this.unwatch(watcher);
    watcher.hasChanged = false;
    this.#abandoned?.unregister(watcher);
  }

  /** Call after any edit. */
  check(): void {
    if (this.#watchers.size) this.#report(this.#wasm.take_change());
  }

  /** Asks each watched tree, for a change that may have reached any of them. */
  checkAll(): void {
    if (!this.#watchers.size) return;
    for (const tree of this.#watchers.keys()) {
      if (this.#wasm.inspect(tree, Field.Unchanged) !== 1) this.#notify(tree);
    }
  }

  #report(change: number): void {
    if (change > 0) this.#notify(change);
    else if (change < 0) this.checkAll();
  }

  #notify(tree: number): void {
    for (const watcher of this.#watchers.get(tree) ?? []) {
      watcher.hasChanged = true;
      // Later, since waking closes sources, and users' code must not run inside an edit.
      const wake = watcher.waker?.deref();
      if (wake) queueMicrotask(wake);
    }
    this.#watchers.delete(tree);
  }
}
