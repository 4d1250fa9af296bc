// Builds nodes from plain values, all or nothing. The values are read first,
// which is when users' code runs; then everything is checked; only then does
// the pool change, by calls that can no longer fail.

import { Field, Gauge, Kind, MAX_DEPTH, Status } from "../assembly/abi.js";
import { type Core, Ref } from "./core.js";
import { wrongType } from "./errors.js";
import { statusError } from "./statuses.js";
import { type TypedArray, isFloat32Array, jsonValue } from "./plain.js";
import { type Sink, Walker, closeAll } from "./walker.js";

/** Steps that make no node. Any other step is the kind of the node that it makes. */
const enum Step {
  Close = -1,
  Adopt = -2,
}

/** The most bytes that one UTF-16 unit takes once escaped. */
const ESCAPED_UNIT_BYTES = 6;

export class Plan implements Sink {
  isFull = false;
  readonly #core: Core;
  readonly #steps: (Kind | Step)[] = [];
  readonly #values: unknown[] = [];
  #nodes = 0;
  #units = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  /** The first step: the kind of the root, if the plan makes it. */
  get first(): Kind | Step | undefined {
    return this.#steps[0];
  }

  /** Adds a value that JSON cannot leave out. */
  addValue(item: unknown, key: string): this {
    const value = jsonValue(item, key);
    if (value === undefined) throw wrongType("a JSON value", item);
    return this.#walk(value);
  }

  /** Makes the planned value a member. */
  keyed(key: string): this {
    this.key(key);
    this.#steps.unshift(this.#steps.pop()!);
    this.#values.unshift(this.#values.pop());
    return this;
  }

  /** Adds the arguments of `append` for a container of this kind. */
  addItems(kind: Kind, items: unknown[]): this {
    items.forEach((item, index) => {
      const key = items[index - 1];
      if (item instanceof Ref) this.node(item);
      else if (kind !== Kind.Object) this.#walk(jsonValue(item, index));
      else this.addValue(item, typeof key === "string" ? key : "");
    });
    if (kind === Kind.Object) this.#checkMembers(items);
    return this;
  }

  /**
   * Throws unless the plan can be carried out below `parent`, which is 0 for
   * none, once these nodes and bytes are freed.
   */
  check(parent: number, freedNodes = 0, freedBytes = 0): this {
    const core = this.#core;
    const { wasm } = core;
    const adopted = new Set<unknown>();
    const room = core.stringBytes - wasm.gauge(Gauge.BytesUsed) + freedBytes;
    const mustMeasure = this.#units * ESCAPED_UNIT_BYTES > room;
    let size = 0;
    this.#values.forEach((value, index) => {
      if (value instanceof Ref) {
        core.check(wasm.may_adopt(parent, core.own(value)));
        if (adopted.has(value)) throw statusError(Status.AlreadyAttached, core);
        adopted.add(value);
      } else if (mustMeasure && typeof value === "string") {
        size += core.draft(this.#steps[index] as Kind, value);
      }
    });
    if (this.#nodes > core.nodes - wasm.gauge(Gauge.NodesUsed) + freedNodes) {
      throw statusError(Status.PoolFull, core);
    }
    if (size > room) throw statusError(Status.StringsFull, core);
    return this;
  }

  /** Carries out a checked plan, and returns the handle of its first node. */
  commit(parent: number): number {
    const core = this.#core;
    const parents: number[] = [];
    let root = 0;
    this.#steps.forEach((step, index) => {
      if (step === Step.Close) {
        parent = parents.pop()!;
        return;
      }
      const value = this.#values[index];
      const id = step === Step.Adopt ? (value as Ref).id : core.create(step, value);
      if (parent) core.check(core.wasm.append(parent, id));
      root ||= id;
      if (step >= Kind.Array) {
        parents.push(parent);
        parent = id;
      }
    });
    return root;
  }

  add(step: Kind | Step, value?: unknown): this {
    this.#steps.push(step);
    this.#values.push(value);
    if (typeof value === "string") this.#units += value.length;
    // An endless source must stop. The margin lets a fault of depth show as what it is.
    if (step > 0 && ++this.#nodes > this.#core.nodes + 2 * MAX_DEPTH) {
      throw statusError(Status.PoolFull, this.#core);
    }
    return this;
  }

  open(isObject: boolean): void {
    this.add(isObject ? Kind.Object : Kind.Array);
  }

  close(): void {
    this.add(Step.Close);
  }

  key(text: string): void {
    this.add(Kind.String, text);
  }

  string(text: string): void {
    this.add(Kind.String, text);
  }

  raw(json: string): void {
    this.add(Kind.Raw, json);
  }

  number(value: number): void {
    this.add(Kind.Float, value);
  }

  numbers(_: unknown[], from: number): number {
    return from;
  }

  bigint(value: bigint): void {
    this.add(Kind.Integer, value);
  }

  literal(value: boolean | null): void {
    this.add(value === null ? Kind.Null : Kind.Bool, value);
  }

  typedArray(items: TypedArray): void {
    const float = isFloat32Array(items) ? Kind.Float32 : Kind.Float;
    this.add(Kind.Array);
    for (const item of items) this.add(typeof item === "bigint" ? Kind.Integer : float, item);
    this.close();
  }

  node(ref: Ref): void {
    this.add(Step.Adopt, ref);
  }

  #walk(value: unknown): this {
    const walker = new Walker(value, this);
    try {
      walker.run();
    } catch (error) {
      closeAll(walker.abandon(), true);
      throw error;
    }
    return this;
  }

  /** With lists spliced in, the items must alternate string and value. */
  #checkMembers(items: unknown[]): void {
    const core = this.#core;
    let isKey = true;
    const pass = (isString: boolean): void => {
      if (isKey && !isString) throw statusError(Status.WrongType, core);
      isKey = !isKey;
    };
    const holdsString = (id: number): boolean =>
      core.wasm.inspect(id, Field.Kind) <= Kind.String && !core.wasm.inspect(id, Field.IsNull);

    for (const item of items) {
      if (!(item instanceof Ref)) pass(typeof item === "string");
      else if (item.type !== Kind.List) pass(holdsString(core.own(item)));
      else for (const id of core.children(core.own(item))) pass(holdsString(id));
    }
    if (!isKey) throw statusError(Status.WrongType, core);
  }
}
