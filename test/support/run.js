// Random calls, valid or not, and a run that makes each on a pool and on its model.

import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { JemiError } from "jemi-wasm";
import { expect } from "vitest";
import { decode, fails } from "./expect.js";
import { Model, ModelPool, Refusal } from "./model.js";
import { text } from "./property.js";

/** Stands for one of the nodes seen so far. */
class Pick {
  constructor(index) {
    this.index = index;
  }
}

const pick = fc.noBias(fc.nat(999)).map((index) => new Pick(index));
const key = fc.constantFrom("a", "b", "", "é\n");
const number = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.double());
const scalar = fc.oneof(
  text(9),
  number,
  fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n),
  fc.constantFrom(true, false, null),
);
const { item } = fc.letrec((tie) => ({
  item: fc.oneof(
    { maxDepth: 2 },
    key,
    scalar,
    pick,
    fc.array(tie("item"), { maxLength: 3 }),
    fc.dictionary(key, tie("item"), { maxKeys: 2 }),
  ),
}));
const items = fc.oneof(fc.array(item, { maxLength: 3 }), fc.tuple(key, item));
const call = (weight, name, ...parameters) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(name), ...parameters),
});

export const step = fc.oneof(
  call(6, "container", fc.constantFrom("array", "object", "list"), items),
  call(1, "leaf", fc.constant("string"), text(9)),
  call(1, "leaf", fc.constant("integer"), fc.integer()),
  call(1, "leaf", fc.constant("float"), number, fc.option(fc.nat(15), { nil: undefined })),
  call(1, "leaf", fc.constant("bool"), fc.boolean()),
  call(1, "leaf", fc.constant("raw"), fc.constantFrom("1.0", '["é"]')),
  call(1, "leaf", fc.constant("lazy"), fc.constantFrom("text", [1, { a: [] }])),
  call(5, "append", pick, items),
  call(2, "add", pick, key, item),
  call(4, "put", pick, key, item),
  call(5, "set", pick, scalar),
  call(5, "set", pick, number),
  call(2, "copy", pick),
  call(1, "clear", pick),
  call(3, "free", pick),
  call(4, "read", pick),
  call(3, "pause", pick),
  call(5, "resume", pick),
  { weight: 1, arbitrary: fc.nat(3).map((n) => (n ? ["read", new Pick(n)] : ["reset"])) },
);

export class Run {
  seen = [];
  paused = [];

  constructor(pool, capacities) {
    this.pool = pool;
    this.bufferBytes = capacities.bufferBytes;
    this.model = new ModelPool(capacities.nodes, capacities.stringBytes);
    this.leaf("null", null);
  }

  take([name, ...parameters]) {
    if (this[name]) this[name](...parameters);
    else this.method(name, parameters);
  }

  /** Mostly a live node, sometimes any. */
  choose({ index }) {
    const live = this.seen.filter((node) => node.alive);
    const among = index % 8 && live.length ? live : this.seen;
    return among[(index >> 3) % among.length];
  }

  /** Makes the call on the model and on the pool. They must agree on whether it fails. */
  both(parameters, onModel, onPool) {
    const fill = (value, take) => {
      if (value instanceof Pick) return take(this.choose(value));
      if (Array.isArray(value)) return value.map((each) => fill(each, take));
      if (typeof value !== "object" || !value) return value;
      return Object.fromEntries(
        Object.entries(value).map(([name, each]) => [name, fill(each, take)]),
      );
    };
    const [models, reals] = [
      fill(parameters, (node) => node),
      fill(parameters, (node) => node.real),
    ];
    const before = this.pool.usage();
    let made;
    try {
      made = onModel(...models);
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      expect(() => onPool(...reals)).toThrow(
        expect.toSatisfy(
          (error) => error instanceof JemiError && refusal.codes.includes(error.code),
        ),
      );
      return expect(this.pool.usage()).toEqual(before);
    }
    const real = onPool(...reals);
    if (made instanceof Model) this.meet(made, real);
  }

  meet(model, real) {
    if (model.real) return expect(real === model.real).toBe(true);
    model.real = real;
    this.seen.push(model);
  }

  leaf(kind, value, decimals) {
    this.both(
      [],
      () => this.model.leaf(kind, value, decimals),
      () => this.pool[kind](value, { decimals }),
    );
  }

  container(kind, members) {
    if (kind === "object" && members.length === 1 && !(members[0] instanceof Pick)) return;
    this.both(
      members,
      (...all) => this.model.container(kind, all),
      (...all) => this.pool[kind](...all),
    );
  }

  append(target, members) {
    this.both(
      [target, ...members],
      (node, ...all) => this.model.append(node, all),
      (node, ...all) => node.append(...all),
    );
  }

  add(...parameters) {
    const onModel = (node, name, value) => {
      this.model.require(node, node.kind === "object" && value?.kind !== "list");
      this.model.append(node, [name, value]);
    };
    this.both(parameters, onModel, (node, ...rest) => node.add(...rest));
  }

  /** A method that has the same name and parameters on both sides. */
  method(name, parameters) {
    this.both(
      parameters,
      (...all) => this.model[name](...all),
      (node, ...rest) => node[name](...rest),
    );
  }

  reset() {
    this.model.reset();
    this.pool.reset();
  }

  read(target) {
    const node = this.choose(target);
    if (!node.alive) return fails("STALE_NODE", () => node.real.kind);
    expect(node.real.kind).toBe(node.kind);
    if (!node.children) {
      const exact = (value) => (node.kind === "integer" && value !== null ? BigInt(value) : value);
      return expect(exact(node.real.value)).toEqual(exact(node.value));
    }
    const values = node.children.filter((child) => !child.isKey);
    expect([node.real.length, [...node.real].length]).toEqual([values.length, values.length]);
    values.forEach((child, index) => this.meet(child, node.real.at(index)));
    for (const { value } of node.children.filter((child) => child.isKey)) {
      this.meet(node.member(value), node.real.get(value));
    }
  }

  pause(target) {
    const node = this.choose(target);
    if (!node.alive) return fails("STALE_NODE", () => node.real.chunks());
    this.paused.push({
      node,
      version: node.version,
      json: node.json,
      chunks: node.real.chunks(),
      taken: [],
    });
    this.resume({ index: this.paused.length - 1 });
  }

  resume({ index }) {
    if (!this.paused.length) return;
    const [emit] = this.paused.splice(index % this.paused.length, 1);
    if (emit.node.version !== emit.version)
      return fails("DOCUMENT_CHANGED", () => emit.chunks.next());
    const { value = new Uint8Array() } = emit.chunks.next();
    emit.taken.push(value);
    if (value.length === this.bufferBytes) this.paused.push(emit);
    else expect(decode(Buffer.concat(emit.taken))).toBe(emit.json);
  }

  verify() {
    const { nodes, stringBytes } = this.pool.usage();
    const { live, bytesUsed } = this.model;
    // This runs after every step, and `expect` would be most of the time.
    const roots = [...live].filter((node) => !node.parent && node.real);
    deepStrictEqual(
      [nodes.used, this.pool.available(), stringBytes.used, roots.map((node) => `${node.real}`)],
      [live.size, nodes.capacity - live.size, bytesUsed, roots.map((node) => node.json)],
    );
  }
}
