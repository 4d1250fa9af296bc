// The open containers, by which a cycle is found in constant time at any depth.

/** So many levels below a root are searched one by one, which is quicker than a map. */
const SEARCHED_LEVELS = 24;

export class Trail {
  /** By depth. It starts with room for most values, since growing is slow. */
  readonly #open: unknown[] = [null, null, null, null];
  /** The depth of each container that lies deeper than is searched. */
  #depths: Map<unknown, number> | undefined;

  /** Notes a container, unless it is open already between the root at `base` and `depth`. */
  enter(container: object, base: number, depth: number): boolean {
    const open = this.#open;
    if (depth >= open.length || depth - base >= SEARCHED_LEVELS)
      return this.#enterDeep(container, base, depth);
    for (let level = base; level < depth; level++) if (open[level] === container) return false;
    open[depth] = container;
    return true;
  }

  /** For a value that had no lazy node, since those leave gaps. */
  clear(): void {
    const open = this.#open;
    for (let level = 0; level < open.length && open[level]; level++) open[level] = null;
    this.#depths = undefined;
  }

  #enterDeep(container: object, base: number, depth: number): boolean {
    const open = this.#open;
    while (open.length <= depth) open.push(null); // a store past the end would be slow ever after
    if (depth - base < SEARCHED_LEVELS) return this.enter(container, base, depth);
    for (let level = base; level < base + SEARCHED_LEVELS; level++)
      if (open[level] === container) return false;
    const depths = (this.#depths ??= new Map<unknown, number>());
    const level = depths.get(container) ?? depth;
    if (level >= base && level < depth && open[level] === container) return false;
    if (depths.get(open[depth]) === depth) depths.delete(open[depth]);
    depths.set(container, depth);
    open[depth] = container;
    return true;
  }
}
