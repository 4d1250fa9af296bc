// Tells a paused emit when one of its unfinished trees changes. The pool refers to the emit only
// through a `Watcher`, which holds none of the user's values, so an abandoned emit can be
// collected.

import { Field } from "../../assembly/abi.js";
import type { Wasm } from "./instance.js";

export class Watcher {
  hasChanged = false;
  /** The handles of the emit's open trees, outermost first. */
  readonly trees: number[] = [];
  /** A weak reference to the function that wakes the emit's stream. */
  waker: { deref(): (() => void) | undefined } | undefined;
}

export class Changes {
  readonly #wasm: Wasm;
  readonly #watchers = new Map<number, Set<Watcher>>();
  #abandoned: FinalizationRegistry<Watcher> | undefined;

  constructor(wasm: Wasm) {
    this.#wasm = wasm;
  }

  /**
   * Registers the watcher of an emit that may be abandoned, so that it is removed when `emit` is
   * collected.
   */
  forgetWhenCollected(emit: object, watcher: Watcher, wake: (() => void) | undefined): void {
    // workerd has WeakRef and FinalizationRegistry only from a compatibility date in 2025.
    const hasWeakRefs = typeof WeakRef === "function";
    if (wake) watcher.waker = hasWeakRefs ? new WeakRef(wake) : { deref: (): (() => void) => wake };
    if (!hasWeakRefs) return;
    this.#abandoned ??= new FinalizationRegistry((left) => this.forget(left));
    this.#abandoned.register(emit, watcher, watcher);
  }

  /** Call when the module has paused in a tree. */
  watch(watcher: Watcher, tree: number): void {
    this.#report(this.#wasm.take_change()); // a change before this pause is not for this watcher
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

  /** Notifies the watchers of any tree that has changed. Call it after every edit. */
  check(): void {
    if (this.#watchers.size) this.#report(this.#wasm.take_change());
  }

  /** Checks each watched tree, after a change that may have reached several. */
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
      // Wake in a microtask, since waking closes sources, and the user's code must not run inside
      // an edit.
      const wake = watcher.waker?.deref();
      if (wake) queueMicrotask(wake);
    }
    this.#watchers.delete(tree);
  }
}
