// The containers and names from the root to the current value. They give an error its path, and
// reveal a cycle in constant time at any depth.

import type { Name } from "./json-rules.js";

/** The first levels are searched for a cycle one by one, which is faster than a Map. */
const SEARCHED_LEVELS = 24;

export class Trail {
  // Both arrays are indexed by depth. They start with room for most values, since growing is slow.
  readonly #names: Name[] = ["", "", "", ""];
  readonly #open: unknown[] = [null, null, null, null];
  /** The depth of each open container that is deeper than SEARCHED_LEVELS. */
  #depths: Map<unknown, number> | undefined;

  /** Records a value's name. Call it for any value that may fail, or may hold one that fails. */
  note(name: Name, depth: number): void {
    // Grow by `push`: after one store past the end, V8 makes every later store here slow.
    while (this.#open.length <= depth + 1) {
      this.#open.push(null);
      this.#names.push("");
    }
    this.#names[depth] = name;
  }

  pathOf(base: number, depth: number): string {
    const names = this.#names.slice(base + 1, depth + 1);
    return `$${names.map((name) => (typeof name === "number" ? `[${name}]` : `.${name}`)).join("")}`;
  }

  containerAt(depth: number): object {
    return this.#open[depth] as object;
  }

  /**
   * Records an open container. Returns false if it is already open between the root at `base` and
   * `depth`.
   */
  enter(container: object, base: number, depth: number): boolean {
    const open = this.#open;
    const isDeep = depth - base >= SEARCHED_LEVELS;
    const end = isDeep ? base + SEARCHED_LEVELS : depth;
    for (let level = base; level < end; level++) if (open[level] === container) return false;
    if (isDeep && !this.#enterDeep(container, base, depth)) return false;
    open[depth] = container;
    return true;
  }

  /** Records an open container, with no search. */
  put(container: object, depth: number): void {
    const left = this.#open[depth];
    if (this.#depths?.get(left) === depth) this.#depths.delete(left);
    this.#open[depth] = container;
  }

  /**
   * Drops the references to the user's values. It stops at the first empty level, so it is not
   * enough after a lazy node, which leaves a gap.
   */
  clear(): void {
    const open = this.#open;
    for (let level = 0; level < open.length && open[level]; level++) {
      open[level] = null;
      this.#names[level + 1] = "";
    }
    this.#depths = undefined;
  }

  #enterDeep(container: object, base: number, depth: number): boolean {
    const open = this.#open;
    const depths = (this.#depths ??= new Map<unknown, number>());
    const level = depths.get(container) ?? depth;
    if (level >= base && level < depth && open[level] === container) return false;
    if (depths.get(open[depth]) === depth) depths.delete(open[depth]);
    depths.set(container, depth);
    return true;
  }
}
