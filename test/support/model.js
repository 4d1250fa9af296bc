// A pool in plain JavaScript, to compare the real one with. A call that must
// fail throws a Refusal, with every code that would be right, before it changes anything.

export class Refusal {
  constructor(codes) {
    this.codes = codes;
  }
}

function refuseIf(faults) {
  const codes = Object.keys(faults).filter((code) => faults[code]);
  if (codes.length) throw new Refusal(codes);
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const textBytes = (text) => Buffer.byteLength(JSON.stringify(text)) - 2;

export class Model {
  alive = true;
  parent = undefined;
  /** Moves on with every change in or below this node. */
  version = 0;
  /** The real node, once the test has one. */
  real = undefined;

  constructor(kind, value, decimals) {
    Object.assign(this, { kind, value, decimals });
    this.children = ["array", "object", "list"].includes(kind) ? [] : undefined;
  }

  get tree() {
    return [this, ...(this.children ?? []).flatMap((child) => child.tree)];
  }

  get bytes() {
    if (this.kind === "raw") return Buffer.byteLength(this.value);
    return this.kind === "string" && this.value !== null ? textBytes(this.value) : 0;
  }

  get isKey() {
    return this.parent?.kind === "object" && this.parent.children.indexOf(this) % 2 === 0;
  }

  get json() {
    const { kind, value, decimals } = this;
    const parts = this.children?.map((child) => child.json);
    if (kind === "object")
      return `{${parts.map((part, i) => (i ? ",:"[i % 2] : "") + part).join("")}}`;
    if (parts) return kind === "list" ? parts.join() : `[${parts}]`;
    if (value !== null && (kind === "raw" || kind === "integer")) return `${value}`;
    return decimals !== undefined && Number.isFinite(value)
      ? value.toFixed(decimals)
      : JSON.stringify(value);
  }

  member(key) {
    const at = this.children.findLastIndex((child, i) => i % 2 === 0 && child.value === key);
    return at < 0 ? undefined : this.children[at + 1];
  }

  touch() {
    for (let node = this; node; node = node.parent) node.version++;
  }
}

export class ModelPool {
  live = new Set();

  constructor(nodes, stringBytes) {
    Object.assign(this, { nodes, stringBytes });
  }

  get bytesUsed() {
    return sum([...this.live].map((node) => node.bytes));
  }

  reset() {
    this.#kill([...this.live]);
  }

  leaf(kind, value, decimals) {
    const node = new Model(kind, value, decimals);
    refuseIf(this.#shortage([node]));
    return this.#admit([node], node);
  }

  container(kind, items) {
    const node = new Model(kind);
    this.#append(node, items, [node]);
    return node;
  }

  append(node, items) {
    this.require(node, node.children);
    this.#append(node, items, []);
  }

  put(node, key, item) {
    this.require(node, node.kind === "object");
    const old = node.member(key);
    const plan = this.#plan(node, old ? [item] : [key, item]);
    const isList = item instanceof Model && item.kind === "list";
    refuseIf({
      ...plan.faults,
      WRONG_TYPE: isList || plan.faults.WRONG_TYPE,
      ...this.#shortage(plan.fresh, old?.tree),
    });
    const at = old ? node.children.indexOf(old) : node.children.length;
    if (old) this.#kill(old.tree);
    this.#attach(node, plan, at, old ? 1 : 0);
  }

  set(node, value) {
    const types = {
      string: ["string"],
      integer: ["number", "bigint"],
      float: ["number"],
      bool: ["boolean"],
    }[node.kind];
    this.require(node, types && (value === null ? !node.isKey : types.includes(typeof value)), {
      OUT_OF_RANGE:
        node.kind === "integer" && typeof value === "number" && !Number.isSafeInteger(value),
    });
    refuseIf({ STRINGS_FULL: this.#shortage([new Model(node.kind, value)], [node]).STRINGS_FULL });
    node.value = value;
    node.touch();
  }

  copy(node) {
    this.require(node, true);
    const clone = (original, parent) => {
      const twin = Object.assign(new Model(original.kind, original.value, original.decimals), {
        parent,
      });
      return Object.assign(twin, {
        children: original.children?.map((child) => clone(child, twin)),
      });
    };
    const twin = clone(node);
    refuseIf(this.#shortage(twin.tree));
    return this.#admit(twin.tree, twin);
  }

  clear(node) {
    this.require(node, node.children);
    if (node.children.length) node.touch();
    this.#kill(node.children.splice(0).flatMap((child) => child.tree));
  }

  free(node) {
    this.require(node, true);
    const { parent } = node;
    const at = parent?.children.indexOf(node);
    const gone =
      parent?.kind === "object"
        ? parent.children.splice(at & ~1, 2)
        : parent?.children.splice(at, 1);
    parent?.touch();
    this.#kill((gone ?? [node]).flatMap((each) => each.tree));
  }

  /** A stale node excuses any other complaint about the call. */
  require(node, isRightType, more = {}) {
    if (!node.alive) throw new Refusal(["STALE_NODE", "WRONG_TYPE", "OUT_OF_RANGE"]);
    refuseIf({ WRONG_TYPE: !isRightType, ...more });
  }

  #append(node, items, fresh) {
    const plan = this.#plan(node, items);
    plan.fresh.push(...fresh);
    const flat = plan.roots.flatMap((root) => (root.kind === "list" ? root.children : root));
    const isKey = (item) => item.kind === "string" && item.value !== null;
    const isPairs = flat.length % 2 === 0 && flat.every((item, i) => i % 2 || isKey(item));
    const WRONG_TYPE = plan.faults.WRONG_TYPE || (node.kind === "object" && !isPairs);
    refuseIf({ ...plan.faults, WRONG_TYPE, ...this.#shortage(plan.fresh) });
    this.#attach(node, plan, node.children.length, 0);
  }

  /** Turns plain values into models, and finds what is wrong with the nodes among them. */
  #plan(parent, items) {
    const [fresh, adopted, faults] = [[], new Set(), {}];
    const convert = (item, isMember) => {
      if (item instanceof Model) {
        faults.STALE_NODE ||= !item.alive;
        faults.CYCLE ||= item.alive && item.tree.includes(parent);
        faults.ALREADY_ATTACHED ||= adopted.has(item) || !!item.parent;
        faults.WRONG_TYPE ||= isMember && item.kind === "list";
        adopted.add(item);
        return item;
      }
      const kinds = { string: "string", number: "float", bigint: "integer", boolean: "bool" };
      const kind =
        kinds[typeof item] ?? (item === null ? "null" : Array.isArray(item) ? "array" : "object");
      const node = new Model(kind, item);
      fresh.push(node);
      if (kind === "array") node.pending = item.map((each) => convert(each, false));
      if (kind === "object")
        node.pending = Object.entries(item)
          .flat()
          .map((each) => convert(each, true));
      return node;
    };
    return { roots: items.map((item) => convert(item, false)), fresh, faults };
  }

  #attach(parent, { roots, fresh }, at, replaced) {
    const splice = (owner, items, ...place) => {
      const flat = items.flatMap((item) =>
        item.kind === "list" ? (this.#kill([item]), item.children) : item,
      );
      for (const child of flat) child.parent = owner;
      owner.children.splice(...place, ...flat);
      if (flat.length) owner.touch();
    };
    this.#admit(fresh);
    for (const node of fresh) if (node.pending) splice(node, node.pending, 0, 0);
    splice(parent, roots, at, replaced);
  }

  /** The root of what is replaced stays until its successor is built. */
  #shortage(fresh, replaced = []) {
    const bytes = (nodes) => sum(nodes.map((node) => node.bytes));
    return {
      POOL_FULL: this.live.size + fresh.length - Math.max(replaced.length - 1, 0) > this.nodes,
      STRINGS_FULL: this.bytesUsed + bytes(fresh) - bytes(replaced) > this.stringBytes,
    };
  }

  #admit(nodes, result) {
    for (const node of nodes) this.live.add(node);
    return result;
  }

  #kill(nodes) {
    for (const node of nodes) {
      this.live.delete(node);
      node.alive = false;
      node.version++;
    }
  }
}
