// The way from a root to the value in hand. It gives a fault its path, and finds a cycle in
// constant time at any depth.

import type { Name } from "./json-rules.js";

/** So many levels below a root are searched one by one, which is quicker than a map. */
const SEARCHED_LEVELS = 24;

export class Trail {
  // Both go by depth, and start with room for most values, since growing is slow.
  readonly #names: Name[] = ["", "", "", ""];
  readonly #open: unknown[] = [null, null, null, null];
  /** The depth of each container that lies deeper than is searched. */
  #depths: Map<unknown, number> | undefined;

  /** Call for a value that may fail, or hold one that does. */
  note(name: Name, depth: number): void {
    // A store past the end would be slow ever after.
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

  /** Notes a container, unless it is open already between the root at `base` and `depth`. */
  enter(container: object, base: number, depth: number): boolean {
    const open = this.#open;
    const isDeep = depth - base >= SEARCHED_LEVELS;
    const end = isDeep ? base + SEARCHED_LEVELS : depth;
    for (let level = base; level < end; level++) if (open[level] === container) return false;
    if (isDeep && !this.#enterDeep(container, base, depth)) return false;
    open[depth] = container;
    return true;
  }

  /** For a value that had no lazy node, since those leave gaps. */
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
